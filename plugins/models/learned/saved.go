package learned

import (
	"encoding/json"
	"errors"
	"fmt"
	"sync"

	"github.com/antflow/antflow/plugins/sdk"
)

const savedFormat = 1

// saved is a trained model as its file holds it.
type saved struct {
	Format   int        `json:"format"`
	Type     string     `json:"type"`
	Inputs   []column   `json:"inputs"`
	Outputs  []column   `json:"outputs"`
	Networks committee  `json:"networks,omitempty"`
	Process  *processes `json:"process,omitempty"`
}

func save(d *dataset, l learner) (sdk.File, error) {
	s := saved{Format: savedFormat, Inputs: d.inputs, Outputs: d.outputs}
	switch l := l.(type) {
	case committee:
		s.Type, s.Networks = "ann", l
	case *processes:
		s.Type, s.Process = "gp", l
	}
	text, err := json.Marshal(s)
	if err != nil {
		return sdk.File{}, fmt.Errorf("training diverged: %w", err)
	}
	return sdk.File{Extension: "json", Text: string(text) + "\n"}, nil
}

func (s *saved) learner() learner {
	if s.Type == "gp" {
		return s.Process
	}
	return s.Networks
}

// latest lets the workers of one block share a model: a Gaussian process is
// large, and slow to set up.
var latest struct {
	sync.Mutex
	text  string
	model *saved
}

func load(text, kind string) (*saved, error) {
	latest.Lock()
	defer latest.Unlock()
	if latest.model == nil || latest.text != text {
		model, err := parse(text)
		if err != nil {
			return nil, err
		}
		latest.text, latest.model = text, model
	}
	if found := latest.model.Type; found != kind {
		return nil, fmt.Errorf("this was trained by surrogate %q; use it in a model %q block", found, found)
	}
	return latest.model, nil
}

var errDamaged = errors.New("this is not a whole trained model; use the file that a surrogate stage saved, or train again")

func parse(text string) (*saved, error) {
	var s saved
	err := json.Unmarshal([]byte(text), &s)
	if s.Format > savedFormat {
		return nil, fmt.Errorf("this model has format %d, and this antflow reads up to %d; upgrade, or train again", s.Format, savedFormat)
	}
	if err != nil || s.Format < 1 || !wellFormed(s.Inputs) || !wellFormed(s.Outputs) {
		return nil, errDamaged
	}
	features, targets := countFeatures(s.Inputs), len(s.Outputs)
	whole := false
	switch s.Type {
	case "ann":
		whole = s.Networks.fits(features, targets)
	case "gp":
		whole = s.Process != nil && s.Process.fits(features, targets) && s.Process.condition() == nil
	}
	if !whole {
		return nil, errDamaged
	}
	return &s, nil
}

// wellFormed reports whether there are columns, and each list's come in order.
func wellFormed(columns []column) bool {
	for k, c := range columns {
		if c.Index != 0 && (k == 0 || c.List == "" || columns[k-1].List != c.List || columns[k-1].Index != c.Index-1) {
			return false
		}
	}
	return len(columns) > 0
}
