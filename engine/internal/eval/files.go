package eval

import (
	"path/filepath"
	"strings"

	"github.com/antflow/antflow/engine/internal/host"
	"github.com/antflow/antflow/engine/internal/store"
)

// digest identifies a file by content. It is read once a run.
func (r *Runtime) digest(path string) (string, error) {
	if digest, ok := r.digests.Load(path); ok {
		return digest.(string), nil
	}
	digest, err := host.DigestOf(path)
	if err != nil {
		return "", err
	}
	r.digests.Store(path, digest)
	return digest, nil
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

// noteFiles stores the digests of files that an input names by design, such as
// through a choice. They are not known in time to be part of the stage's key.
func (g *Graph) noteFiles(dir string, paths []string) error {
	g.noting.Lock()
	defer g.noting.Unlock()
	for _, path := range paths {
		if g.notedFiles[path] {
			continue
		}
		digest, err := g.digest(path)
		if err != nil {
			return err
		}
		name, err := filepath.Rel(dir, path)
		if err != nil {
			name = path // it is on another drive
		}
		if err := g.DB.Put(store.File, g.StageKey+filepath.ToSlash(name), digest); err != nil {
			return err
		}
		g.notedFiles[path] = true
	}
	return nil
}

// ChangedFile names a file that some design of a stored stage read, and that is no
// longer the same. It is empty if there is none. dir is the workflow's folder.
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
		path := filepath.FromSlash(name)
		if !filepath.IsAbs(path) {
			path = filepath.Join(dir, path)
		}
		if now, err := r.digest(path); err != nil || now != before {
			return name, nil
		}
	}
	return "", nil
}
