package array

import (
	"cmp"
	"context"
	"errors"
	"math"
	"slices"

	"github.com/antflow/antflow/internal/maths"
	"github.com/antflow/antflow/internal/pattern"
	"github.com/antflow/antflow/internal/planar"
	"github.com/antflow/antflow/plugins/sdk"
)

const (
	maxElements   = 1 << 16
	maxDirections = 10000
)

// excitationInputs are those that planar_array and array share.
type excitationInputs struct {
	Amplitude sdk.Numbers `antflow:"amplitude" default:"1" help:"Field amplitude of each element, or one for all; 0 is off."`
	PhaseDeg  sdk.Numbers `antflow:"phase_deg" help:"Phase of each element, added to the steering phase."`
	PhaseBits int         `antflow:"phase_bits" min:"0" max:"24" help:"Bits of the phase shifters, to whose steps each element's whole phase is rounded; 0 is exact."`
	ScanDeg   [][]float64 `antflow:"scan_deg" min:"-90" max:"90" help:"The [azimuth, elevation] directions for which the array is phased; broadside alone if left out."`
	elementInput
}

type scanOutputs struct {
	PSLLDB               float64      `antflow:"psll_db" limit:"pattern" help:"The second-highest local maximum of the visible pattern, relative to the highest; the worst over the scan. -300 if there is none."`
	PSLLByScanDB         []float64    `antflow:"psll_by_scan_db" limit:"psll_over_scan" help:"The same for each scan direction."`
	HPBWAzDeg            float64      `antflow:"hpbw_az_deg" help:"Half-power width in azimuth, phased for broadside."`
	HPBWElDeg            float64      `antflow:"hpbw_el_deg" help:"Half-power width in elevation, phased for broadside."`
	DirectivityDBi       float64      `antflow:"directivity_dbi" help:"Directivity, phased for broadside. Isotropic elements radiate to both sides of the plane."`
	PeakAzDeg            []float64    `antflow:"peak_az_deg" help:"Azimuth of the beam's peak for each scan direction."`
	PeakElDeg            []float64    `antflow:"peak_el_deg" help:"Elevation of the beam's peak for each scan direction."`
	HPBWAzByScanDeg      []float64    `antflow:"hpbw_az_by_scan_deg" help:"Half-power width through the peak at constant elevation, for each scan direction."`
	HPBWElByScanDeg      []float64    `antflow:"hpbw_el_by_scan_deg" help:"Half-power width through the peak at constant azimuth, for each scan direction."`
	DirectivityByScanDBi []float64    `antflow:"directivity_by_scan_dbi" help:"Directivity for each scan direction: the gain of a lossless array."`
	Pattern              *sdk.Pattern `antflow:"pattern" help:"Azimuth and elevation cuts through the peak, at broadside and for the worst scan direction."`
	UVPattern            *sdk.Map     `antflow:"uv_pattern" help:"The whole pattern for the worst scan direction."`
	Layout               *sdk.Layout  `antflow:"layout" help:"Positions, amplitudes and phases, before steering."`
	PSLLOverScan         *sdk.Plot    `antflow:"psll_over_scan" help:"PSLL against the scan direction."`
	DirectivityOverScan  *sdk.Plot    `antflow:"directivity_over_scan" help:"Directivity against the scan direction."`
	HPBWOverScan         *sdk.Plot    `antflow:"hpbw_over_scan" help:"Half-power width in azimuth against the scan direction."`
}

// scanInputs are the inputs of planar_array or of array.
type scanInputs interface {
	// positionInputs names those that positions reads, the most telling first.
	positionInputs() []string
	positions() (xWl, yWl []float64, _ error)
	// aims may be called once positions has passed.
	aims() ([]planar.Direction, error)
	excitation() *excitationInputs
}

func (in *excitationInputs) excitation() *excitationInputs { return in }

func (in *excitationInputs) aims() ([]planar.Direction, error) {
	if len(in.ScanDeg) == 0 {
		return []planar.Direction{{}}, nil
	}
	return directions("scan_deg", in.ScanDeg, planar.Towards)
}

func directions(input string, pairs [][]float64, convert func(a, b float64) planar.Direction) ([]planar.Direction, error) {
	if len(pairs) > maxDirections {
		return nil, sdk.BadInput(input, "has %d directions; the limit is %d", len(pairs), maxDirections)
	}
	aims := make([]planar.Direction, len(pairs))
	for i, pair := range pairs {
		if len(pair) != 2 || math.IsNaN(pair[0]+pair[1]) {
			return nil, sdk.BadInput(input, "has %v at index %d; each item is a pair of numbers, as in [[0, 0], [30, -15]]", pair, i)
		}
		aims[i] = convert(pair[0], pair[1])
	}
	return aims, nil
}

func tooManyElements(input string, n int) error {
	return sdk.BadInput(input, "makes %d elements; the limit is %d", n, maxElements)
}

// checkEach vets a list that has a value for each of n elements, or one for all.
func checkEach(input string, values []float64, n int) error {
	if len(values) > 1 && len(values) != n {
		return sdk.BadInput(input, "has %d values for %d elements; give one for each", len(values), n)
	}
	return checkFilled(input, values)
}

// checkFilled refuses the empty cells that a table's column may have.
func checkFilled(input string, values []float64) error {
	for i, v := range values {
		if !maths.Finite(v) {
			return sdk.BadInput(input, "has no finite number at index %d", i)
		}
	}
	return nil
}

func (in *excitationInputs) checkLengths(n int) error {
	return cmp.Or(checkEach("amplitude", in.Amplitude, n), checkEach("phase_deg", in.PhaseDeg, n))
}

func checkScan(in scanInputs, setup sdk.Setup) error {
	if err := in.excitation().checkElement(); err != nil || setup.Varies(in.positionInputs()...) {
		return err
	}
	w := scanWorker{}
	if err := w.build(in); err != nil {
		return err
	}
	return in.excitation().checkLengths(len(w.x))
}

// With quantised phases each direction has its own array. They are kept between
// designs if together they have no more elements and grid nodes than these.
const (
	maxKeptElements = 1 << 15
	maxKeptNodes    = 1 << 21
)

// A scanWorker keeps what does not vary between designs.
type scanWorker struct {
	setup   sdk.Setup
	last    lastElement
	element *planar.Element
	x, y    []float64
	aims    []planar.Direction
	// steered serves every aim, unless the phases are quantised: then each has
	// its own in quantised.
	steered, broadside *planar.Array
	quantised          []*planar.Array

	in                  *excitationInputs
	amplitude, phaseDeg []float64
}

// build makes the arrays, unless they are those of the last design.
func (w *scanWorker) build(in scanInputs) error {
	changed, err := w.last.update(in.excitation().Element, w.setup)
	if err != nil {
		return err
	}
	if changed {
		w.element, w.steered = planar.NewElement(w.last.pattern), nil
	}
	x, y, err := in.positions()
	if err != nil {
		return err
	}
	aims, err := in.aims()
	if err != nil || w.steered != nil && slices.Equal(x, w.x) && slices.Equal(y, w.y) && slices.Equal(aims, w.aims) {
		return err
	}
	w.x, w.y, w.aims, w.steered = x, y, aims, nil
	w.quantised = make([]*planar.Array, len(w.aims))
	if w.broadside, err = planar.New(w.x, w.y, w.element, []planar.Direction{{}}); err == nil {
		w.steered, err = planar.New(w.x, w.y, w.element, w.aims)
	}
	if errors.Is(err, planar.ErrTooLarge) {
		return sdk.BadInput(in.positionInputs()[0], "the aperture, %g by %g wavelengths, is too large for this scan; "+
			"the limit is about 180 by 180 at broadside, 90 by 90 for the widest scan, less beyond 500 directions, and %d from corner to corner",
			slices.Max(w.x)-slices.Min(w.x), slices.Max(w.y)-slices.Min(w.y), planar.MaxExtentWl)
	}
	return err
}

func (w *scanWorker) evaluate(ctx context.Context, in scanInputs, call *sdk.Call) (out scanOutputs, err error) {
	if w.steered == nil || w.setup.Varies(in.positionInputs()...) || w.setup.Varies("element", "scan_deg", "phase_step_deg") {
		if err := w.build(in); err != nil {
			return out, err
		}
	}
	w.in = in.excitation()
	if err := w.in.checkLengths(len(w.x)); err != nil {
		return out, err
	}
	w.amplitude, w.phaseDeg = forEach(w.in.Amplitude, len(w.x)), forEach(w.in.PhaseDeg, len(w.x))
	if !slices.ContainsFunc(w.amplitude, func(a float64) bool { return a != 0 }) {
		return out, errNoField
	}
	for _, step := range [...]func(context.Context, *scanOutputs, *sdk.Call) error{w.addSideLobes, w.addBroadside, w.addBeams} {
		if err := step(ctx, &out, call); errors.Is(err, pattern.ErrNoField) {
			return out, errNoField
		} else if err != nil {
			return out, err
		}
	}
	w.addFigures(&out, call)
	return out, nil
}

var errNoField = sdk.Invalid("the array radiates nothing: its amplitudes are all zero, or cancel")

// forEach repeats a single value for each of n elements.
func forEach(values []float64, n int) []float64 {
	if len(values) == 1 {
		return slices.Repeat(values, n)
	}
	return values
}

// beamOf excites an array that has one aim, and returns its beam.
func (w *scanWorker) beamOf(a *planar.Array, aim planar.Direction, goal planar.Goal) (planar.Beam, error) {
	phases := w.phaseDeg
	if w.in.PhaseBits > 0 {
		// The array adds the exact steering phase, so it is given what differs from that.
		step := 360 / math.Exp2(float64(w.in.PhaseBits))
		phases = make([]float64, len(w.x))
		copy(phases, w.phaseDeg)
		for n, own := range phases {
			steering := -360 * (w.x[n]*aim.U + w.y[n]*aim.V)
			phases[n] = math.Round((own+steering)/step)*step - steering
		}
	}
	if err := a.Excite(w.amplitude, phases); err != nil {
		return planar.Beam{}, err
	}
	beams, err := a.Beams(goal)
	if err != nil {
		return planar.Beam{}, err
	}
	return beams[0], nil
}

// eachBeam visits the beam of each aim, with the array excited for it.
func (w *scanWorker) eachBeam(ctx context.Context, goal planar.Goal, visit func(*planar.Array, planar.Beam)) error {
	if w.in.PhaseBits == 0 {
		if err := w.steered.Excite(w.amplitude, w.phaseDeg); err != nil {
			return err
		}
		beams, err := w.steered.Beams(goal)
		for i := 0; i < len(beams) && ctx.Err() == nil; i++ {
			visit(w.steered, beams[i])
		}
		return cmp.Or(err, ctx.Err())
	}
	for i, aim := range w.aims {
		if err := ctx.Err(); err != nil {
			return err
		}
		a, err := w.arrayFor(i)
		if err != nil {
			return err
		}
		beam, err := w.beamOf(a, aim, goal)
		if err != nil {
			return err
		}
		visit(a, beam)
	}
	return nil
}

// arrayFor returns the array that has aim i alone.
func (w *scanWorker) arrayFor(i int) (*planar.Array, error) {
	if w.quantised[i] != nil {
		return w.quantised[i], nil
	}
	a, err := planar.New(w.x, w.y, w.element, w.aims[i:i+1])
	if err == nil && len(w.aims)*len(w.x) <= maxKeptElements && float64(len(w.aims))*a.Nodes() <= maxKeptNodes {
		w.quantised[i] = a
	}
	return a, err
}

func (w *scanWorker) addSideLobes(ctx context.Context, out *scanOutputs, call *sdk.Call) error {
	if !call.Wants("psll_db", "psll_by_scan_db", "psll_over_scan", "pattern", "uv_pattern") {
		return nil
	}
	var worst planar.Beam
	var worstArray *planar.Array
	err := w.eachBeam(ctx, planar.WorstLobe, func(a *planar.Array, b planar.Beam) {
		if worstArray == nil || b.Side.Power*worst.Peak.Power > worst.Side.Power*b.Peak.Power {
			worstArray, worst = a, b
		}
	})
	if err != nil {
		return err
	}
	out.PSLLDB = worst.SideLobeDB()
	if call.Wants("pattern") {
		out.Pattern = &sdk.Pattern{Unit: "dB"}
		if worst.Aim != (planar.Direction{}) {
			out.Pattern.Cuts = cutsThrough(worstArray, worst)
		}
	}
	if call.Wants("uv_pattern") {
		out.UVPattern = uvMap(worstArray, worst)
	}
	if !call.Wants("psll_by_scan_db", "psll_over_scan") {
		return nil
	}
	return w.eachBeam(ctx, planar.EveryLobe, func(_ *planar.Array, b planar.Beam) {
		level := b.SideLobeDB()
		// The two searches may differ in the last digits; their results must not.
		if level > out.PSLLDB-1e-6 && level < out.PSLLDB+1e-6 {
			level = out.PSLLDB
		}
		out.PSLLByScanDB = append(out.PSLLByScanDB, level)
	})
}

func (w *scanWorker) addBroadside(_ context.Context, out *scanOutputs, call *sdk.Call) error {
	if !call.Wants("hpbw_az_deg", "hpbw_el_deg", "directivity_dbi", "pattern") {
		return nil
	}
	beam, err := w.beamOf(w.broadside, planar.Direction{}, planar.Peaks)
	if err != nil {
		return err
	}
	if call.Wants("hpbw_az_deg", "hpbw_el_deg") {
		out.HPBWAzDeg, out.HPBWElDeg = w.broadside.Beamwidths(beam)
	}
	if call.Wants("directivity_dbi") {
		out.DirectivityDBi = w.broadside.DirectivityDB(beam)
	}
	if call.Wants("pattern") {
		out.Pattern.Cuts = append(cutsThrough(w.broadside, beam), out.Pattern.Cuts...)
	}
	return nil
}

func (w *scanWorker) addBeams(ctx context.Context, out *scanOutputs, call *sdk.Call) error {
	widths := call.Wants("hpbw_az_by_scan_deg", "hpbw_el_by_scan_deg", "hpbw_over_scan")
	directivity := call.Wants("directivity_by_scan_dbi", "directivity_over_scan")
	if !widths && !directivity && !call.Wants("peak_az_deg", "peak_el_deg") {
		return nil
	}
	return w.eachBeam(ctx, planar.Peaks, func(a *planar.Array, b planar.Beam) {
		az, el := b.Peak.Angles()
		out.PeakAzDeg, out.PeakElDeg = append(out.PeakAzDeg, az), append(out.PeakElDeg, el)
		if widths {
			az, el := a.Beamwidths(b)
			out.HPBWAzByScanDeg, out.HPBWElByScanDeg = append(out.HPBWAzByScanDeg, az), append(out.HPBWElByScanDeg, el)
		}
		if directivity {
			out.DirectivityByScanDBi = append(out.DirectivityByScanDBi, a.DirectivityDB(b))
		}
	})
}
