package eval

import (
	"context"
	"errors"
	"fmt"
	"sync"
	"sync/atomic"

	"github.com/antflow/antflow/engine/internal/expr"
	"github.com/antflow/antflow/engine/internal/host"
	"github.com/antflow/antflow/engine/internal/workflow"
	"github.com/antflow/antflow/plugins/sdk"
)

// maxChunk bounds the designs in one call to a model, and so the memory that
// their outputs take.
const maxChunk = 256

// Failure stands in a column for a design that a model or solver did not answer.
type Failure struct {
	Status sdk.Status
	Reason string
}

func (f *Failure) Error() string { return f.Reason }

// Query evaluates some of a graph's values. It is safe for concurrent use.
type Query struct {
	graph   *Graph
	program *expr.Program
	// wanted names the outputs that are read from each model.
	wanted map[*Model][]string
	// chunk is how many designs go through fast models at once.
	chunk atomic.Int64
	// Expensive is set if a solver is among them.
	Expensive bool
}

// Query compiles values, each of which is among the graph's Roots or Figures.
func (g *Graph) Query(values []any) *Query {
	q := &Query{graph: g, program: expr.Compile(values), wanted: map[*Model][]string{}, Expensive: Expensive(values)}
	q.chunk.Store(maxChunk)
	for _, source := range expr.Sources(values) {
		if o, ok := source.Source.(*Output); ok {
			q.wanted[o.Model] = append(q.wanted[o.Model], o.Name)
		}
	}
	return q
}

// Batch is the values of consecutive designs.
type Batch struct {
	// First is the index of the first design among the points asked for.
	First, Designs int
	// Columns has one column for each value. An error in it is a *Failure or an
	// *expr.Error.
	Columns []expr.Column
	// Warnings are the models' cautions on any of the designs.
	Warnings []string
}

// Each evaluates points and emits their values in order: many at a time from
// fast models, and one at a time where a solver works on several at once. An
// error from emit ends the work. The points must not change afterwards.
func (q *Query) Each(ctx context.Context, points [][]float64, emit func(Batch) error) error {
	if q.Expensive {
		return q.overlapped(ctx, points, emit)
	}
	for first := 0; first < len(points); {
		size := min(int(q.chunk.Load()), len(points)-first)
		batch, err := q.run(ctx, first, points[first:first+size])
		if errors.Is(err, expr.ErrTooMuchWork) && size > 1 {
			// The limit on work bounds a batch's memory, and should refuse only a
			// design that passes it alone.
			q.chunk.Store(int64(max(1, size/16)))
			continue
		}
		if err == nil {
			err = emit(batch)
		}
		if err != nil {
			return err
		}
		first += size
	}
	return nil
}

func (q *Query) overlapped(ctx context.Context, points [][]float64, emit func(Batch) error) error {
	ctx, cancel := context.WithCancelCause(ctx)
	var workers sync.WaitGroup
	defer workers.Wait()
	defer cancel(context.Canceled)

	var (
		taken    atomic.Int64
		emitting sync.Mutex
		waiting  = map[int]Batch{}
		next     int
	)
	// A worker emits before it takes more, so that a search that is to stop
	// starts no call that it will not use.
	deliver := func(batch Batch) {
		emitting.Lock()
		defer emitting.Unlock()
		for waiting[batch.First] = batch; waiting[next].Designs > 0 && ctx.Err() == nil; next++ {
			if err := emit(waiting[next]); err != nil {
				cancel(err)
			}
			delete(waiting, next)
		}
	}
	for range min(len(points), q.width()) {
		workers.Go(func() {
			for i := int(taken.Add(1)) - 1; i < len(points) && ctx.Err() == nil; i = int(taken.Add(1)) - 1 {
				if batch, err := q.run(ctx, i, points[i:i+1]); err != nil {
					cancel(err)
				} else {
					deliver(batch)
				}
			}
		})
	}
	workers.Wait()
	return context.Cause(ctx)
}

// width is how many designs can be at a solver at once.
func (q *Query) width() int {
	capacity, width := q.graph.Executor.Capacity(), 0
	for _, b := range q.graph.models {
		if b.isSolver() && b.parallel == 0 {
			return capacity
		}
		width += b.parallel
	}
	return min(width, capacity)
}

// answer is one design's row in a model's outputs.
type answer struct {
	outputs map[string][]any
	row     int
}

func (q *Query) run(ctx context.Context, first int, points [][]float64) (Batch, error) {
	if ctx.Err() != nil {
		return Batch{}, context.Cause(ctx)
	}
	batch := Batch{First: first, Designs: len(points)}
	var err error
	batch.Columns, err = q.program.Run(len(points), func(source *expr.Deferred, args []expr.Column) (expr.Column, error) {
		column := make(expr.Column, len(points))
		switch source := source.Source.(type) {
		case *Parameter:
			place := q.graph.offsets[source]
			for i, point := range points {
				column[i] = q.graph.Space[place[0]].value(point[place[1]:][:source.Width()])
			}
		case *Model:
			return column, q.ask(ctx, source, args, column, &batch)
		case *Output:
			source.pick(args[0], column)
		}
		return column, nil
	})
	return batch, err
}

func (o *Output) pick(answers, column expr.Column) {
	var values []any
	for i, v := range answers {
		a, ok := v.(*answer)
		if !ok {
			column[i] = v
			continue
		}
		if values == nil {
			values = a.outputs[o.Name]
		}
		if values != nil {
			column[i] = values[a.row]
		}
	}
}

// ask fills column with each design's *answer, or with why it has none.
func (q *Query) ask(ctx context.Context, m *Model, args []expr.Column, column expr.Column, batch *Batch) error {
	b := q.graph.bound(m)
	request, files, err := b.request(args, column)
	if err != nil || request.Designs == 0 {
		return err
	}
	var answers host.Answers
	if request.Outputs = q.wanted[m]; m.isSolver() {
		answers, err = q.solveOne(ctx, b, args, request, files)
	} else {
		answers, err = q.graph.evaluate(ctx, b, request)
	}
	if err != nil {
		return m.blame(err)
	}
	rows, row := make([]answer, request.Designs), 0
	for i := range column {
		if column[i] != nil {
			continue
		}
		if rows[row] = (answer{answers.Outputs, row}); answers.Status[row] == sdk.StatusOK {
			column[i] = &rows[row]
		} else {
			column[i] = &Failure{answers.Status[row], m.String() + ": " + answers.Reasons[row]}
		}
		for _, warning := range answers.Warnings[row] {
			batch.Warnings = append(batch.Warnings, m.String()+": "+warning)
		}
		row++
	}
	return nil
}

// blame adds the place in the workflow to an error that ends the run.
func (m *Model) blame(err error) error {
	where := m.in.Range
	if bad, ok := errors.AsType[*sdk.InputError](err); ok {
		where = m.in.RangeOf(bad.Input)
	}
	return &expr.Error{Range: where, Err: fmt.Errorf("%s: %w", m, err)}
}

// request gathers the varying inputs of the designs that can be asked about,
// and puts in column why each of the others cannot.
func (b *bound) request(args []expr.Column, column expr.Column) (request host.Batch, files []string, err error) {
	conformer := workflow.Conformer{Dir: b.setup.Dir}
	inputs := make([][]any, len(args))
	for i := range column {
		for k, arg := range args {
			if arg == nil || column[i] != nil {
				continue
			}
			if inputs[k] == nil {
				inputs[k] = make([]any, len(column))
			}
			if _, failed := arg[i].(error); failed {
				column[i] = arg[i]
			} else if inputs[k][request.Designs] = conformer.Field(arg[i], b.inputs[k]); len(conformer.Mismatches) > 0 {
				mismatch := conformer.Mismatches[0]
				if !mismatch.OutOfRange {
					return request, nil, b.blame(inputError(mismatch))
				}
				column[i], conformer.Mismatches = &Failure{sdk.StatusInvalid, b.String() + ": " + mismatch.Error()}, nil
			}
		}
		if column[i] == nil {
			request.Designs++
		}
	}
	request.Inputs = make(map[string][]any, len(b.setup.Varying))
	for k, input := range inputs {
		if input != nil {
			request.Inputs[b.inputs[k].Name] = input[:request.Designs]
		}
	}
	return request, conformer.Files, nil
}

// solveOne relies on a query with a solver being run one design at a time.
func (q *Query) solveOne(ctx context.Context, b *bound, args []expr.Column, request host.Batch, files []string) (host.Answers, error) {
	d := design{written: map[string]any{}, conformed: map[string]any{}, files: files}
	for k, arg := range args {
		if name := b.inputs[k].Name; arg != nil {
			d.written[name], d.conformed[name] = arg[0], request.Inputs[name][0]
		}
	}
	outcome, err := q.graph.solve(ctx, b, d)
	answers := host.Answers{Status: []sdk.Status{outcome.Status}, Reasons: []string{outcome.Reason}, Warnings: [][]string{outcome.Warnings}, Outputs: map[string][]any{}}
	for _, name := range request.Outputs {
		answers.Outputs[name] = []any{outcome.Outputs[name]}
	}
	return answers, err
}
