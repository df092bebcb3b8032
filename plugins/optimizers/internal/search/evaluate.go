package search

import "github.com/antflow/antflow/plugins/sdk"

// Evaluate is study.Evaluate with one guarantee more: unless there is an
// error, every point has a result.
func Evaluate(study sdk.Study, points [][]float64) ([]sdk.Result, error) {
	if len(points) == 0 {
		return nil, nil
	}
	results, err := study.Evaluate(points)
	if err == nil && len(results) < len(points) {
		err = sdk.ErrDone
	}
	return results, err
}

// Scores evaluates the points and scores each. It reuses scores, which may be nil.
func Scores(study sdk.Study, points [][]float64, scores []Score) ([]Score, error) {
	results, err := Evaluate(study, points)
	scores = scores[:0]
	for _, result := range results {
		scores = append(scores, ScoreOf(result))
	}
	return scores, err
}
