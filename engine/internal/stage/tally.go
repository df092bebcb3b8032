package stage

import (
	"cmp"
	"fmt"

	"github.com/antflow/antflow/engine/result"
	"github.com/antflow/antflow/plugins/sdk"
)

// tally counts a search's designs.
type tally struct {
	Evaluations int `json:"evaluations"`
	Invalid     int `json:"invalid"`
	Failed      int `json:"failed"`
	// The first reason of each kind.
	InvalidReason string `json:"invalid_reason,omitempty"`
	FailedReason  string `json:"failed_reason,omitempty"`
}

func (t *tally) count(r *row) {
	t.Evaluations++
	switch r.Status {
	case sdk.StatusInvalid:
		if t.Invalid++; t.Invalid == 1 {
			t.InvalidReason = r.reason
		}
	case sdk.StatusFailed:
		if t.Failed++; t.Failed == 1 {
			t.FailedReason = r.reason
		}
	}
}

func (t *tally) answered() int { return t.Evaluations - t.Invalid - t.Failed }

func (t *tally) addTo(record *result.Stage) {
	record.Value["evaluations"] = float64(t.Evaluations)
	record.Value["invalid"] = float64(t.Invalid)
	record.Value["failed"] = float64(t.Failed)
	record.Facts = append(record.Facts, fact("evaluations", t.Evaluations))
	if t.Invalid > 0 {
		record.Notes = append(record.Notes, fmt.Sprintf("%d of %d designs were invalid. The first: %s", t.Invalid, t.Evaluations, t.InvalidReason))
	}
	if t.Failed > 0 {
		record.Warnings = append(record.Warnings, fmt.Sprintf("%d of %d designs failed. The first: %s", t.Failed, t.Evaluations, t.FailedReason))
	}
}

func (t *tally) merge(other tally) {
	t.Evaluations += other.Evaluations
	t.Invalid += other.Invalid
	t.Failed += other.Failed
	t.InvalidReason = cmp.Or(t.InvalidReason, other.InvalidReason)
	t.FailedReason = cmp.Or(t.FailedReason, other.FailedReason)
}
