package rectpatch

import (
	"math"

	"gonum.org/v1/gonum/integrate/quad"

	"github.com/antflow/antflow/internal/microstrip"
)

// Losses are the reciprocals of a mode's Qs.
type Losses struct{ Radiation, SurfaceWave, Conductor, Dielectric float64 }

// Total is the reciprocal of the mode's Q: its effective loss tangent.
func (l Losses) Total() float64 { return l.Radiation + l.SurfaceWave + l.Conductor + l.Dielectric }

// Efficiency is the share of the accepted power that is radiated into space.
func (l Losses) Efficiency() float64 { return l.Radiation / l.Total() }

// Edges is the pair of radiating edges of a mode, as slots in the ground.
type Edges struct {
	// SelfS and MutualS are the conductances of one edge and between the two.
	SelfS, MutualS float64

	k0, lengthMM, apartMM float64
}

var cosines, cosineWeights = func() (nodes, weights []float64) {
	nodes, weights = make([]float64, 12), make([]float64, 12)
	quad.Legendre{}.FixedLocations(nodes, weights, 0, 1)
	return nodes, weights
}()

// newEdges integrates the far field of two slots: Al-Jibouri (2005), equations
// 2.3.1 and 2.3.2. The weights are positive, so the mutual conductance never
// exceeds the self conductance and the pair is passive.
func newEdges(k0, lengthMM, apartMM float64) Edges {
	e := Edges{k0: k0, lengthMM: lengthMM, apartMM: apartMM}
	for i, cos := range cosines {
		field, sin2 := math.Sin(k0*lengthMM/2*cos)/cos, 1-cos*cos
		power := 2 / (math.Pi * eta) * cosineWeights[i] * field * field * sin2
		e.SelfS += power
		e.MutualS += power * math.J0(k0*apartMM*math.Sqrt(sin2))
	}
	return e
}

// Directivity is that at broadside, as a ratio.
func (e Edges) Directivity() float64 {
	size := e.k0 * e.lengthMM
	return 2 * size * size / (math.Pi * eta * (e.SelfS + e.MutualS))
}

// Field is the far field at an angle from broadside, relative to broadside.
func (e Edges) Field(angleRad float64) (ePlane, hPlane float64) {
	sin, cos := math.Sincos(angleRad)
	return math.Abs(math.Cos(e.k0 * e.apartMM / 2 * sin)), math.Abs(cos * sinc(e.k0*e.lengthMM/2*sin))
}

// losses completes a radiation loss with the others.
func losses(s microstrip.Substrate, k0, radiation float64) Losses {
	l := Losses{Radiation: radiation, SurfaceWave: radiation * surfaceOverSpace(s, k0), Dielectric: s.LossTangent}
	if s.ConductivitySPerM > 0 {
		skinDepthMM := math.Sqrt(2 / (k0 * eta * s.ConductivitySPerM * 1e-3))
		l.Conductor = skinDepthMM / s.HeightMM
	}
	return l
}

// surfaceOverSpace is the power in the surface wave over that radiated, for a
// dipole on a thin substrate: Jackson and Alexopoulos (1991).
func surfaceOverSpace(s microstrip.Substrate, k0 float64) float64 {
	trapped := 1 - 1/s.Permittivity
	return 0.75 * math.Pi * k0 * s.HeightMM * trapped * trapped * trapped / (trapped + 0.4/(s.Permittivity*s.Permittivity))
}

func sinc(x float64) float64 {
	if x == 0 {
		return 1
	}
	return math.Sin(x) / x
}
