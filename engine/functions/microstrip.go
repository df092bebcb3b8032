package functions

import "github.com/antflow/antflow/engine/expr"

var microstrips = []expr.Function{}
