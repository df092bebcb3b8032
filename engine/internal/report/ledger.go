package report

import (
	"crypto/sha256"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"path"
	"path/filepath"
	"strings"

	"github.com/antflow/antflow/internal/atomicfile"
)

// ledgerName is the file that lists what [Write] has put in an output folder, in
// the form that sha256sum prints. It is how a later run tells antflow's files
// from the user's.
const ledgerName = ".written.sha256"

func ledgerLine(name string, content []byte) string {
	return fmt.Sprintf("%x  %s\n", sha256.Sum256(content), name)
}

// removeStale removes the ledger's files that are not among files.
func removeStale(dir string, files []file) error {
	wanted := map[string]bool{}
	for _, f := range files {
		wanted[f.path] = true
	}
	return remove(dir, func(name string) bool { return !wanted[name] })
}

// RemovePages removes the HTML pages that [Write] has put in dir.
func RemovePages(dir string) error {
	return remove(dir, func(name string) bool { return path.Ext(name) == ".html" && path.Dir(name) == "." })
}

// Disown keeps [Write] from removing the files with these absolute paths.
func Disown(dir string, paths map[string]bool) error {
	ledgerPath := filepath.Join(dir, ledgerName)
	ledger, err := os.ReadFile(ledgerPath)
	if errors.Is(err, fs.ErrNotExist) {
		return nil
	} else if err != nil {
		return err
	}
	var kept []byte
	for line := range strings.Lines(string(ledger)) {
		_, name, _ := strings.Cut(strings.TrimSuffix(line, "\n"), "  ")
		if absolute, _ := filepath.Abs(filepath.Join(dir, name)); !paths[absolute] {
			kept = append(kept, line...)
		}
	}
	if len(kept) == len(ledger) {
		return nil
	}
	return atomicfile.Write(ledgerPath, kept)
}

// remove removes those of the ledger's files that are picked, and the folders that
// this empties. A file that someone has changed is theirs, and stays.
func remove(dir string, picked func(name string) bool) error {
	root, err := os.OpenRoot(dir)
	if err != nil {
		return err
	}
	defer root.Close()
	ledger, err := os.ReadFile(filepath.Join(dir, ledgerName))
	if err != nil && !errors.Is(err, fs.ErrNotExist) {
		return err
	}
	for line := range strings.Lines(string(ledger)) {
		sum, name, _ := strings.Cut(strings.TrimSuffix(line, "\n"), "  ")
		if !picked(name) || !holds(root, name, sum) {
			continue
		}
		if err := root.Remove(name); err != nil {
			return fmt.Errorf("removing what an earlier run wrote in %s: %w", dir, err)
		}
		if info, err := root.Lstat(path.Dir(name)); err == nil && info.IsDir() {
			_ = root.Remove(path.Dir(name)) // fails unless it is empty
		}
	}
	return nil
}

// holds reports whether name is a plain file inside root with this SHA-256.
func holds(root *os.Root, name, sum string) bool {
	if info, err := root.Lstat(name); err != nil || !info.Mode().IsRegular() {
		return false
	}
	content, err := root.Open(name)
	if err != nil {
		return false
	}
	defer content.Close()
	hash := sha256.New()
	_, err = io.Copy(hash, content)
	return err == nil && fmt.Sprintf("%x", hash.Sum(nil)) == sum
}
