package pace

import (
	"runtime"
	"testing"
)

func TestOnlyOneQuickStreamNarrows(t *testing.T) {
	defer runtime.GOMAXPROCS(runtime.GOMAXPROCS(4))
	g := &Governor{threads: 4}
	for _, step := range []struct {
		name                  string
		rounds, streams, want int
		widen                 bool
	}{
		{"quick", 100, 1, 1, false},
		{"slow", 2, 1, 4, false},
		{"quick again", 100, 1, 1, false},
		{"spread over workers", 100, 1, 4, true},
		{"two streams", 100, 2, 4, false},
	} {
		for i := range step.rounds {
			g.Round(uint64(1 + i%step.streams))
		}
		if step.widen {
			g.Widen()
		}
		if g.review(); runtime.GOMAXPROCS(0) != step.want {
			t.Errorf("%s: %d threads, want %d", step.name, runtime.GOMAXPROCS(0), step.want)
		}
	}
}
