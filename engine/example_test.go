package engine_test

import (
	"context"
	"fmt"
	"log"
	"os"

	"github.com/antflow/antflow/engine"
	"github.com/antflow/antflow/plugins/builtin"
)

func Example() {
	// This goes first in main: the program starts itself to serve the built-in plugins.
	builtin.ServeIfAsked()

	out, err := os.MkdirTemp("", "taper")
	if err != nil {
		log.Fatal(err)
	}
	defer os.RemoveAll(out)
	outcome, err := engine.Run(context.Background(), "../workflows/arrays/low_sidelobe.hcl", engine.Options{
		Builtin:   builtin.Command(),
		Variables: map[string]string{"algorithm": "auto"},
		Seed:      1,
		OutDir:    out,
	})
	if err != nil {
		log.Fatal(err)
	}
	sll := outcome.Outputs[0]
	fmt.Printf("%s = %.1f; passed: %v\n", sll.Name, sll.Value, outcome.Passed())
	// Output: sll_db = -29.8; passed: true
}
