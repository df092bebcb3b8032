package auto

import "github.com/antflow/antflow/plugins/optimizers/internal/differential"

// evolutions is the tactic of differential evolution, which crosses a rugged
// landscape that traps CMA-ES.
func evolutions(l *lane) error {
	free := newView(l.whole, shape{})
	settings := differential.Settings{Population: max(50, l.whole.Parallel), Strategy: "adaptive", Scale: 0.5, Crossover: 0.5}
	for {
		first := free.space.Latin(l.rng, settings.Population)
		if err := differential.Evolve(l.ctx, l.through(free), free.space, l.rng, first, settings); err != nil {
			return err
		}
		l.endAttempt()
	}
}
