package engine

import (
	"context"
	"maps"
	"slices"
	"strings"

	"github.com/hashicorp/go-version"

	"github.com/antflow/antflow/engine/internal/eval"
	"github.com/antflow/antflow/engine/internal/expr"
	"github.com/antflow/antflow/engine/internal/functions"
	"github.com/antflow/antflow/engine/internal/stage"
	"github.com/antflow/antflow/engine/internal/workflow"
	"github.com/antflow/antflow/engine/result"
	"github.com/antflow/antflow/internal/schema"
	"github.com/antflow/antflow/internal/value"
)

// pass is one walk through the workflow. Validating, planning and running
// differ only in what they do with a stage.
type pass struct {
	*session
	// settle returns a stage's value, or nil to leave it pending.
	settle func(in *workflow.Instance, prepared *stage.Prepared) (map[string]any, error)
	record result.Run
	// stages has the address of every stage so far.
	stages []string
	// outputs and checks are kept by block, to put them in source order.
	outputs map[*workflow.Block]*result.Value
	checks  map[*workflow.Block][]result.Check
}

func (s *session) newPass() *pass {
	return &pass{
		session: s, outputs: map[*workflow.Block]*result.Value{}, checks: map[*workflow.Block][]result.Check{},
		record: result.Run{Name: s.workflow.Name, Hash: s.workflow.Hash(), Seed: s.Seed, Version: Version()},
	}
}

func (s *session) validate(ctx context.Context) (warnings string, err error) {
	p := s.newPass()
	p.settle = func(in *workflow.Instance, prepared *stage.Prepared) (map[string]any, error) {
		if s.needsTools {
			for _, missing := range prepared.MissingTools {
				in.Errorf(in.Range, "Solver not installed", "%s", missing)
			}
		}
		return nil, nil
	}
	found, err := p.walk(ctx)
	if err != nil {
		return "", err
	}
	return s.workflow.Show(found), s.checkRedo(p.stages)
}

// walk returns the warnings.
func (p *pass) walk(ctx context.Context) (diagnostics, error) {
	found, err := p.workflow.Walk(functions.All(), p.settings, func(in *workflow.Instance) (any, error) {
		v, err := p.visit(ctx, in)
		if ctx.Err() != nil {
			err = context.Cause(ctx)
		}
		return v, err
	})
	if err != nil {
		return nil, err
	}
	bySource := func(a, b *workflow.Block) int { return a.Position - b.Position }
	for _, b := range slices.SortedFunc(maps.Keys(p.outputs), bySource) {
		p.record.Outputs = append(p.record.Outputs, *p.outputs[b])
	}
	for _, b := range slices.SortedFunc(maps.Keys(p.checks), bySource) {
		p.record.Checks = append(p.record.Checks, p.checks[b]...)
	}
	for i, report := range p.record.Reports {
		if report.Stages == nil {
			p.record.Reports[i].Stages = p.stages
		}
	}
	found = append(slices.Clip(p.loaded), found...)
	return workflow.Tidy(found), p.failure(found)
}

func (p *pass) visit(ctx context.Context, in *workflow.Instance) (any, error) {
	description := in.Text("description", "")
	switch in.Kind {
	case "antflow":
		p.requirePlugins(in)
	case "variable":
		p.record.Variables = append(p.record.Variables, named(in.Name, description, in.Value))
	case "parameter":
		return eval.DeclareParameter(in), nil
	case "data":
		return p.load(in), nil
	case "model", "solver":
		return p.runtime.DeclareModel(ctx, in), nil
	case "output":
		p.output(in, description)
	case "check":
		p.check(in)
	case "report":
		p.report(in, description)
	default:
		return p.stage(ctx, in)
	}
	return nil, nil
}

// named leaves empty a value that waits for a stage which found nothing.
func named(name, description string, v any) result.Value {
	if !expr.Known(v) {
		v = nil
	}
	return result.Value{Name: name, Description: description, Unit: schema.UnitOf(name), Value: expr.ForJSON(v)}
}

func (p *pass) stage(ctx context.Context, in *workflow.Instance) (any, error) {
	p.stages = append(p.stages, in.Address)
	prepared := stage.Prepare(ctx, p.runtime, in, p.Seed)
	if prepared == nil {
		return nil, nil
	}
	v := maps.Clone(prepared.Outline)
	if in.Failed() {
		return workflow.Outline(v), nil
	}
	settled, err := p.settle(in, prepared)
	maps.Copy(v, settled)
	return v, err
}

func (p *pass) output(in *workflow.Instance, description string) {
	in.Allow("value")
	in.RequireWritten("value")
	v := in.Constant("value")
	// Printing and storing a value costs more than making it.
	if !in.Spend(expr.Cells(v)) {
		return
	}
	output := named(in.Name, description, v)
	if !in.Repeats() {
		p.outputs[in.Block] = &output
		return
	}
	if p.outputs[in.Block] == nil {
		p.outputs[in.Block] = new(named(in.Name, description, map[string]any{}))
	}
	p.outputs[in.Block].Value.(map[string]any)[in.Key] = output.Value
}

func (p *pass) check(in *workflow.Instance) {
	in.Allow("condition", "message")
	in.Require("condition")
	check := result.Check{Name: strings.TrimPrefix(in.Address, "check."), Condition: p.workflow.Text(in.RangeOf("condition")), Passed: in.Bool("condition", false)}
	message := in.Text("message", "")
	switch {
	case check.Passed || in.Failed():
	case !expr.Known(in.Expr("condition")):
		check.Message = "It depends on a stage that found no design."
	case message != "":
		check.Message = message
	default:
		if left, right, ok := in.Sides("condition"); ok && expr.Cells(left)+expr.Cells(right) < 100 {
			check.Message = "The left side is " + value.Show(left) + ", and the right side is " + value.Show(right) + "."
		}
	}
	p.checks[in.Block] = append(p.checks[in.Block], check)
}

func (p *pass) report(in *workflow.Instance, description string) {
	in.Allow("stages", "title", "formats")
	report := result.Report{Name: strings.TrimPrefix(in.Address, "report."), Title: in.Text("title", ""), Description: description}
	if in.Has("stages") {
		report.Stages = addresses(in, in.Constant("stages"), []string{})
	}
	for _, format := range in.List("formats") {
		if name, _ := format.(string); slices.Contains(figureFormats, name) {
			report.Formats = append(report.Formats, name)
		} else {
			in.Invalid("formats", "figures can be exported as %s", strings.Join(figureFormats, ", "))
		}
	}
	p.record.Reports = append(p.record.Reports, report)
}

// addresses appends those of the stages in v: a stage, or a list or object of
// them, as a block with for_each is.
func addresses(in *workflow.Instance, v any, found []string) []string {
	object, isObject := v.(map[string]any)
	items, isList := value.Items(v)
	if address, ok := object["address"].(string); ok {
		return append(found, address)
	}
	if _, waits := v.(*expr.Deferred); !isObject && !isList && !waits && !in.Failed() {
		in.Invalid("stages", "a list of stages is needed, without quotes, as in [optimize.taper]")
	}
	for _, key := range slices.Sorted(maps.Keys(object)) {
		items = append(items, object[key])
	}
	for _, item := range items {
		found = addresses(in, item, found)
	}
	return found
}

func (p *pass) requirePlugins(in *workflow.Instance) {
	in.Allow("required_plugins")
	names, wanted := in.Named("required_plugins")
	for _, name := range names {
		where := in.RangeOf("required_plugins", name)
		text, _ := wanted[name].(string)
		constraint, err := version.NewConstraint(text)
		if err != nil {
			in.Errorf(where, "Invalid version constraint", "one such as \">= 1.2\" or \"~> 1.2\" is needed")
			continue
		}
		found := false
		for _, plugin := range p.runtime.Host.Plugins() {
			if plugin.Name != name {
				continue
			}
			found = true
			if have, err := version.NewVersion(plugin.Version); err != nil || !constraint.Check(have) {
				in.Errorf(where, "Wrong plugin version", "the workflow needs %s %s, but %s has version %s. Install one that fits", name, text, plugin, plugin.Version)
			}
		}
		if !found {
			in.Errorf(where, "Plugin not found", "the workflow needs the plugin %q. Put its program, antflow-plugin-%s, in a folder of ANTFLOW_PLUGIN_PATH; \"antflow plugin list\" shows what is found or refused", name, name)
		}
	}
}
