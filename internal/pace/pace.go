// Package pace keeps a process on one thread while all it does is trade quick
// messages with another. With idle threads about, Go wakes one at each hand-off
// between goroutines, and that nearly doubles the cost of a message.
package pace

import (
	"context"
	"runtime"
	"sync"
	"time"
)

const (
	tick = 20 * time.Millisecond
	// quickRounds in one tick, or more, are a quick exchange.
	quickRounds = 16
)

// Governor sets GOMAXPROCS. A process has at most one; nil does nothing.
type Governor struct {
	threads int

	mu     sync.Mutex
	stream uint64
	rounds int
	// crowded is set when more threads were of use during this tick.
	crowded, narrow bool
}

// Start governs the process until ctx ends.
func Start(ctx context.Context) *Governor {
	g := &Governor{threads: runtime.GOMAXPROCS(0)}
	go func() {
		ticker := time.NewTicker(tick)
		defer ticker.Stop()
		for {
			select {
			case <-ticker.C:
				g.review()
			case <-ctx.Done():
				g.Widen()
				return
			}
		}
	}()
	return g
}

// Threads is GOMAXPROCS when the process is not held back.
func (g *Governor) Threads() int { return g.threads }

// Round counts one message and its answer on a stream.
func (g *Governor) Round(stream uint64) {
	if g == nil {
		return
	}
	g.mu.Lock()
	defer g.mu.Unlock()
	g.rounds++
	if stream != g.stream {
		g.crowded = g.crowded || g.stream != 0
		g.stream = stream
		g.setNarrow(false)
	}
}

// Widen gives the process all its threads, for work that is about to use them.
func (g *Governor) Widen() {
	if g == nil {
		return
	}
	g.mu.Lock()
	defer g.mu.Unlock()
	g.crowded = true
	g.setNarrow(false)
}

func (g *Governor) review() {
	g.mu.Lock()
	defer g.mu.Unlock()
	g.setNarrow(g.rounds >= quickRounds && !g.crowded)
	g.rounds, g.crowded = 0, false
}

func (g *Governor) setNarrow(narrow bool) {
	if narrow == g.narrow {
		return
	}
	if g.narrow = narrow; narrow {
		runtime.GOMAXPROCS(1)
	} else {
		runtime.GOMAXPROCS(g.threads)
	}
}
