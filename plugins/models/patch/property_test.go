package patch

import (
	"errors"
	"math"
	"math/rand/v2"
	"testing"

	"github.com/antflow/antflow/plugins/sdk"
)

// dice draws designs from far beyond the models' range of validity.
type dice struct {
	*rand.Rand
	// unit is the length that stands for 1 mm; frequencies go inversely.
	unit float64
}

func (d dice) between(low, high float64) float64 { return low * math.Pow(high/low, d.Float64()) }

func (d dice) list(count int, low, high float64) []float64 {
	values := make([]float64, count)
	for i := range values {
		values[i] = d.between(low, high)
	}
	return values
}

func (d dice) board() board {
	b := board{DesignGHz: d.between(0.1, 100) / d.unit, Permittivity: max(1, d.between(0.8, 30)), Z0Ohm: d.between(25, 100)}
	b.HeightMM = b.halfWaveMM() * d.between(0.002, 0.3)
	if d.IntN(2) == 0 {
		b.LossTangent = d.between(1e-5, 0.1)
		b.ConductivitySPerM = d.between(1e5, 6e7) / d.unit
		b.MetalThicknessMM = b.HeightMM / 30
	}
	for ratio := 0.05; ratio < 3; ratio *= 1.11 {
		b.FrequencyGHz = append(b.FrequencyGHz, b.DesignGHz*ratio)
	}
	return b
}

func (d dice) dualFeed() dualFeedInputs {
	in := dualFeedInputs{board: d.board(), ThetaRad: d.list(4, 0.5, 7), ZOhm: d.list(4, 30, 150), Lines: []string{"ideal", "microstrip"}[d.IntN(2)]}
	if d.IntN(3) == 0 {
		in.LoadOhm = new(d.between(1, 1e4))
	}
	return in
}

// randomModels each evaluate one random design.
var randomModels = map[string]func(*testing.T, dice) (matchOutputs, sdk.Drawing, error){
	"rectangular": func(t *testing.T, d dice) (matchOutputs, sdk.Drawing, error) {
		in := rectangularInputs{board: d.board(), Method: methods[d.IntN(2)], Feed: []string{"probe", "inset"}[d.IntN(2)]}
		half := in.halfWaveMM()
		in.LengthMM = new(half * d.between(0.3, 2))
		in.WidthMM = new(half * d.between(0.2, 2.5))
		in.ProbeDiameterMM = half * d.between(0.001, 0.1)
		in.FeedMM = new(*in.LengthMM / 2 * min(1, 1.1*d.Float64()))
		out, err := evaluateRectangular(t.Context(), in, &sdk.Call{})
		return out.matchOutputs, out.Drawing, err
	},
	"offset": func(t *testing.T, d dice) (matchOutputs, sdk.Drawing, error) {
		in := offsetFedInputs{board: d.board(), LineOhm: new(d.between(30, 150)), LineRad: new(d.between(0.01, 7))}
		in.LengthMM, in.WidthMM = in.halfWaveMM()*d.between(0.3, 2), in.halfWaveMM()*d.between(0.3, 2)
		in.OffsetMM = in.LengthMM * d.Float64()
		out, err := evaluateOffsetFed(t.Context(), in, &sdk.Call{})
		return out.matchOutputs, out.Drawing, err
	},
	"dual": func(t *testing.T, d dice) (matchOutputs, sdk.Drawing, error) {
		out, err := evaluateDualFeed(t.Context(), d.dualFeed(), &sdk.Call{})
		return out.matchOutputs, out.Drawing, err
	},
	"array": func(t *testing.T, d dice) (matchOutputs, sdk.Drawing, error) {
		in := sequentialInputs{dualFeedInputs: d.dualFeed(), FeedThetaRad: d.list(7, 0.1, 7), FeedZOhm: d.list(7, 30, 150)}
		out, err := evaluateSequential(t.Context(), in, &sdk.Call{})
		return out.matchOutputs, out.Drawing, err
	},
	"cross": func(t *testing.T, d dice) (matchOutputs, sdk.Drawing, error) {
		in := crossSlotInputs{board: d.board(), Method: methods[d.IntN(2)], FeedPermittivity: new(d.between(1, 13))}
		half := in.halfWaveMM()
		in.LengthMM = half * d.between(0.3, 2)
		in.WidthMM = half * d.between(0.3, 2)
		in.StubMM = half * d.between(0.05, 2)
		in.SlotLengthMM = min(in.LengthMM, in.WidthMM) * d.between(0.05, 1)
		in.SlotWidthMM = in.SlotLengthMM * d.between(0.005, 0.5)
		in.FeedHeightMM = new(in.HeightMM * d.between(0.1, 2))
		out, err := evaluateCrossSlot(t.Context(), in, &sdk.Call{})
		return out.matchOutputs, out.Drawing, err
	},
}

func TestEveryModelIsPassive(t *testing.T) {
	const designs = 400
	for name, model := range randomModels {
		built := 0
		for seed := range uint64(designs) {
			out, drawing, err := model(t, dice{rand.New(rand.NewPCG(seed, 7)), 1})
			if _, invalid := errors.AsType[*sdk.InvalidError](err); invalid {
				continue
			}
			if err != nil {
				t.Fatalf("%s, seed %d: %v", name, seed, err)
			}
			built++
			for i, f := range out.FrequencyGHz {
				if !(out.S11Mag[i] <= 1+1e-12 && out.ZinReOhm[i] >= -1e-12*math.Abs(out.ZinImOhm[i])) {
					t.Fatalf("%s, seed %d, %g GHz: |S11| = %g, R = %g Ω", name, seed, f, out.S11Mag[i], out.ZinReOhm[i])
				}
			}
			for _, s := range drawing.Shapes {
				if size := area(s); !(size > 0) || math.IsInf(size, 0) {
					t.Fatalf("%s, seed %d: a shape on layer %s has area %g", name, seed, s.Layer, size)
				}
			}
		}
		if built < designs/2 {
			t.Errorf("%s: only %d of %d designs could be built", name, built, designs)
		}
	}
}

// Maxwell's equations have no scale, so this finds any slip of units.
func TestAScaleModelBehavesAlike(t *testing.T) {
	for name, model := range randomModels {
		for seed := range uint64(20) {
			full, _, err := model(t, dice{rand.New(rand.NewPCG(seed, 8)), 1})
			scaled, _, scaledErr := model(t, dice{rand.New(rand.NewPCG(seed, 8)), 7})
			if (err == nil) != (scaledErr == nil) {
				t.Fatalf("%s, seed %d: %v, but scaled: %v", name, seed, err, scaledErr)
			}
			for i := range full.S11Re {
				within(t, name+" S11", math.Hypot(scaled.S11Re[i]-full.S11Re[i], scaled.S11Im[i]-full.S11Im[i]), 0, 1e-6)
			}
		}
	}
}

func TestDrawnLinesHaveTheirLengths(t *testing.T) {
	out := run(t, evaluateDualFeed, printedDualFeed())
	for i, line := range []int{1, 0, 2, 3} {
		within(t, "length", area(out.Drawing.Shapes[1+i])/out.LineWidthMM[line], out.LineLengthMM[line], 1e-9)
	}
}

// area is positive for an anticlockwise outline.
func area(s sdk.Shape) float64 {
	twice := 0.0
	for i := range s.XMM {
		next := (i + 1) % len(s.XMM)
		twice += s.XMM[i]*s.YMM[next] - s.XMM[next]*s.YMM[i]
	}
	return twice / 2
}
