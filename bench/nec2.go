package main

import (
	"fmt"
	"math"
	"os/exec"
	"path/filepath"
	"strings"
)

func nec2Figures(b *bench) string {
	study := func(antenna string) string {
		return b.workflow(fmt.Sprintf(`solver "nec2" "a" {
%s
}
evaluate "a" {
  values = { mhz = 1000 * solver.a.frequency_ghz[0], r = solver.a.zin_re_ohm[0], x = solver.a.zin_im_ohm[0], gain = solver.a.forward_gain_dbi[0] }
}
`, antenna))
	}
	rows := [][]string{{"Antenna", "Frequency (MHz)", "Impedance (Ω)", "Gain (dBi)"}}
	solve := func(name, workflow string) {
		s := b.run(workflow, "--no-cache")
		at := func(name string) float64 { return s.number("stages", "evaluate.a", "values", name) }
		sign := "+"
		if at("x") < 0 {
			sign = "−"
		}
		impedance := fmt.Sprintf("%.1f %s j%.1f", at("r"), sign, math.Abs(at("x")))
		rows = append(rows, []string{name, fmt.Sprintf("%.5g", at("mhz")), impedance, fmt.Sprintf("%.2f", at("gain"))})
	}
	rows = append(rows, []string{"Half-wave dipole of no thickness, in theory", "", "73.1 + j42.5", "2.15"})
	solve("Half-wave dipole, radius 0.1 mm, 21 segments", study(`wires = [{ from_m = [0, 0, -0.25], to_m = [0, 0, 0.25], radius_mm = 0.1, segments = 21 }]
frequency_mhz = 299.8`))

	decks, err := filepath.Glob(filepath.Join(shared("public-files/nec"), "*.nec"))
	check(err)
	refusals := ""
	for _, deck := range decks {
		name, workflow := "`"+filepath.Base(deck)+"`", study(fmt.Sprintf("deck = %q", deck))
		if said, err := exec.Command(b.binary, "validate", workflow).CombinedOutput(); err != nil {
			reason := string(said)[strings.LastIndex(string(said), deck+":")+len(deck)+1:]
			reason, _, _ = strings.Cut(reason, "\n")
			refusals += fmt.Sprintf("\n%s is refused at line %s\n", name, reason)
		} else {
			solve(name, workflow)
		}
	}
	return "A dipole beside theory, and public decks at their first frequency. Gain is in the direction that is strongest in the\nmiddle of the sweep.\n\n" +
		markdown(rows...) + refusals
}
