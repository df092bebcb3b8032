package patch

import (
	"math"
	"math/cmplx"
	"reflect"
	"slices"

	"github.com/antflow/antflow/internal/maths"
	"github.com/antflow/antflow/internal/polarization"
	"github.com/antflow/antflow/internal/rectpatch"
	"github.com/antflow/antflow/internal/sweep"
	"github.com/antflow/antflow/plugins/internal/oneport"
	"github.com/antflow/antflow/plugins/sdk"
)

// response is an antenna at one frequency.
type response struct {
	zinOhm complex128
	// broadside is the far field, up to a factor.
	broadside polarization.Wave
}

// antenna gives the response at any frequency.
type antenna func(frequencyGHz float64) response

// matchOutputs is what every model says of its feed. The design_ outputs cost one
// frequency; the others cost the sweep.
type matchOutputs struct {
	DesignS11DB    float64 `antflow:"design_s11_db" limit:"reflection@design_ghz" help:"S11 at the design frequency."`
	DesignS11Mag   float64 `antflow:"design_s11_mag" help:"|Γ| at the design frequency."`
	DesignVSWR     float64 `antflow:"design_vswr" help:"Standing-wave ratio at the design frequency."`
	DesignZinReOhm float64 `antflow:"design_zin_re_ohm" help:"Input resistance at the design frequency."`
	DesignZinImOhm float64 `antflow:"design_zin_im_ohm" help:"Input reactance at the design frequency."`
	oneport.Outputs
}

// circularOutputs adds the polarisation at broadside.
type circularOutputs struct {
	matchOutputs
	DesignAxialRatioDB float64 `antflow:"design_axial_ratio_db" limit:"polarization@design_ghz" help:"Axial ratio at the design frequency; 100 for a linear wave."`
	RightOverLeftDB    float64 `antflow:"right_over_left_db" help:"Right-hand over left-hand field at the design frequency: require > 0 for RHCP, < 0 for LHCP."`
	Hand               string  `antflow:"hand" help:"\"right\", \"left\" or \"linear\", at the design frequency."`
	axialSweep
}

type axialSweep struct {
	AxialRatioDB           []float64 `antflow:"axial_ratio_db" limit:"polarization" help:"Axial ratio at each frequency."`
	MinAxialRatioDB        float64   `antflow:"min_axial_ratio_db" help:"Lowest axial ratio within the sweep, found between its points."`
	BestAxialRatioGHz      float64   `antflow:"best_axial_ratio_ghz" help:"Where the axial ratio is lowest; it may be an end of the sweep."`
	AxialRatioBandwidthGHz float64   `antflow:"axial_ratio_bandwidth_ghz" help:"Width of the 3 dB band that holds the design frequency, or else the lowest axial ratio; 0 if there is none."`
	Polarization           sdk.Plot  `antflow:"polarization" help:"Axial ratio against frequency."`
}

// modeOutputs describes the mode that resonates along the length.
type modeOutputs struct {
	NaturalGHz     float64 `antflow:"natural_ghz" help:"Natural frequency of TM10, without the feed."`
	Q              float64 `antflow:"q" help:"Total Q of TM10 at the design frequency."`
	QRadiation     float64 `antflow:"q_radiation" help:"Q of the space wave alone."`
	QSurfaceWave   float64 `antflow:"q_surface_wave" help:"Q of the surface wave alone; 1e12 where there is none."`
	QConductor     float64 `antflow:"q_conductor" help:"Q of the metal alone; 1e12 for a perfect conductor."`
	QDielectric    float64 `antflow:"q_dielectric" help:"Q of the dielectric alone; 1e12 for a lossless one."`
	Efficiency     float64 `antflow:"efficiency" help:"Share of the patch's power that goes into the space wave."`
	DirectivityDBi float64 `antflow:"directivity_dbi" help:"Directivity of one patch at broadside, over an infinite ground."`
}

const (
	circularDB = 3.0
	// plotTopDB keeps the useful part of an axial-ratio plot readable.
	plotTopDB = 20.0
	losslessQ = 1e12
)

var (
	matchSweepNames = outputNames[oneport.Outputs]()
	axialSweepNames = outputNames[axialSweep]()
	modeNames       = outputNames[modeOutputs]()
)

// outputNames lists the outputs of a struct that embeds no other.
func outputNames[T any]() []string {
	var names []string
	for field := range reflect.TypeFor[T]().Fields() {
		names = append(names, field.Tag.Get("antflow"))
	}
	return names
}

func (a antenna) over(frequencyGHz []float64) []response {
	responses := make([]response, len(frequencyGHz))
	for i, f := range frequencyGHz {
		responses[i] = a(f)
	}
	return responses
}

func matchAt(design response, z0Ohm float64) matchOutputs {
	magnitude := cmplx.Abs(sweep.Reflection(design.zinOhm, z0Ohm))
	return matchOutputs{
		DesignS11DB: maths.DB(magnitude), DesignS11Mag: magnitude, DesignVSWR: sweep.VSWR(magnitude),
		DesignZinReOhm: real(design.zinOhm), DesignZinImOhm: imag(design.zinOhm),
	}
}

func (out *matchOutputs) addSweep(call *sdk.Call, frequencyGHz []float64, responses []response, z0Ohm float64) {
	zin := make([]complex128, len(responses))
	for i, r := range responses {
		zin[i] = r.zinOhm
	}
	out.Outputs = oneport.FromImpedance(call, frequencyGHz, zin, z0Ohm)
	if out.BandwidthGHz > 0 {
		band := sweep.Curve{X: frequencyGHz, Y: out.S11DB}.BandAround(out.ResonanceGHz, sweep.MatchedDB)
		warnIfCut(call, "bandwidth_ghz", band, frequencyGHz)
	}
}

// circular measures an antenna whose response at the design frequency is known.
func circular(call *sdk.Call, b board, reach float64, design response, a antenna) circularOutputs {
	out := circularOutputs{
		matchOutputs:       matchAt(design, b.Z0Ohm),
		DesignAxialRatioDB: design.broadside.AxialRatioDB(),
		RightOverLeftDB:    design.broadside.RightOverLeftDB(),
	}
	if call.Wants("hand") {
		out.Hand = design.broadside.Hand()
	}
	wantsAxial := call.Wants(axialSweepNames...)
	if !wantsAxial && !call.Wants(matchSweepNames...) {
		return out
	}
	frequencies := b.sweepGHz(reach)
	responses := a.over(frequencies)
	out.addSweep(call, frequencies, responses, b.Z0Ohm)
	if wantsAxial {
		out.axialSweep = sweepAxialRatio(call, b.DesignGHz, frequencies, responses, a)
	}
	return out
}

func sweepAxialRatio(call *sdk.Call, designGHz float64, frequencyGHz []float64, responses []response, a antenna) axialSweep {
	levels, plotted := make([]float64, len(responses)), make([]float64, len(responses))
	for i, r := range responses {
		levels[i] = r.broadside.AxialRatioDB()
		plotted[i] = min(levels[i], plotTopDB)
	}
	level := func(f float64) float64 { return a(f).broadside.AxialRatioDB() }
	lowest := slices.Index(levels, slices.Min(levels))
	out := axialSweep{AxialRatioDB: levels, Polarization: sdk.Plot{
		Title: "Axial ratio at broadside", XLabel: "Frequency (GHz)", YLabel: "Axial ratio (dB), cut off at 20",
		Series: []sdk.Series{{Name: "Axial ratio", X: slices.Clone(frequencyGHz), Y: plotted}},
	}}
	if lowest < 0 {
		// A NaN, which the engine takes for a failure.
		out.MinAxialRatioDB, out.BestAxialRatioGHz, out.AxialRatioBandwidthGHz = math.NaN(), math.NaN(), math.NaN()
		return out
	}
	out.BestAxialRatioGHz, out.MinAxialRatioDB = frequencyGHz[lowest], levels[lowest]
	between := minimum(level, frequencyGHz[max(lowest-1, 0)], frequencyGHz[min(lowest+1, len(levels)-1)])
	if refined := level(between); refined < out.MinAxialRatioDB {
		out.BestAxialRatioGHz, out.MinAxialRatioDB = between, refined
	}
	if out.MinAxialRatioDB < circularDB && call.Wants("axial_ratio_bandwidth_ghz") {
		// An array is also circular by chance, far from where it was meant to be.
		around := out.BestAxialRatioGHz
		if designGHz >= frequencyGHz[0] && designGHz <= frequencyGHz[len(levels)-1] && level(designGHz) < circularDB {
			around = designGHz
		}
		band := circularBand(level, sweep.Curve{X: frequencyGHz, Y: levels}, around)
		out.AxialRatioBandwidthGHz = band.Width()
		warnIfCut(call, "axial_ratio_bandwidth_ghz", band, frequencyGHz)
	}
	return out
}

// circularBand places the band's edges on the model itself, because a single
// feed's band may be narrower than the sweep's step.
func circularBand(level func(float64) float64, sampled sweep.Curve, aroundGHz float64) sweep.Band {
	edge := func(first, step int) float64 {
		inside := aroundGHz
		for i := first; i >= 0 && i < len(sampled.X); i += step {
			if sampled.Y[i] > circularDB {
				return boundary(func(f float64) bool { return level(f) <= circularDB }, inside, sampled.X[i])
			}
			inside = sampled.X[i]
		}
		return inside
	}
	next, _ := slices.BinarySearch(sampled.X, aroundGHz)
	return sweep.Band{From: edge(next-1, -1), To: edge(next, 1)}
}

func warnIfCut(call *sdk.Call, output string, band sweep.Band, frequencyGHz []float64) {
	if band.From <= frequencyGHz[0] || band.To >= frequencyGHz[len(frequencyGHz)-1] {
		call.Warn("the band reaches an end of the sweep, so %s is a lower limit; widen frequency_ghz", output)
	}
}

// resonator is either model of a patch.
type resonator interface {
	ResonanceGHz() float64
	Mode(frequencyGHz float64) (rectpatch.Edges, rectpatch.Losses)
}

func describeMode(call *sdk.Call, r resonator, frequencyGHz float64) modeOutputs {
	if !call.Wants(modeNames...) {
		return modeOutputs{}
	}
	edges, losses := r.Mode(frequencyGHz)
	q := func(loss float64) float64 { return min(1/loss, losslessQ) }
	return modeOutputs{
		NaturalGHz: r.ResonanceGHz(), Q: q(losses.Total()),
		QRadiation: q(losses.Radiation), QSurfaceWave: q(losses.SurfaceWave),
		QConductor: q(losses.Conductor), QDielectric: q(losses.Dielectric),
		Efficiency: losses.Efficiency(), DirectivityDBi: maths.PowerDB(edges.Directivity()),
	}
}

// boundary bisects between a point where a condition holds and one where it
// does not.
func boundary(holds func(float64) bool, inside, outside float64) float64 {
	for range 30 {
		if middle := (inside + outside) / 2; holds(middle) {
			inside = middle
		} else {
			outside = middle
		}
	}
	return inside
}

// minimum is a golden-section search.
func minimum(f func(float64) float64, from, to float64) float64 {
	left, right := to-(to-from)/math.Phi, from+(to-from)/math.Phi
	atLeft, atRight := f(left), f(right)
	for range 32 {
		if atLeft < atRight {
			to, right, atRight = right, left, atLeft
			left = to - (to-from)/math.Phi
			atLeft = f(left)
		} else {
			from, left, atLeft = left, right, atRight
			right = from + (to-from)/math.Phi
			atRight = f(right)
		}
	}
	return (from + to) / 2
}
