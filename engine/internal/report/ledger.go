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
)

// ledgerName is the file that lists what [Write] has put in an output folder, in
// the form that sha256sum prints. It is how a later run tells antflow's files
// from the user's.
const ledgerName = ".written.sha256"

func ledgerLine(name string, content []byte) string {
	return fmt.Sprintf("%x  %s\n", sha256.Sum256(content), name)
}

// removeStale removes the ledger's files that are not among files, and the
// folders that this empties. A file that someone has changed is theirs, and stays.
func removeStale(dir string, files []file) error {
	root, err := os.OpenRoot(dir)
	if err != nil {
		return err
	}
	defer root.Close()
	ledger, err := os.ReadFile(filepath.Join(dir, ledgerName))
	if err != nil && !errors.Is(err, fs.ErrNotExist) {
		return err
	}
	wanted := map[string]bool{}
	for _, f := range files {
		wanted[f.path] = true
	}
	for line := range strings.Lines(string(ledger)) {
		sum, name, _ := strings.Cut(strings.TrimSuffix(line, "\n"), "  ")
		if wanted[name] || !holds(root, name, sum) {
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
