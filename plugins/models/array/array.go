// Package array models antenna arrays by pattern multiplication: an array
// factor times an element pattern, without mutual coupling.
package array

import "github.com/antflow/antflow/plugins/sdk"

// Types returns the types that this package offers.
func Types() []sdk.Type { return []sdk.Type{linearModel, planarModel, generalModel, ringModel} }
