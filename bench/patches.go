package main

import (
	"fmt"
	"slices"
	"strconv"
)

func patchWorkflow(name string) string { return "workflows/patches/" + name + ".hcl" }

func patchStudies(b *bench) string {
	return "The studies in `workflows/patches`, with seed 1 unless stated. *Thesis* is Al-Jibouri (2005).\n\n" +
		offsetFeedFigures(b) + "\n" + dualFeedFigures(b) + "\n" + patchArrayFigures(b) + "\n" + crossSlotFigures(b)
}

func offsetFeedFigures(b *bench) string {
	printed, search := b.run(patchWorkflow("offset_feed_tolerance")), b.run(patchWorkflow("offset_feed"))
	changed := printed.at("stages", "tolerance.etching", "changes", "columns").(map[string]any)
	spoilt := map[string][]float64{}
	for i, name := range changed["parameter"].([]any) {
		spoilt[name.(string)] = append(spoilt[name.(string)], changed["axial_ratio_db"].([]any)[i].(float64))
	}
	span := func(levels []float64) string {
		return fmt.Sprintf("%.2f to %.2f dB", slices.Min(levels), slices.Max(levels))
	}
	found := func(stage string) string {
		return fmt.Sprintf("%.2f dB; %s", search.number("stages", stage, "best", "values", "axial_ratio_db"),
			patchMatch(search.number("stages", stage, "best", "values", "s11_db")))
	}
	return markdown(
		[]string{"Offset feed", "antflow", "Thesis"},
		[]string{"Printed design: best axial ratio", fmt.Sprintf("%.2f dB at %.3f GHz",
			printed.number("outputs", "printed", "axial_ratio_db"), printed.number("outputs", "printed", "best_ghz")), "0.47 dB at 2.45 GHz"},
		[]string{"With either side changed by 0.2 mm", span(slices.Concat(spoilt["length_mm"], spoilt["width_mm"])), "4.0 to 4.3 dB"},
		[]string{"With the feed moved by 0.57 mm", span(spoilt["offset_mm"]), "3.6 to 3.7 dB"},
		[]string{"`sequential_ga`: axial ratio; S11", found("optimize.thesis"), "0.47 dB; -28 dB"},
		[]string{"`auto`: axial ratio; S11", found("optimize.best"), ""},
	)
}

// patchMatch does not quote the depth of a null, which means nothing.
func patchMatch(s11DB float64) string {
	if s11DB < -60 {
		return "below -60 dB"
	}
	return fmt.Sprintf("%.1f dB", s11DB)
}

func dualFeedFigures(b *bench) string {
	const seeds = 5
	rows := [][]string{{"Dual feed, 320 Ω loads", fmt.Sprintf("Seeds of %d that meet §5.3", seeds), "Total length", "Thesis"}}
	for _, hand := range []string{"right", "left"} {
		var totals []float64
		met := 0
		for seed := 1; seed <= seeds; seed++ {
			s := b.run(patchWorkflow("dual_feed"), "--seed", strconv.Itoa(seed), "--var", "hand="+hand)
			totals = append(totals, s.number("outputs", "network", "total_rad"))
			if s.at("stages", "optimize.shortest", "feasible") == true {
				met++
			}
		}
		rows = append(rows, []string{hand + " hand", strconv.Itoa(met), fmt.Sprintf("%.4f to %.4f rad", slices.Min(totals), slices.Max(totals)), "6.21 rad or more"})
	}
	return markdown(rows...)
}

func patchArrayFigures(b *bench) string {
	s := b.run(patchWorkflow("sequential_array"))
	feed := func(stage string) string {
		value := func(name string) float64 { return s.number("stages", stage, "best", "values", name) }
		return fmt.Sprintf("%.3f; %.2f dB; %.1f°", value("gamma"), value("power_spread_db"), value("step_error_deg"))
	}
	band := func(label, name string) []string {
		row := []string{label}
		for _, source := range []string{"modelled", "measured"} {
			row = append(row, fmt.Sprintf("%.3f → %.3f GHz",
				s.number("outputs", "bandwidth_ghz", name, source, "single"), s.number("outputs", "bandwidth_ghz", name, source, "array")))
		}
		return row
	}
	return markdown(
		[]string{"2×2 array", "antflow", "Thesis, measured"},
		[]string{"`nsga`: reflection; spread of power; error of the steps", feed("optimize.thesis"), ""},
		[]string{"`auto`: the same", feed("optimize.feed"), ""},
		band("-10 dB band, one patch → array", "match"),
		band("3 dB axial-ratio band, one patch → array", "axial_ratio"),
	)
}

func crossSlotFigures(b *bench) string {
	s := b.run(patchWorkflow("cross_slot"))
	rows := [][]string{{"Cross slot", "Sides; slot; stub (mm)", "Axial ratio; S11", "Best frequency by the other model", "Thesis's first row (mm)", "Sides beside the thesis's"}}
	for _, model := range []struct {
		method  string
		printed [4]float64
	}{{"cavity", [4]float64{30.9, 33.9, 21.2, 14.3}}, {"transmission_line", [4]float64{31.3, 34, 21, 12.6}}} {
		value := func(name string) float64 { return s.number("outputs", "optimum", model.method, name) }
		other, p := s.number("outputs", "best_ghz_by_the_other_model", model.method), model.printed
		rows = append(rows, []string{
			"`" + model.method + "`",
			fmt.Sprintf("%.1f × %.1f; %.1f; %.1f", value("length_mm"), value("width_mm"), value("slot_length_mm"), value("stub_mm")),
			fmt.Sprintf("%.2f dB; %s", value("axial_ratio_db"), patchMatch(value("s11_db"))),
			fmt.Sprintf("%.3f GHz (%s)", other, patchError(other, 2.45)),
			fmt.Sprintf("%.1f × %.1f; %.1f; %.1f", p[0], p[1], p[2], p[3]),
			patchError(value("length_mm"), p[0]) + ", " + patchError(value("width_mm"), p[1]),
		})
	}
	return markdown(rows...)
}

func patchError(got, want float64) string { return fmt.Sprintf("%+.1f%%", 100*(got/want-1)) }
