package auto

import (
	"context"
	"iter"
	"math/rand/v2"
	"slices"

	"github.com/antflow/antflow/plugins/optimizers/internal/search"
	"github.com/antflow/antflow/plugins/sdk"
)

// record is the best design so far; its point is nil until there is one.
type record struct {
	score search.Score
	point []float64
}

// offer keeps a design, and reports so, if it is the best yet.
func (r *record) offer(score search.Score, point []float64) bool {
	if r.point != nil && !score.Better(r.score) {
		return false
	}
	r.score = score
	r.point = append(r.point[:0], point...)
	return true
}

// race shares one budget among several tactics, a batch at a time.
type race struct {
	ctx   context.Context
	study sdk.Study
	whole *search.Space
	rng   *rand.Rand
	spent int
	best  record
	// leader is the lane that found the best design, if any did.
	leader *lane
}

// lane is one tactic in a race. The tactic is written as a plain loop, and runs
// as a coroutine that gives way before each batch.
type lane struct {
	*race
	name   string
	tactic func(*lane) error
	// assumes is set for a tactic that rests on a guess about the lists.
	assumes bool
	// weight is the lane's claim on the budget, and cost its spending over that.
	weight, cost float64
	// gaining says that the attempt in progress has improved on the race's best.
	gaining bool
	// fruitless counts the lane's attempts since it last led.
	fruitless int
	giveWay   func(struct{}) bool
	batch     [][]float64
}

// run lets the lanes take turns until the search is over or all have returned.
func (r *race) run(lanes []*lane) error {
	var failure error
	resume := make(map[*lane]func() (struct{}, bool))
	for _, l := range lanes {
		next, stop := iter.Pull(func(yield func(struct{}) bool) {
			l.race, l.giveWay = r, yield
			err := l.tactic(l)
			if failure == nil {
				failure = err
			}
		})
		defer stop()
		resume[l] = next
	}
	for len(lanes) > 0 && failure == nil {
		if err := r.ctx.Err(); err != nil {
			return err
		}
		turn := 0
		for i, l := range lanes {
			if l.cost < lanes[turn].cost {
				turn = i
			}
		}
		if _, running := resume[lanes[turn]](); !running {
			lanes = slices.Delete(lanes, turn, turn+1)
		}
	}
	return failure
}

// endAttempt is called by a tactic before it starts afresh.
func (l *lane) endAttempt() {
	l.gaining = false
	if l.leader != l {
		l.fruitless++
	}
}

// claim favours the lane that leads, and drops a guess that keeps losing.
func (l *lane) claim() float64 {
	switch {
	case l.leader != l && l.assumes:
		return l.weight / float64(1+l.fruitless)
	case l.leader != l:
		return l.weight
	case l.gaining:
		return 6 * l.weight
	}
	return 2 * l.weight
}

// through returns the study that a search of a view talks to.
func (l *lane) through(v *view) sdk.Study { return viewStudy{l, v} }

type viewStudy struct {
	*lane
	view *view
}

func (s viewStudy) Note(text string) { s.study.Note(text) }

func (s viewStudy) Evaluate(points [][]float64) ([]sdk.Result, error) {
	if !s.giveWay(struct{}{}) {
		return nil, sdk.ErrDone
	}
	if len(s.batch) < len(points) {
		s.batch = search.Matrix(len(points), s.whole.Dim())
	}
	for i, point := range points {
		s.view.expand(s.batch[i], point)
	}
	results, err := search.Evaluate(s.study, s.batch[:len(points)])
	s.spent += len(results)
	s.cost += float64(len(results)) / s.claim()
	for i, result := range results {
		if s.best.offer(search.ScoreOf(result), s.batch[i]) {
			s.leader, s.gaining, s.fruitless = s.lane, true, 0
		}
	}
	return results, err
}
