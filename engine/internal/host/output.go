package host

import (
	"bytes"
	"strings"
	"sync"
	"unicode"

	"github.com/rs/zerolog"
)

const (
	maxLineBytes = 4096
	keptLines    = 12
	keptRunes    = 300 // of each line
)

// lineWriter passes on each line written to it, cut to maxLineBytes.
type lineWriter struct {
	line    func(string)
	pending []byte
}

func (w *lineWriter) Write(p []byte) (int, error) {
	for piece := range bytes.Lines(p) {
		w.pending = append(w.pending, piece[:min(len(piece), maxLineBytes-len(w.pending))]...)
		if piece[len(piece)-1] == '\n' {
			w.flush()
		}
	}
	return len(p), nil
}

func (w *lineWriter) flush() {
	if line := strings.TrimRight(string(w.pending), "\r\n"); line != "" {
		w.line(line)
	}
	w.pending = w.pending[:0]
}

// lastWords logs what a plugin prints, and keeps the lines that would explain
// its death.
type lastWords struct {
	log zerolog.Logger

	mu    sync.Mutex
	lines []string
	// dying is set once Go's runtime has begun a stack dump, of which the start
	// is what matters.
	dying bool
}

func (w *lastWords) add(line string) {
	line = printable(line)
	w.log.Debug().Msg(line)
	w.mu.Lock()
	defer w.mu.Unlock()
	if !w.dying && (strings.HasPrefix(line, "panic: ") || strings.HasPrefix(line, "fatal error: ")) {
		w.lines, w.dying = nil, true
	}
	if len(w.lines) == keptLines {
		if w.dying {
			return
		}
		w.lines = w.lines[1:]
	}
	if runes := []rune(line); len(runes) > keptRunes {
		line = string(runes[:keptRunes]) + "…"
	}
	w.lines = append(w.lines, line)
}

// String is the end of an error message.
func (w *lastWords) String() string {
	w.mu.Lock()
	defer w.mu.Unlock()
	if len(w.lines) == 0 {
		return ""
	}
	return "; it last printed:\n  " + strings.Join(w.lines, "\n  ")
}

// printable keeps a plugin's text from driving the user's terminal.
func printable(text string) string {
	return strings.Map(func(r rune) rune {
		if unicode.IsControl(r) && r != '\t' && r != '\n' {
			return unicode.ReplacementChar
		}
		return r
	}, text)
}
