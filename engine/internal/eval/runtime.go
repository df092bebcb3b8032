package eval

import (
	"sync"

	"github.com/rs/zerolog"
	"golang.org/x/sync/singleflight"

	"github.com/antflow/antflow/engine/internal/host"
	"github.com/antflow/antflow/engine/internal/store"
)

// Runtime is what all the stages of a run share.
type Runtime struct {
	Host *host.Host
	Log  zerolog.Logger
	// Parallel is how many designs may be worked on at once.
	Parallel int
	// The rest is needed only to run.
	DB       *store.DB
	Cache    store.Cache
	OutDir   string
	Executor Executor

	digests sync.Map // by path
	// slots holds a semaphore for each solver block, and for all under "".
	slots    sync.Map
	inFlight singleflight.Group
	// failed holds this run's failed calls by key, so none is paid for again.
	failed       sync.Map
	cacheWarning sync.Once
}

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

// Identity is what a plugin adds to a key.
func Identity(plugin *host.Plugin) []any { return []any{plugin.Name, plugin.Version, plugin.Digest} }
