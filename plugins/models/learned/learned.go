// Package learned holds the surrogates that are trained on a table: a neural
// network and a Gaussian process.
package learned

import "github.com/antflow/antflow/plugins/sdk"

// Types returns the types that this package offers.
func Types() []sdk.Type { return []sdk.Type{annType, gpType} }

// learner is what training makes. It sees scaled numbers only: features in
// [-1, 1], and targets with a mean of 0 and a deviation of 1.
type learner interface {
	// predictor returns a function for the use of one goroutine.
	predictor() predictor
}

// predictor writes a value for each target and, unless sigma is nil, its
// standard deviation.
type predictor func(features, values, sigma []float64)
