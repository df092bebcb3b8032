package sdk

import "fmt"

// InvalidError marks a design that cannot be built. It is ranked last and is
// not retried.
type InvalidError struct{ Reason string }

func (e *InvalidError) Error() string { return e.Reason }

// Invalid returns an [InvalidError].
func Invalid(format string, args ...any) error {
	return &InvalidError{Reason: fmt.Sprintf(format, args...)}
}

// InputError marks a mistake in the workflow that no other design would mend.
// It ends the run, and is shown at the line of the input or option.
type InputError struct {
	// Input is the name of the input or option, as a workflow spells it.
	Input string
	// Reason says what is wrong and the remedy.
	Reason string
}

func (e *InputError) Error() string { return e.Input + ": " + e.Reason }

// BadInput returns an [InputError].
func BadInput(input, format string, args ...any) error {
	return &InputError{Input: input, Reason: fmt.Sprintf(format, args...)}
}
