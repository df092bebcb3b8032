package eval

import (
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strings"
	"time"

	"github.com/antflow/antflow/engine/internal/host"
	"github.com/antflow/antflow/engine/internal/store"
)

// hashed is a file's digest, with the signs by which an edit shows.
type hashed struct {
	digest   string
	size     int64
	modified time.Time
}

// digest identifies a file by content. It is read again only after an edit.
func (r *Runtime) digest(path string) (string, error) {
	info, err := os.Stat(path)
	if err != nil {
		return "", err
	}
	cached, _ := r.digests.Load(path)
	if h, ok := cached.(hashed); ok && h.size == info.Size() && h.modified.Equal(info.ModTime()) {
		return h.digest, nil
	}
	digest, err := host.DigestOf(path)
	if err == nil {
		r.digests.Store(path, hashed{digest, info.Size(), info.ModTime()})
	}
	return digest, err
}

// Digests returns the digest of each file, as a plain value for a key.
func (r *Runtime) Digests(paths []string) (digests []any, err error) {
	for _, path := range paths {
		digest, err := r.digest(path)
		if err != nil {
			return nil, err
		}
		digests = append(digests, digest)
	}
	return digests, nil
}

// edited stands for the digest of a file that changed while its stage ran.
const edited = "edited"

// noteFiles stores what the stage's key cannot hold: the digest of a file that only
// some designs read, and the fact that a file was edited on the way.
func (g *Graph) noteFiles(dir string, paths []string) error {
	if len(paths) == 0 {
		return nil
	}
	g.noting.Lock()
	defer g.noting.Unlock()
	for _, path := range slices.Compact(slices.Sorted(slices.Values(paths))) {
		digest, err := g.digest(path)
		if err != nil {
			return err
		}
		before, seen := g.fileDigests[path]
		if before == digest || before == edited {
			continue
		}
		if seen {
			digest = edited
			g.Log.Warn().Str("file", path).Msg("it changed while a stage was using it, so that stage mixes old and new answers; the next run makes it again")
		}
		if err := g.DB.Put(store.File, g.StageKey+storedName(dir, path), digest); err != nil {
			return err
		}
		g.fileDigests[path] = digest
	}
	return nil
}

// ChangedFile names a file that a stored stage noted, and that is no longer the same.
// It is empty if there is none. dir is the workflow's folder.
func (r *Runtime) ChangedFile(stageKey, dir string) (string, error) {
	keys, err := r.DB.Keys(store.File, stageKey)
	if err != nil {
		return "", err
	}
	for _, key := range keys {
		var before string
		if _, err := r.DB.Get(store.File, key, &before); err != nil {
			return "", err
		}
		name := strings.TrimPrefix(key, stageKey)
		if now, err := r.digest(storedPath(dir, name)); err != nil || now != before {
			return name, nil
		}
	}
	return "", nil
}

// onPath begins the stored name of a program that the PATH leads to, and may lead
// elsewhere next time.
const onPath = "$PATH/"

// storedName names a file in a way that still holds when the workflow's folder moves.
func storedName(dir, path string) string {
	if name, err := filepath.Rel(dir, path); err == nil && filepath.IsLocal(name) {
		return filepath.ToSlash(name)
	}
	if found, _ := exec.LookPath(filepath.Base(path)); found == path {
		return onPath + filepath.Base(path)
	}
	return filepath.ToSlash(path)
}

func storedPath(dir, name string) string {
	if program, ok := strings.CutPrefix(name, onPath); ok {
		found, _ := exec.LookPath(program)
		return found
	}
	if path := filepath.FromSlash(name); filepath.IsAbs(path) {
		return path
	}
	return filepath.Join(dir, name)
}
