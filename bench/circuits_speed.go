package main

import (
	"bufio"
	"fmt"
	"math/rand/v2"
	"os"
	"os/exec"
	"path/filepath"
	"reflect"
	"runtime"
	"strconv"
	"strings"
)

const circuitsPeer = "bench/peers/numpy_circuits.py"

// writeSweep writes a two-port of about so many bytes, with a separator that
// makes it Touchstone or CSV.
func writeSweep(path, header, separator string, size int) {
	file, err := os.Create(path)
	check(err)
	out, rng := bufio.NewWriter(file), rand.New(rand.NewPCG(1, 1))
	fmt.Fprintln(out, header)
	for point, written := 1, 0; written < size; point++ {
		line := strconv.Itoa(1000 * point)
		for range 8 {
			line += separator + strconv.FormatFloat(rng.Float64()-0.5, 'e', 9, 64)
		}
		fmt.Fprintln(out, line)
		written += len(line) + 1
	}
	check(out.Flush())
	check(file.Close())
}

// peakMB is the most memory that a finished command held, or 0 where the system
// does not say.
func peakMB(cmd *exec.Cmd) float64 {
	peak := reflect.ValueOf(cmd.ProcessState.SysUsage()).Elem().FieldByName("Maxrss")
	switch {
	case !peak.IsValid():
		return 0
	case runtime.GOOS == "darwin":
		return float64(peak.Int()) / 1e6
	}
	return float64(peak.Int()) * 1024 / 1e6
}

func circuitSpeedFigures(b *bench) string {
	rows := [][]string{{"File", "Size (MB)", "antflow (s)", "Peak memory (MB)", "numpy.loadtxt (s)"}}
	for _, format := range []struct{ kind, name, header, separator string }{
		{"touchstone", "big.s2p", "# Hz S RI R 50", " "},
		{"table", "big.csv", "Freq [Hz],a,b,c,d,e,f,g,h", ","},
	} {
		for _, megabytes := range []int{25, 50, 100} {
			path := filepath.Join(b.scratch(), format.name)
			writeSweep(path, format.header, format.separator, megabytes*1e6)
			workflow := b.workflow(fmt.Sprintf("data %q \"big\" { path = %q }\noutput \"points\" { value = length(data.big.frequency_ghz) }\n", format.kind, path))
			cmd := exec.Command(b.binary, "run", workflow, "--out", b.scratch())
			_, ours := b.output(cmd)
			_, theirs := b.python(circuitsPeer, "read", path, format.separator)
			rows = append(rows, []string{
				format.kind, fmt.Sprint(megabytes),
				fmt.Sprintf("%.2f", ours.Seconds()), fmt.Sprintf("%.0f", peakMB(cmd)), fmt.Sprintf("%.2f", theirs.Seconds()),
			})
			check(os.Remove(path))
		}
	}
	printed, _ := b.python(circuitsPeer, "solve")
	theirs, err := strconv.ParseFloat(strings.TrimSpace(string(printed)), 64)
	check(err)
	ours := b.goBenchmark("./plugins/models/circuit", "ThesisCircuit")["ThesisCircuit"]
	return "A whole run that loads a two-port sweep, beside a Python process that only parses its numbers.\n\n" + markdown(rows...) +
		fmt.Sprintf("\nOne design of the ten-part equivalent circuit, at 281 frequencies, takes %.0f µs on one core. NumPy's batched solve of the same\n"+
			"nodal equations takes %.1f times as long.", ours/1e3, theirs/ours)
}
