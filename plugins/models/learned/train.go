package learned

import (
	"context"
	"math"
	"math/rand/v2"
	"runtime"
	"slices"

	"golang.org/x/sync/errgroup"

	"github.com/antflow/antflow/plugins/sdk"
)

// training is what both surrogates are trained from.
type training struct {
	Data    sdk.Table  `antflow:"data,required,open" example:"{\"columns\":{\"x\":[0,1,2,3,4,5,6,7],\"y\":[0,1,4,9,16,25,36,49]}}" help:"A sample stage's table, or a data \"table\" block. Rows with an empty cell are skipped."`
	Inputs  []string   `antflow:"inputs,required" example:"[\"x\"]" help:"The columns to predict from. The name of a list stands for all its items; a column of text is a choice."`
	Outputs []string   `antflow:"outputs,required" example:"[\"y\"]" help:"The columns to predict."`
	Folds   int        `antflow:"folds" default:"5" min:"0" max:"100" help:"Folds of cross-validation; 0 for none."`
	Split   string     `antflow:"split" default:"interleaved" oneof:"interleaved,random" help:"How rows are dealt into folds. Interleaved puts row i, from 0, in fold i mod folds; on a grid, use random, or a fold may be a whole line of it."`
	Holdout float64    `antflow:"holdout" default:"0.2" min:"0" max:"0.9" help:"Share of the rows, drawn at random, on which a model trained without them is tested; 0 for none."`
	Test    *sdk.Table `antflow:"test,open" help:"A second table on which to test the final model, in place of holdout."`
}

type trained struct {
	Error     errorReport `antflow:"error" help:"Prediction error, in the outputs' own units."`
	Rows      int         `antflow:"rows" help:"Rows trained on."`
	Skipped   int         `antflow:"skipped" help:"Rows skipped for an empty cell."`
	Trained   sdk.File    `antflow:"trained" help:"The model, trained on all rows."`
	Fit       sdk.Plot    `antflow:"fit" help:"Predicted against true."`
	Histogram sdk.Plot    `antflow:"histogram" help:"Histogram of the errors."`
}

// check finds what mistakes it can before the run.
func (t training) check(m method, setup sdk.Setup) error {
	if err := t.checkSettings(m, setup); err != nil || len(setup.Varying) > 0 {
		return err
	}
	_, _, err := t.datasets(m)
	return err
}

// checkSettings needs no table, which may take hours to sample.
func (t training) checkSettings(m method, setup sdk.Setup) error {
	switch {
	case len(t.Inputs) == 0 && !setup.Varies("inputs"):
		return sdk.BadInput("inputs", "the list is empty; name at least one column")
	case len(t.Outputs) == 0 && !setup.Varies("outputs"):
		return sdk.BadInput("outputs", "the list is empty; name at least one column")
	case t.Folds == 1:
		return sdk.BadInput("folds", "one fold leaves nothing to train on; use 2 or more, or 0 for no cross-validation")
	}
	return m.vet()
}

// datasets returns the rows to train on, and the test table's or nil.
func (t training) datasets(m method) (d, test *dataset, err error) {
	d, err = newDataset(t.Data, t.Inputs, t.Outputs)
	if err != nil {
		return nil, nil, err
	}
	if err := m.admit(d); err != nil || t.Test == nil {
		return d, nil, err
	}
	test, err = readDataset(*t.Test, d.inputs, d.outputs, "test")
	if err == nil && len(test.features) == 0 {
		err = sdk.BadInput("test", "no row has every input and output; give a table with at least one")
	}
	return d, test, err
}

// method is a kind of surrogate with its settings.
type method interface {
	// vet refuses settings that suit no table.
	vet() error
	// admit refuses a dataset that is too large.
	admit(d *dataset) error
	learn(ctx context.Context, features, targets [][]float64, rng *rand.Rand) (learner, error)
}

// train makes one model from all rows, and one for each set of rows left out.
func (t training) train(ctx context.Context, m method, call *sdk.Call) (trained, error) {
	if err := t.checkSettings(m, sdk.Setup{}); err != nil {
		return trained{}, err
	}
	d, test, err := t.datasets(m)
	if err != nil {
		return trained{}, err
	}
	d.warn(call)
	holdout, folds := t.leaveOut(d, rand.New(rand.NewPCG(call.Seed, 0)))
	// Model 0 is the final one, model 1 lacks the holdout, and the rest a fold each.
	leftOut := append([][]int{nil, holdout}, folds...)
	var final learner
	unseen := make([][]prediction, len(leftOut))
	group, ctx := errgroup.WithContext(ctx)
	// Each model in training holds a square matrix, so few are trained at once.
	group.SetLimit(min(runtime.GOMAXPROCS(0), 4))
	for n, rows := range leftOut {
		if n > 0 && len(rows) == 0 {
			continue
		}
		group.Go(func() error {
			features, targets := d.without(rows)
			l, err := m.learn(ctx, features, targets, rand.New(rand.NewPCG(call.Seed, uint64(n+1))))
			if n == 0 {
				final = l
			} else if err == nil {
				unseen[n] = d.predict(l, rows)
			}
			return err
		})
	}
	if err := group.Wait(); err != nil {
		return trained{}, err
	}
	if test != nil {
		unseen[1] = test.predict(final, test.allRows())
	}
	results := assessment{
		outputs: d.outputs, training: d.predict(final, d.allRows()),
		heldOut: unseen[1], crossValidated: slices.Concat(unseen[2:]...), tested: test != nil,
	}
	file, err := save(d, final)
	return trained{
		Error: results.report(), Rows: len(d.features), Skipped: d.skipped, Trained: file,
		Fit: results.fitPlot(), Histogram: results.histogram(),
	}, err
}

// leaveOut returns the rows held out and the rows of each fold, all in order.
func (t training) leaveOut(d *dataset, rng *rand.Rand) (holdout []int, folds [][]int) {
	count := len(d.features)
	if t.Test == nil && t.Holdout > 0 {
		holdout = rng.Perm(count)[:min(int(math.Ceil(t.Holdout*float64(count))), count-2)]
		slices.Sort(holdout)
	}
	if t.Folds == 0 {
		return holdout, nil
	}
	places := d.places
	// Skipped rows may leave all the others in one fold.
	if t.Split == "random" || !slices.ContainsFunc(places, func(p int) bool { return p%t.Folds != places[0]%t.Folds }) {
		places = rng.Perm(count)
	}
	folds = make([][]int, t.Folds)
	for i, place := range places {
		folds[place%t.Folds] = append(folds[place%t.Folds], i)
	}
	return holdout, folds
}
