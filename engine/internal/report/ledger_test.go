package report

import (
	"errors"
	"io"
	"io/fs"
	"os"
	"path/filepath"
	"slices"
	"testing"

	"github.com/antflow/antflow/engine/result"
)

func must(t *testing.T, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

func tabled(address string, tables ...string) *result.Stage {
	stage := &result.Stage{Address: address}
	for _, name := range tables {
		stage.Tables = append(stage.Tables, result.Table{Name: name, Columns: []string{name}})
	}
	return stage
}

// wantAfter writes a run, and checks all that dir then holds besides the ledger.
func wantAfter(t *testing.T, dir string, run *result.Run, want ...string) {
	t.Helper()
	_, err := Write(dir, run, []string{"svg"})
	must(t, err)
	var got []string
	must(t, fs.WalkDir(os.DirFS(dir), ".", func(name string, _ fs.DirEntry, err error) error {
		if name != "." && name != ledgerName {
			got = append(got, name)
		}
		return err
	}))
	if !slices.Equal(got, want) {
		t.Errorf("the folder holds %q, want %q", got, want)
	}
}

func TestOnlyWhatAnEarlierRunWroteIsRemoved(t *testing.T) {
	first := runOf(tabled("sample.gone", "t"), tabled("sample.kept", "edited", "new", "old"), tabled("sample.noted", "t"))
	first.Stages[1].Figures = everyFigure("a")
	dir, _ := written(t, first, "svg")
	for _, name := range []string{"mine.html", "sample.kept/edited.csv", "sample.noted/notes.txt"} {
		must(t, os.WriteFile(filepath.Join(dir, name), []byte("mine"), 0o666))
	}
	second := runOf(tabled("sample.kept", "new"))
	second.Reports[0].Name = "review"
	wantAfter(t, dir, second,
		"mine.html", "review.html", "sample.kept", "sample.kept/edited.csv", "sample.kept/new.csv", "sample.noted", "sample.noted/notes.txt")
}

func TestFilesOfARunThatWasCutShortAreRemoved(t *testing.T) {
	dir := t.TempDir()
	err := save(dir, []file{
		{"sample.a/t.csv", func(io.Writer) error { return nil }},
		{"summary.html", func(io.Writer) error { return errors.New("cut short") }},
	})
	if _, missing := os.Stat(filepath.Join(dir, "sample.a", "t.csv")); err == nil || missing != nil {
		t.Fatalf("got %v and %v", err, missing)
	}
	wantAfter(t, dir, &result.Run{})
}

func TestLinksAreNeitherFollowedNorRemoved(t *testing.T) {
	dir, _ := written(t, runOf(tabled("sample.a", "t")))
	archive := t.TempDir()
	for _, name := range []string{"sample.a", "summary.html"} {
		must(t, os.Rename(filepath.Join(dir, name), filepath.Join(archive, name)))
		if err := os.Symlink(filepath.Join(archive, name), filepath.Join(dir, name)); err != nil {
			t.Skip(err)
		}
	}
	wantAfter(t, dir, &result.Run{}, "sample.a", "summary.html")
	for _, name := range []string{"sample.a/t.csv", "summary.html"} {
		if _, err := os.Stat(filepath.Join(archive, name)); err != nil {
			t.Error(err)
		}
	}
}
