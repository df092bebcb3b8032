package functions

import "github.com/antflow/antflow/engine/expr"

var sweeps = []expr.Function{}
