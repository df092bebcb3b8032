package builtin_test

import (
	"flag"
	"os"
	"strings"
	"testing"

	"github.com/antflow/antflow/engine/host"
	"github.com/antflow/antflow/engine/reference"
	"github.com/antflow/antflow/plugins/builtin"
)

//go:generate go test -run TestReferenceIsFresh -update

var update = flag.Bool("update", false, "rewrite docs/reference.md")

func TestReferenceIsFresh(t *testing.T) {
	const path = "../../docs/reference.md"
	h, err := host.Open(t.Context(), host.Config{Builtin: builtin.Command()})
	if err != nil {
		t.Fatal(err)
	}
	defer h.Close()
	want := reference.Page(append(reference.Of(h.Plugins()...), reference.Data()...))
	if *update {
		if err := os.WriteFile(path, []byte(want), 0o666); err != nil {
			t.Fatal(err)
		}
	}
	if got, _ := os.ReadFile(path); strings.ReplaceAll(string(got), "\r\n", "\n") != want {
		t.Error("docs/reference.md is stale; run go generate ./plugins/builtin")
	}
}
