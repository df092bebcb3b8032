package main

import (
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"strconv"
	"time"
)

// taper30 is the problem of the peer's script.
const taper30 = `
variable "evaluations" {
  default = 200000
}
parameter "amp" {
  count = 30
  min   = 0
  max   = 1
}
model "linear_array" "ula" {
  amplitude  = param.amp
  spacing_wl = 0.5
}
optimize "taper" {
  algorithm   = "de"
  options     = { population = 50 }
  evaluations = var.evaluations
  minimize    = { sll = model.ula.sll_db }
  require     = { beam = model.ula.fnbw_deg <= 9 }
}
report "summary" {}
`

// medianSeconds runs the contenders in turn, five times over.
func medianSeconds(contenders ...func() time.Duration) (medians []float64) {
	const rounds = 5
	times := make([][]float64, len(contenders))
	for range rounds {
		for i, run := range contenders {
			times[i] = append(times[i], run().Seconds())
		}
	}
	for _, t := range times {
		medians = append(medians, median(t))
	}
	return medians
}

func engineSpeed(b *bench) string {
	workflow := b.workflow(taper30)
	seconds := medianSeconds(
		func() time.Duration { return b.run(workflow).elapsed },
		func() time.Duration { _, elapsed := b.python(shared("reference/scipy_taper.py")); return elapsed })
	return "Differential evolution with a population of 50 and 200,000 evaluations of a 30-element taper: the whole process,\n" +
		"as the median of five runs. SciPy evaluates each generation as one NumPy product on a 0.1° grid. antflow finds exact\n" +
		"metrics, through a plugin process, stores every evaluation and writes a report.\n\n" +
		markdown([]string{"antflow", "SciPy", "Ratio"},
			[]string{fmt.Sprintf("%.2f s", seconds[0]), fmt.Sprintf("%.2f s", seconds[1]), fmt.Sprintf("%.1f×", seconds[1]/seconds[0])})
}

func engineGrowth(b *bench) string {
	workflow := b.workflow(taper30)
	rows := [][]string{{"Evaluations", "Time", "Peak memory", "Run database", "Report"}}
	for _, evaluations := range []int{100_000, 1_000_000} {
		out := b.scratch()
		cmd := exec.Command(b.binary, "run", workflow, "--out", out, "--var", fmt.Sprint("evaluations=", evaluations))
		seconds, peak := watch(cmd, 0)
		size := func(name string) float64 {
			info, err := os.Stat(filepath.Join(out, name))
			check(err)
			return float64(info.Size()) / 1e6
		}
		rows = append(rows, []string{strconv.Itoa(evaluations), fmt.Sprintf("%.2f s", seconds), fmt.Sprintf("%.0f MB", peak),
			fmt.Sprintf("%.0f MB", size("run.db")), fmt.Sprintf("%.2f MB", size("summary.html"))})
	}
	return "The same taper. Memory is the sum of the peak resident sizes of antflow and its plugin processes, so the pages of\n" +
		"the binary, which they share, count once for each.\n\n" + markdown(rows...)
}

func (b *bench) sampleOf(script string, calls, workers int) func() time.Duration {
	workflow := b.workflow(fmt.Sprintf(`
parameter "x" {
  min = 0
  max = 1
}
solver "command" "s" {
  command = ["sh", "-c", %q]
  inputs  = { x = param.x }
  outputs = ["y"]
}
sample "s" {
  samples = %d
  values  = { y = solver.s.y }
}`, script, calls))
	return func() time.Duration {
		// An empty cache, so that writing to it is counted and nothing is found in it.
		cmd := exec.Command(b.binary, "run", workflow, "--out", b.scratch(), "--parallel", strconv.Itoa(workers))
		cmd.Env = append(os.Environ(), "ANTFLOW_CACHE_DIR="+b.scratch())
		_, elapsed := b.output(cmd)
		return elapsed
	}
}

func engineCalls(b *bench) string {
	const (
		answer = `echo '{"y": 1}' > outputs.json`
		busy   = `i=0; while [ $i -lt 150000 ]; do i=$((i + 1)); done; ` + answer
		calls  = 500
	)
	bare := func() time.Duration {
		dir, started := b.scratch(), time.Now()
		for range calls {
			cmd := exec.Command("sh", "-c", answer)
			cmd.Dir = dir
			check(cmd.Run())
		}
		return time.Since(started)
	}
	seconds := medianSeconds(b.sampleOf(answer, calls, 1), bare, b.sampleOf(busy, 24, 1), b.sampleOf(busy, 24, 2))
	return "What the engine adds to a call (a folder, a log, a commit to disk and an entry in the cache) is the time of 500 calls\n" +
		"of a trivial `command` solver, less that of the bare command. The gain from a second worker is for 24 calls that each\n" +
		"keep a core busy. Both are medians of five whole runs.\n\n" +
		markdown([]string{"Added to a call", "Two workers against one"},
			[]string{fmt.Sprintf("%.1f ms", (seconds[0]-seconds[1])*1000/calls), fmt.Sprintf("%.2f×", seconds[2]/seconds[3])})
}
