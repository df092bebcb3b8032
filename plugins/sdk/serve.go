package sdk

// Type is an [Optimizer], a [Model], a [Solver] or a [Surrogate].
type Type interface{ info() Info }

func (i Info) info() Info { return i }

// Serve serves the types to antflow.
func Serve(types ...Type) {}
