// Package conformance checks that a plugin program keeps the promises on which
// the engine relies. It speaks to the program as the engine does, so the
// program may be written in any language.
package conformance

import (
	"context"
	"errors"
	"fmt"
	"os"
	"time"

	"github.com/antflow/antflow/engine/host"
)

// Finding is the outcome of one check.
type Finding struct {
	// Subject is "program", or a type such as `model "dipole"`.
	Subject, Check string
	// Problem is empty unless the check failed, and Skipped unless it could not
	// be made.
	Problem, Remedy, Skipped string
}

// Options tunes a run. The zero value checks every type.
type Options struct {
	// Patience is how long one check may take; 0 means a minute.
	Patience time.Duration
	// Only, if set, picks the types to check.
	Only func(*host.Plugin) bool
}

// check returns nil, a skip, or what is wrong.
type check struct {
	name   string
	run    func(context.Context) error
	remedy string
}

type skip string

func (s skip) Error() string { return string(s) }

// subject is a type under test. Its twin is the same type in another process.
type subject struct {
	plugin, twin *host.Plugin
	dir          string
}

// Run checks the programs that config names, and reports each finding as it is
// made. Its error is about the run itself, not the plugin.
func Run(ctx context.Context, config host.Config, options Options, report func(Finding)) error {
	if options.Patience == 0 {
		options.Patience = time.Minute
	}
	dir, err := os.MkdirTemp("", "antflow-plugin-test")
	if err != nil {
		return err
	}
	defer os.RemoveAll(dir)
	var hosts [2]*host.Host
	for i := range hosts {
		if hosts[i], err = host.Open(ctx, config); err != nil {
			return err
		}
		defer hosts[i].Close()
		config.Parallel = 1
	}
	apply := func(name string, c check) {
		if finding := c.apply(ctx, options.Patience); ctx.Err() == nil {
			finding.Subject = name
			report(finding)
		}
	}
	apply("program", check{"start", func(context.Context) error { return errors.Join(hosts[0].Refusals()...) },
		"Make the file an executable whose main function calls sdk.Serve, or serve in Python, with well-formed types."})
	for _, p := range hosts[0].Plugins() {
		if options.Only != nil && !options.Only(p) {
			continue
		}
		name := fmt.Sprintf("%s %q", p.Kind, p.Name)
		twin, err := hosts[1].Lookup(p.Kind, p.Name)
		apply(name, check{"schema", func(context.Context) error { return errors.Join(err, checkSchema(p)) },
			"Mend the declaration: validate, describe and the reference are all made from it."})
		if err != nil {
			continue
		}
		s := subject{plugin: p, twin: twin, dir: dir}
		checks := s.evaluatorChecks
		if p.Kind == host.Optimizer {
			checks = s.optimizerChecks
		}
		for _, c := range checks() {
			apply(name, c)
		}
	}
	if len(hosts[0].Plugins()) > 0 {
		apply("program", check{"clean exit", func(context.Context) error { return hosts[0].Detach(3 * time.Second) },
			"Exit with status 0 as soon as the Attach stream ends. sdk.Serve and serve do."})
	}
	return ctx.Err()
}

func (c check) apply(ctx context.Context, patience time.Duration) Finding {
	ctx, cancel := context.WithTimeout(ctx, patience)
	defer cancel()
	finding, err := Finding{Check: c.name}, c.run(ctx)
	if reason, skipped := errors.AsType[skip](err); skipped {
		finding.Skipped = string(reason)
	} else if err != nil && ctx.Err() != nil {
		finding.Problem = fmt.Sprintf("it took more than %v", patience)
		finding.Remedy = "Look for a loop that ignores errors or cancellation. If the work is just slow, give smaller examples or a longer --patience."
	} else if err != nil {
		finding.Problem, finding.Remedy = err.Error(), c.remedy
	}
	return finding
}
