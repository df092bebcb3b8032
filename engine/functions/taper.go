package functions

import "github.com/antflow/antflow/engine/expr"

var tapers = []expr.Function{}
