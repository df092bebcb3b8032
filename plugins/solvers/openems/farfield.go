package openems

import (
	"context"
	"fmt"
	"math"

	"github.com/antflow/antflow/internal/nearfar"
	"github.com/antflow/antflow/internal/sweep"
	"github.com/antflow/antflow/plugins/sdk"
)

// farField has an entry in each list for each of far_field_ghz.
type farField struct {
	GainDBi         []float64    `antflow:"gain_dbi" help:"Peak gain, at each of far_field_ghz."`
	RealizedGainDBi []float64    `antflow:"realized_gain_dbi" help:"Peak gain less the loss by mismatch, at each of far_field_ghz."`
	DirectivityDBi  []float64    `antflow:"directivity_dbi" help:"Peak directivity, at each of far_field_ghz."`
	Efficiency      []float64    `antflow:"efficiency" help:"Radiated over accepted power, from 0 to 1, at each of far_field_ghz."`
	PeakThetaDeg    []float64    `antflow:"peak_theta_deg" help:"The peak's angle from +z, at each of far_field_ghz."`
	PeakPhiDeg      []float64    `antflow:"peak_phi_deg" help:"The peak's angle from +x towards +y, at each of far_field_ghz."`
	ForwardGainDBi  []float64    `antflow:"forward_gain_dbi" help:"Gain in the forward direction, at each of far_field_ghz."`
	FrontToBackDB   []float64    `antflow:"front_to_back_db" help:"Forward gain over that in the opposite direction, at each of far_field_ghz."`
	AxialRatioDB    []float64    `antflow:"axial_ratio_db" help:"Axial ratio in the forward direction, at most 60, at each of far_field_ghz."`
	Handedness      []string     `antflow:"handedness" help:"right, left or linear (an axial ratio over 30 dB) in the forward direction, at each of far_field_ghz."`
	RHCPGainDBic    []float64    `antflow:"rhcp_gain_dbic" unit:"dBic" help:"Right-hand circular gain in the forward direction, at each of far_field_ghz."`
	LHCPGainDBic    []float64    `antflow:"lhcp_gain_dbic" unit:"dBic" help:"Left-hand circular gain in the forward direction, at each of far_field_ghz."`
	Pattern         *sdk.Pattern `antflow:"pattern" help:"Gain in the xz and yz planes, from +z: at each of up to three far-field frequencies, or else at the middle one."`
	CircularPattern *sdk.Pattern `antflow:"circular_pattern" help:"Gain of each hand in those planes, at the best axial ratio if it is under 10 dB."`
	GainPlot        *sdk.Plot    `antflow:"gain_plot" help:"Gain against frequency, with over three far-field frequencies."`
	AxialRatioPlot  *sdk.Plot    `antflow:"axial_ratio_plot" help:"Axial ratio against frequency, with over three far-field frequencies and a circular pattern."`
}

const (
	maxAxialRatioDB      = 60
	linearAxialRatioDB   = 30
	circularAxialRatioDB = 10
	fewFrequencies       = 3
	// An efficiency over 1 by more than this is not the error of the mesh.
	efficiencySlack = 0.05
	degree          = math.Pi / 180
)

func powerDB(ratio float64) float64 { return sweep.DB(math.Sqrt(ratio)) }

// A radiator is the far field at one frequency.
type radiator struct {
	*nearfar.Source
	frequencyGHz float64
	// isotropic is the intensity that has a gain of 1.
	isotropic float64
}

func (j *job) farField(ctx context.Context, call *sdk.Call, feed terminal) (out farField, err error) {
	if len(j.FarFieldGHz) == 0 {
		return out, nil
	}
	sourceAt, err := j.openFaces(call.Dir)
	if err != nil {
		return out, err
	}
	out.Pattern = &sdk.Pattern{Unit: "dBi"}
	bestAxialRatio := float64(circularAxialRatioDB)
	for k, wave := range feed.waves(j.FarFieldGHz, math.Inf(1)) {
		if err := ctx.Err(); err != nil {
			return out, err
		}
		r := radiator{frequencyGHz: j.FarFieldGHz[k]}
		if r.Source, err = sourceAt(k); err != nil {
			return out, err
		}
		sphere := r.Sphere()
		if sphere.Power == 0 {
			return out, fmt.Errorf("%s recorded no field at %g GHz", program, r.frequencyGHz)
		}
		// No antenna radiates more than it accepts. Where little is accepted,
		// that is a small difference of two waves, and the less certain figure.
		accepted := max(wave.acceptedPower(), sphere.Power)
		if wave.acceptedPower() < accepted*(1-efficiencySlack) {
			call.Warn("at %g GHz more power is radiated than accepted, so gain and efficiency are uncertain; use a finer mesh or a lower convergence", r.frequencyGHz)
		}
		r.isotropic = accepted / (4 * math.Pi)
		out.addSphere(sphere, accepted, wave.offeredPower())
		out.addForward(r, j.ThetaDeg*degree, j.PhiDeg*degree)
		if n := len(j.FarFieldGHz); n <= fewFrequencies || k == n/2 {
			out.Pattern.Cuts = append(out.Pattern.Cuts, r.cuts("", nearfar.Field.Intensity)...)
		}
		if out.AxialRatioDB[k] < bestAxialRatio {
			bestAxialRatio = out.AxialRatioDB[k]
			out.CircularPattern = &sdk.Pattern{Unit: "dBic", Cuts: append(
				r.cuts("RHCP, ", func(f nearfar.Field) float64 { right, _ := f.Circular(); return right }),
				r.cuts("LHCP, ", func(f nearfar.Field) float64 { _, left := f.Circular(); return left })...)}
		}
	}
	if len(j.FarFieldGHz) > fewFrequencies {
		out.addPlots(append([]float64{}, j.FarFieldGHz...))
	}
	return out, nil
}

// openFaces returns a function that gives the source at the k-th frequency.
func (j *job) openFaces(dir string) (func(k int) (*nearfar.Source, error), error) {
	var faces [6]nearfar.Face
	var electric, magnetic [6]dump
	for i, block := range j.faces() {
		faces[i] = nearfar.Face{Axis: i / 2, Outward: float64(2*(i%2) - 1)}
		for axis, lines := range j.mesh.Lines {
			for _, mm := range lines[block.Lo[axis] : block.Hi[axis]+1] {
				faces[i].Lines[axis] = append(faces[i].Lines[axis], mm/1000)
			}
		}
		var err error
		if electric[i], err = openDump(dir, fmt.Sprint("e", i), block); err != nil {
			return nil, err
		}
		if magnetic[i], err = openDump(dir, fmt.Sprint("h", i), block); err != nil {
			return nil, err
		}
	}
	return func(k int) (_ *nearfar.Source, err error) {
		for i := range faces {
			if faces[i].E, err = electric[i].field(k); err != nil {
				return nil, err
			}
			if faces[i].H, err = magnetic[i].field(k); err != nil {
				return nil, err
			}
		}
		return nearfar.New(faces[:], j.FarFieldGHz[k]*1e9), nil
	}, nil
}

func (out *farField) addSphere(sphere nearfar.Sphere, accepted, offered float64) {
	peak := 4 * math.Pi * sphere.Peak
	out.GainDBi = append(out.GainDBi, powerDB(peak/accepted))
	out.RealizedGainDBi = append(out.RealizedGainDBi, powerDB(peak/max(offered, accepted)))
	out.DirectivityDBi = append(out.DirectivityDBi, powerDB(peak/sphere.Power))
	out.Efficiency = append(out.Efficiency, sphere.Power/accepted)
	out.PeakThetaDeg = append(out.PeakThetaDeg, sphere.Theta/degree)
	out.PeakPhiDeg = append(out.PeakPhiDeg, sphere.Phi/degree)
}

func (out *farField) addForward(r radiator, theta, phi float64) {
	right, left := r.At(theta, phi).Circular()
	forward := powerDB((right + left) / r.isotropic)
	out.ForwardGainDBi = append(out.ForwardGainDBi, forward)
	out.FrontToBackDB = append(out.FrontToBackDB, forward-powerDB(r.At(math.Pi-theta, phi+math.Pi).Intensity()/r.isotropic))
	out.RHCPGainDBic = append(out.RHCPGainDBic, powerDB(right/r.isotropic))
	out.LHCPGainDBic = append(out.LHCPGainDBic, powerDB(left/r.isotropic))

	axialRatio, hand := float64(maxAxialRatioDB), "linear"
	if minor := math.Abs(math.Sqrt(right) - math.Sqrt(left)); minor > 0 {
		axialRatio = min(axialRatio, sweep.DB((math.Sqrt(right)+math.Sqrt(left))/minor))
	}
	if axialRatio <= linearAxialRatioDB {
		hand = map[bool]string{true: "right", false: "left"}[right > left]
	}
	out.AxialRatioDB, out.Handedness = append(out.AxialRatioDB, axialRatio), append(out.Handedness, hand)
}

func (r radiator) cuts(prefix string, intensity func(nearfar.Field) float64) []sdk.Cut {
	var cuts []sdk.Cut
	for i, plane := range []string{"xz", "yz"} {
		cut := sdk.Cut{Name: fmt.Sprintf("%s%s, %.5g GHz", prefix, plane, r.frequencyGHz)}
		for angle := -180.0; angle <= 180; angle += 2 {
			cut.AngleDeg = append(cut.AngleDeg, angle)
			cut.LevelDB = append(cut.LevelDB, powerDB(intensity(r.At(angle*degree, float64(i)*math.Pi/2))/r.isotropic))
		}
		cuts = append(cuts, cut)
	}
	return cuts
}

func (out *farField) addPlots(frequenciesGHz []float64) {
	out.GainPlot = &sdk.Plot{Title: "Gain", XLabel: "Frequency (GHz)", YLabel: "Gain (dBi)", Series: []sdk.Series{
		{Name: "peak", X: frequenciesGHz, Y: out.GainDBi},
		{Name: "peak, realized", X: frequenciesGHz, Y: out.RealizedGainDBi},
		{Name: "forward", Style: "dashed", X: frequenciesGHz, Y: out.ForwardGainDBi},
	}}
	if out.CircularPattern != nil {
		out.AxialRatioPlot = &sdk.Plot{Title: "Axial ratio", XLabel: "Frequency (GHz)", YLabel: "Axial ratio (dB)", Series: []sdk.Series{
			{Name: "forward", X: frequenciesGHz, Y: out.AxialRatioDB},
		}}
	}
}
