//go:build unix

package proc

import (
	"context"
	"errors"
	"os"
	"os/exec"
	"path/filepath"
	"testing"

	"github.com/antflow/antflow/internal/testenv"
)

func shell(dir, script string) *exec.Cmd {
	cmd := exec.Command("bash", "-c", script)
	cmd.Dir = dir
	return cmd
}

func TestCancelAsksFirstAndReachesStrays(t *testing.T) {
	testenv.Program(t, "bash")
	dir := t.TempDir()
	ctx, cancel := context.WithCancel(t.Context())
	done := make(chan error)
	// With job control on, the child has a process group of its own.
	go func() {
		done <- Run(ctx, shell(dir, `set -m; trap ': > asked; exit' TERM; (trap '' TERM; exec sleep 60) & echo $$ $! > pids; wait`))
	}()
	pids := testenv.AwaitPIDs(t, filepath.Join(dir, "pids"))
	cancel()
	if err := <-done; !errors.Is(err, context.Canceled) {
		t.Error(err)
	}
	testenv.AwaitGone(t, pids...)
	if _, err := os.Stat(filepath.Join(dir, "asked")); err != nil {
		t.Error("the program was killed without being asked to end")
	}
}

func TestExitEndsWhatWasLeftRunning(t *testing.T) {
	testenv.Program(t, "bash")
	dir := t.TempDir()
	err := Run(t.Context(), shell(dir, `sleep 60 & echo $! > pids; exit 4`))
	if exit, ok := errors.AsType[*exec.ExitError](err); !ok || exit.ExitCode() != 4 {
		t.Error(err)
	}
	testenv.AwaitGone(t, testenv.AwaitPIDs(t, filepath.Join(dir, "pids"))...)
}
