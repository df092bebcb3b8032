package searchtest

import (
	"pgregory.net/rapid"

	"github.com/antflow/antflow/plugins/sdk"
)

// DrawProblem draws a problem of any shape, with one constraint, for a property
// test: every kind of variable, lists with ones, and bounds that are equal.
func DrawProblem(t *rapid.T) sdk.Problem {
	lists := rapid.SliceOfN(rapid.Custom(func(t *rapid.T) List {
		list := List{
			Kind:  rapid.SampledFrom([]sdk.Kind{sdk.Real, sdk.Integer, sdk.Bool, sdk.Choice}).Draw(t, "kind"),
			Count: rapid.IntRange(1, 40).Draw(t, "count"),
		}
		if list.Kind == sdk.Real || list.Kind == sdk.Integer {
			list.Min = float64(rapid.IntRange(-5, 5).Draw(t, "min"))
		}
		list.Max = list.Min + float64(rapid.IntRange(0, 9).Draw(t, "width"))
		if list.Kind == sdk.Bool {
			list.Ones = rapid.IntRange(0, list.Count).Draw(t, "ones")
		}
		return list
	}), 1, 4).Draw(t, "lists")
	return NewProblem(rapid.IntRange(1, 1500).Draw(t, "budget"), 1, rapid.Uint64().Draw(t, "seed"), lists...)
}
