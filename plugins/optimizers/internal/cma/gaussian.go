package cma

import (
	"math"
	"math/rand/v2"

	"gonum.org/v1/gonum/floats"

	"github.com/antflow/antflow/plugins/optimizers/internal/search"
)

// fullLimit is the most variables whose correlations are learnt. Beyond it a
// full matrix costs more than a fast model, and more evaluations than a budget
// holds, so only the variances adapt (Ros and Hansen 2008).
const fullLimit = 128

// gaussian is the search distribution, mean + sigma*scale∘(factor·z), and its
// update. It follows Hansen's tutorial (2016), with the negative weights, and
// with a Cholesky factor for the square root (Krause et al. 2016).
type gaussian struct {
	rates
	mean  []float64
	sigma float64
	// scale is each coordinate's own deviation.
	scale []float64
	// covariance and factor are lower triangles; nil beyond fullLimit.
	covariance, factor [][]float64
	sigmaPath, path    []float64
	generation         int

	// normals and steps are the last sample, before and after the factor.
	normals, steps [][]float64
	meanNormal     []float64
	meanStep       []float64
	// byAxis and weighted hold the steps by coordinate, for the rank-mu update.
	byAxis   [][]float64
	weighted []float64
	active   []float64
}

func newGaussian(mean []float64, sigma float64, population int) *gaussian {
	n := len(mean)
	g := &gaussian{
		rates: newRates(n, population), mean: mean, sigma: sigma,
		scale: make([]float64, n), sigmaPath: make([]float64, n), path: make([]float64, n),
		normals: search.Matrix(population, n), meanNormal: make([]float64, n), meanStep: make([]float64, n),
		byAxis: search.Matrix(n, population), weighted: make([]float64, population), active: make([]float64, population),
	}
	floats.AddConst(1, g.scale)
	g.steps = g.normals
	if n <= fullLimit {
		g.steps = search.Matrix(population, n)
		g.covariance = search.Matrix(n, n)
		g.factor = search.Matrix(n, n)
		for i := range n {
			g.covariance[i][i], g.factor[i][i] = 1, 1
		}
	}
	return g
}

// sample draws member k of the generation into x.
func (g *gaussian) sample(rng *rand.Rand, k int, x []float64) {
	normal, step := g.normals[k], g.steps[k]
	for i := range normal {
		normal[i] = rng.NormFloat64()
	}
	for i, row := range g.factor {
		step[i] = floats.Dot(row[:i+1], normal[:i+1])
	}
	for i := range x {
		x[i] = g.mean[i] + g.deviation(i)*step[i]
	}
}

// deviation is the standard deviation of coordinate i.
func (g *gaussian) deviation(i int) float64 { return g.sigma * g.scale[i] }

// update moves the distribution towards the members that come first in order.
func (g *gaussian) update(order []int) {
	g.generation++
	clear(g.meanNormal)
	clear(g.meanStep)
	for rank, k := range order[:g.parents] {
		floats.AddScaled(g.meanNormal, g.weights[rank], g.normals[k])
		floats.AddScaled(g.meanStep, g.weights[rank], g.steps[k])
	}
	for i := range g.mean {
		g.mean[i] += g.deviation(i) * g.meanStep[i]
	}
	n := float64(len(g.mean))
	accumulate(g.sigmaPath, g.meanNormal, g.sigmaRate, g.effective)
	length := floats.Norm(g.sigmaPath, 2) / g.expectedLength
	// While sigma is far too small the path would stretch the covariance instead.
	if length/math.Sqrt(1-math.Pow(1-g.sigmaRate, 2*float64(g.generation))) < 1.4+2/(n+1) {
		accumulate(g.path, g.meanStep, g.pathRate, g.effective)
	} else {
		floats.Scale(1-g.pathRate, g.path)
	}
	g.sigma *= math.Exp(min(1, g.sigmaRate/g.damping*(length-1)))
	g.updateCovariance(order)
}

func accumulate(path, step []float64, rate, effective float64) {
	floats.Scale(1-rate, path)
	floats.AddScaled(path, math.Sqrt(rate*(2-rate)*effective), step)
}

func (g *gaussian) updateCovariance(order []int) {
	for rank, k := range order {
		g.active[rank] = g.rankMu * g.weights[rank]
		if g.weights[rank] < 0 {
			g.active[rank] *= float64(len(g.mean)) / floats.Dot(g.normals[k], g.normals[k])
		}
		for i, step := range g.steps[k] {
			g.byAxis[i][rank] = step
		}
	}
	keep := 1 - g.rankOne - g.rankMu*floats.Sum(g.weights)
	// The covariance is kept a correlation matrix: its diagonal goes to scale.
	stretch := g.meanStep
	for i, axis := range g.byAxis {
		floats.MulTo(g.weighted, g.active, axis)
		stretch[i] = math.Sqrt(max(0.1, keep+g.rankOne*g.path[i]*g.path[i]+floats.Dot(g.weighted, axis)))
		if g.covariance == nil {
			continue
		}
		row := g.covariance[i]
		for j := range i {
			sum := keep*row[j] + g.rankOne*g.path[i]*g.path[j] + floats.Dot(g.weighted, g.byAxis[j])
			row[j] = sum / (stretch[i] * stretch[j])
		}
	}
	floats.Mul(g.scale, stretch)
	floats.Div(g.path, stretch)
	largest := floats.Max(g.scale)
	floats.Scale(1/largest, g.scale)
	g.sigma *= largest
	if g.covariance != nil && g.generation%g.factorEvery == 0 {
		g.factorise()
	}
}

// factorise is Cholesky's method, in place and with a floor on each pivot: a
// matrix that rounding has made indefinite still gives a factor.
func (g *gaussian) factorise() {
	for i, row := range g.factor {
		for j := range i {
			row[j] = search.Clamp((g.covariance[i][j]-floats.Dot(row[:j], g.factor[j][:j]))/g.factor[j][j], -1, 1)
		}
		row[i] = math.Sqrt(max(1-floats.Dot(row[:i], row[:i]), 1e-15))
	}
}
