package annealing

import (
	"math"
	"math/rand/v2"
)

// The model's constants, in units of the variance of a move's rise.
const (
	priorVariance = 0.3
	noiseVariance = 0.4
	// ageing and fading are how much certainty and effect each step of the walk
	// takes from what was learnt at the design before.
	ageing, fading = 0.1, 0.02
	// averaging is the weight of one rise in the running mean and deviation.
	averaging = 0.003
)

// beliefs estimate what changing each variable would cost. A cold walk rejects
// nearly every move, and those moves are not wasted: the rise of a move is
// modelled as the sum of its variables' effects, by a diagonal Kalman filter.
type beliefs struct {
	effect, variance []float64
	// mean and deviation are those of recent rises.
	mean, deviation float64
	observed        float64
}

func newBeliefs(variables int) *beliefs {
	b := &beliefs{effect: make([]float64, variables), variance: make([]float64, variables)}
	for i := range b.variance {
		b.variance[i] = priorVariance
	}
	return b
}

// guess draws a plausible effect of variable i (Thompson sampling).
func (b *beliefs) guess(rng *rand.Rand, i int) float64 {
	return b.effect[i] + math.Sqrt(b.variance[i])*rng.NormFloat64()
}

// learn takes in that changing these variables raised the merit by rise.
func (b *beliefs) learn(changed []int, rise float64) {
	// A surprise is in deviations. A design with no values is the greatest.
	const greatest = 3.0
	surprise := greatest
	if !math.IsInf(rise, 1) {
		if b.deviation == 0 {
			if rise == 0 {
				return
			}
			b.deviation = math.Abs(rise)
		}
		b.observed++
		weight := max(averaging, 1/(b.observed+1))
		surprise = max(-greatest, min(greatest, (rise-b.mean)/b.deviation))
		b.mean += weight * surprise * b.deviation
		b.deviation *= 1 + weight*(math.Abs(surprise)*math.Sqrt(math.Pi/2)-1)
	}
	total := noiseVariance
	for _, i := range changed {
		surprise -= b.effect[i]
		total += b.variance[i]
	}
	for _, i := range changed {
		gain := b.variance[i] / total
		b.effect[i] += gain * surprise
		b.variance[i] *= 1 - gain
	}
}

// moved ages the beliefs after a step that changed these variables.
func (b *beliefs) moved(changed []int) {
	for i := range b.effect {
		b.effect[i] *= 1 - fading
		b.variance[i] += ageing * (priorVariance - b.variance[i])
	}
	for _, i := range changed {
		b.effect[i], b.variance[i] = 0, priorVariance
	}
}
