package host

import (
	"context"
	"errors"
	"fmt"
	"slices"
	"sync"
	"time"
)

// spareLife is how long the process that described a program is kept for its
// first call.
const spareLife = 3 * time.Second

// program is an executable that serves plugins. It runs as one process for each
// kind in use, so that a model's crash costs neither the search nor the solver
// calls in flight. The built-in optimizers and models do share one: they take
// turns, and changing process at every turn costs more than a fast model does.
type program struct {
	host *Host
	argv []string
	// path and digest are empty for the built-in plugins.
	path, digest string

	mu      sync.Mutex
	spare   *process
	serving map[Kind]*process
	// started holds every process that may still be running.
	started []*process
}

var errClosed = errors.New("the plugin host is closed")

// start needs mu.
func (g *program) start(ctx context.Context) (*process, error) {
	if g.host.alive.Err() != nil {
		return nil, errClosed
	}
	limit := g.host.config.StartTimeout
	if g.path == "" {
		limit = max(limit, time.Minute) // it cannot be the wrong program, only slow
	}
	ctx, cancel := context.WithTimeoutCause(ctx, limit,
		fmt.Errorf("it did not start within %v, so it hangs or is no antflow plugin (%s sets the limit)", limit, timeoutVariable))
	defer cancel()
	defer context.AfterFunc(g.host.alive, cancel)()
	p, err := startProcess(ctx, g.argv, g.host.config.Log)
	if err == nil {
		g.started = append(g.started, p)
	}
	return p, err
}

// describe starts the program for the first time.
func (g *program) describe(ctx context.Context) (*process, error) {
	g.mu.Lock()
	defer g.mu.Unlock()
	p, err := g.start(ctx)
	if err != nil {
		return nil, err
	}
	g.spare, g.serving = p, map[Kind]*process{}
	time.AfterFunc(spareLife, func() {
		g.mu.Lock()
		unused := g.spare == p
		g.spare = nil
		g.mu.Unlock()
		if unused {
			p.stop()
		}
	})
	return p, nil
}

// acquire returns a live process for one call, which release ends.
func (g *program) acquire(ctx context.Context, who *Plugin) (p *process, err error) {
	g.mu.Lock()
	defer g.mu.Unlock()
	kind := who.Kind
	if g.path == "" && kind == Optimizer {
		kind = Model
	}
	if p = g.serving[kind]; p == nil {
		p, g.spare = g.spare, nil
	}
	if p == nil || p.retired || p.dead() {
		p, err = g.restart(ctx)
		if ctx.Err() != nil {
			return nil, ctx.Err()
		} else if err != nil {
			return nil, fmt.Errorf("%s cannot be started: %w", who, err)
		}
	}
	g.serving[kind] = p
	p.calls++
	return p, nil
}

func (g *program) restart(ctx context.Context) (*process, error) {
	g.started = slices.DeleteFunc(g.started, func(p *process) bool {
		gone := p.exitsWithin(0)
		if gone {
			p.stop()
		}
		return gone
	})
	if g.path != "" {
		// Results are stored under the digest, and the lock file vouched for it.
		if digest, err := DigestOf(g.path); err != nil {
			return nil, err
		} else if digest != g.digest {
			return nil, errors.New("its file changed during the run; run again")
		}
	}
	return g.start(ctx)
}

// release ends a call. A process that is stuck in it takes no more calls, and is
// stopped once its others have ended.
func (g *program) release(p *process, stuck bool) {
	g.mu.Lock()
	p.calls--
	p.retired = p.retired || stuck
	idle := p.retired && p.calls == 0
	g.mu.Unlock()
	if idle {
		p.detach()
		p.runner.tree.Stop()
		p.stop()
	}
}

func (g *program) running() []*process {
	g.mu.Lock()
	defer g.mu.Unlock()
	return slices.Clone(g.started)
}

func (g *program) close() {
	var group sync.WaitGroup
	for _, p := range g.running() {
		group.Go(p.stop)
	}
	group.Wait()
}
