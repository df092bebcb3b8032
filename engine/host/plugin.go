package host

import (
	"errors"
	"fmt"

	"github.com/antflow/antflow/internal/schema"
	"github.com/antflow/antflow/plugins/sdk"
)

// Kind is what a plugin is for. A surrogate is a Model that has Training.
type Kind string

// The kinds of plugin.
const (
	Optimizer Kind = "optimizer"
	Model     Kind = "model"
	Solver    Kind = "solver"
)

var (
	// ErrUnknown says that no plugin has a name.
	ErrUnknown = errors.New("unknown plugin")
	// ErrCrashed says that a plugin's process died during a call. The next call
	// starts another.
	ErrCrashed = errors.New("crashed")
)

// Plugin is one type that a plugin program offers.
type Plugin struct {
	Kind                Kind
	Name, Version, Help string
	// Path is the program, and Digest its SHA-256 in hex. Both are empty for a
	// built-in plugin.
	Path, Digest string
	// Signature holds an optimizer's options as its Inputs.
	schema.Signature
	// Training is nil unless this is a model that can be trained.
	Training *schema.Signature
	Handles  sdk.Capabilities

	program *program
}

// String names the plugin for a message.
func (p *Plugin) String() string {
	if p.Path == "" {
		return fmt.Sprintf("%s %q", p.Kind, p.Name)
	}
	return fmt.Sprintf("%s %q (%s)", p.Kind, p.Name, p.Path)
}

// Setup is what is known of a model, solver or surrogate block before its first
// design.
type Setup struct {
	// Dir is the folder of the workflow file that holds the block.
	Dir      string
	Constant map[string]any
	// Varying names the inputs that are set but not constant.
	Varying []string
	// Training selects a surrogate's training instead of its model.
	Training bool
}

// Checked is what a plugin says of a [Setup] that it accepts.
type Checked struct {
	MoreOutputs []string
	Needs       sdk.Needs
}

// Batch is designs to evaluate.
type Batch struct {
	Designs int
	// Inputs holds, for each varying input, a plain value for each design.
	Inputs map[string][]any
	// Outputs names the outputs wanted; nil means all.
	Outputs []string
	// Dir is a solver call's folder. The plugin appends to call.log in it.
	Dir  string
	Seed uint64
}

// Answers holds one entry for each design of a batch in every slice.
type Answers struct {
	Status   []sdk.Status
	Reasons  []string
	Warnings [][]string
	// Outputs holds plain values; they are nil where the status is not OK.
	Outputs map[string][]any
}
