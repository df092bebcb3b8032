package nsga

import (
	"github.com/antflow/antflow/plugins/optimizers/internal/elitist"
	"github.com/antflow/antflow/plugins/optimizers/internal/search"
	"github.com/antflow/antflow/plugins/sdk"
)

var nsga2 = sdk.Optimizer[elitist.Options]{
	Info: sdk.Info{
		Name:    "nsga2",
		Version: "1.0.0",
		Help: "Elitist non-dominated sorting genetic algorithm.\n\n" +
			"NSGA-II of Deb et al. (2002), with constrained domination and crowding distance.",
	},
	Handles: search.SeveralObjectives(),
	Search:  elitist.Search,
}
