package host

import (
	"context"
	"errors"
	"fmt"
	"math"
	"os"
	"os/exec"
	"path/filepath"
	"testing"
	"time"

	"github.com/antflow/antflow/plugins/sdk"
)

// TestMain lets the test binary stand in for a plugin, and for a host to kill.
func TestMain(m *testing.M) {
	if len(os.Args) > 1 {
		if role, ok := roles[os.Args[1]]; ok {
			role()
		}
	}
	os.Exit(m.Run())
}

var roles = map[string]func(){
	"serve":   func() { sdk.Serve(sumModel, echoModel, shellSolver, walker, meanSurrogate) },
	"outside": func() { sdk.Serve(renamed(sumModel, os.Args[2])) },
}

func info(name string) sdk.Info { return sdk.Info{Name: name, Version: "1.0.0", Help: "For tests."} }

func renamed(m sdk.Model[sumIn, sumOut], name string) sdk.Type {
	m.Name = name
	return m
}

type sumIn struct {
	X     []float64 `antflow:"x,required"`
	Scale float64   `antflow:"scale" default:"2"`
	Count int       `antflow:"count"`
	Act   string    `antflow:"act"`
}

type sumOut struct {
	SumDB float64   `antflow:"sum_db"`
	PID   int       `antflow:"pid"`
	Plot  *sdk.Plot `antflow:"plot"`
}

var sumModel = sdk.Model[sumIn, sumOut]{
	Info: info("sum"),
	Check: func(in sumIn, setup sdk.Setup) error {
		if !setup.Varies("scale") && in.Scale == 0 {
			return sdk.BadInput("scale", "must not be 0")
		}
		return nil
	},
	Evaluate: func(_ context.Context, in sumIn, call *sdk.Call) (out sumOut, err error) {
		for _, x := range in.X {
			out.SumDB += in.Scale * x
		}
		if call.Wants("pid", "plot") {
			out.PID, out.Plot = os.Getpid(), &sdk.Plot{Series: []sdk.Series{{Y: in.X}}}
		}
		switch in.Act {
		case "invalid":
			err = sdk.Invalid("too big")
		case "fail":
			err = errors.New("broke \xff")
		case "bad":
			err = sdk.BadInput("x", "is wrong")
		case "nan":
			out.SumDB = math.NaN()
		case "warn":
			call.Warn("careful")
		case "panic":
			panic("oops")
		case "slow":
			time.Sleep(2 * time.Millisecond)
		case "hang":
			select {}
		case "crash":
			fmt.Fprintln(os.Stderr, `{"@message": 5}`+"\nmy last words\x1b[2J")
			os.Exit(3)
		}
		return out, err
	},
}

type echo struct {
	V any `antflow:"v"`
}

var echoModel = sdk.Model[echo, echo]{
	Info:     info("echo"),
	Evaluate: func(_ context.Context, in echo, _ *sdk.Call) (echo, error) { return in, nil },
}

type shellIn struct {
	Script string   `antflow:"script"`
	Names  []string `antflow:"names"`
}

type shellOut struct {
	Rest map[string]float64 `antflow:",rest"`
}

var shellSolver = sdk.Solver[shellIn, shellOut]{
	Info:        info("shell"),
	MoreOutputs: func(in shellIn, _ sdk.Setup) []string { return in.Names },
	Needs:       func(shellIn, sdk.Setup) sdk.Needs { return sdk.Needs{Tools: []sdk.Tool{{Name: "sh", Path: "/bin/sh"}}} },
	Solve: func(ctx context.Context, in shellIn, call *sdk.Call) (shellOut, error) {
		return shellOut{map[string]float64{"a": 1}}, call.Run(ctx, exec.Command("sh", "-c", in.Script))
	},
}

type walkOptions struct {
	Batch int    `antflow:"batch" default:"50"`
	Act   string `antflow:"act"`
}

var walker = sdk.Optimizer[walkOptions]{
	Info:    info("walk"),
	Handles: sdk.Capabilities{Real: true},
	Check: func(_ sdk.Problem, options walkOptions) error {
		if options.Batch < 1 {
			return sdk.BadInput("batch", "must be at least 1")
		}
		return nil
	},
	Search: func(_ context.Context, study sdk.Study, problem sdk.Problem, options walkOptions) error {
		points, rng := make([][]float64, options.Batch), problem.Rand()
		for i := range points {
			points[i] = problem.Random(rng)
		}
		switch options.Act {
		case "short":
			points[0] = points[0][1:]
		case "nan":
			points[0][1] = math.NaN()
		case "panic":
			panic("oops")
		case "crash":
			go panic("lost")
			select {}
		}
		for told := 0; ; {
			results, err := study.Evaluate(points)
			told += len(results)
			if err != nil {
				study.Note(fmt.Sprint("told ", told, " ", results))
				return err
			}
		}
	},
}

var meanSurrogate = sdk.Surrogate[echo, echo, echo, echo]{
	Model: sdk.Model[echo, echo]{Info: info("trainable"), Evaluate: echoModel.Evaluate},
	Train: func(_ context.Context, _ echo, call *sdk.Call) (echo, error) { return echo{float64(call.Seed)}, nil },
}

func self() string {
	path, _ := filepath.Abs(os.Args[0])
	return path
}

func openHost(t testing.TB, config Config) *Host {
	t.Helper()
	config.Builtin = []string{self(), "serve"}
	h, err := Open(context.Background(), config)
	if err != nil {
		t.Fatal(err)
	}
	t.Cleanup(h.Close)
	return h
}

func lookup(t testing.TB, h *Host, kind Kind, name string) *Plugin {
	t.Helper()
	p, err := h.Lookup(kind, name)
	if err != nil {
		t.Fatal(err)
	}
	return p
}

func openSession(t testing.TB, p *Plugin, setup Setup) *Session {
	t.Helper()
	s, err := p.Open(context.Background(), setup)
	if err != nil {
		t.Fatal(err)
	}
	t.Cleanup(s.Close)
	return s
}
