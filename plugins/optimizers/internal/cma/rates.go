package cma

import (
	"math"

	"gonum.org/v1/gonum/floats"
)

// rates are the constants of Hansen (2016), table 1, but for twice the rank-mu
// rate: the worst of several lobes is a sharp ridge, on which the step size
// collapses unless the covariance keeps up.
type rates struct {
	// weights has one entry a rank: the parents' sum to 1, the rest are negative.
	weights []float64
	parents int
	// effective is the variance-effective number of parents.
	effective float64

	sigmaRate, damping, pathRate float64
	rankOne, rankMu              float64
	expectedLength               float64
	factorEvery                  int
}

// DefaultPopulation is the usual size of a generation for so many variables.
func DefaultPopulation(variables int) int { return 4 + int(3*math.Log(float64(max(1, variables)))) }

func newRates(variables, population int) rates {
	n := float64(variables)
	r := rates{weights: make([]float64, population), parents: population / 2}
	for i := range r.weights {
		r.weights[i] = math.Log(float64(population+1)/2) - math.Log(float64(i+1))
	}
	good, bad := r.weights[:r.parents], r.weights[r.parents:]
	floats.Scale(1/floats.Sum(good), good)
	floats.Scale(-1/floats.Sum(bad), bad)
	mu := 1 / floats.Dot(good, good)
	r.effective = mu
	r.sigmaRate = (mu + 2) / (n + mu + 5)
	r.damping = 1 + 2*max(0, math.Sqrt((mu-1)/(n+1))-1) + r.sigmaRate
	r.pathRate = (4 + mu/n) / (n + 4 + 2*mu/n)
	r.rankOne = 2 / ((n+1.3)*(n+1.3) + mu)
	r.rankMu = 4 * (0.25 + mu - 2 + 1/mu) / ((n+2)*(n+2) + mu)
	if variables > fullLimit {
		r.rankOne *= (n + 2) / 3
		r.rankMu *= (n + 2) / 3
	}
	r.rankMu = min(1-r.rankOne, r.rankMu)
	floats.Scale(min(
		1+r.rankOne/r.rankMu,
		1+2/floats.Dot(bad, bad)/(mu+2),
		(1-r.rankOne-r.rankMu)/(n*r.rankMu),
	), bad)
	r.expectedLength = math.Sqrt(n) * (1 - 1/(4*n) + 1/(21*n*n))
	r.factorEvery = max(1, int(1/(5*n*(r.rankOne+r.rankMu))))
	return r
}
