package main

import (
	"context"
	"encoding/json"
	"fmt"
	"math"
	"math/rand/v2"
	"os"
	"time"

	"github.com/antflow/antflow/plugins/sdk"
)

// fakeSolver answers cost = (x-1)² + (y-2)², and notes each call in $CALLS.
// Its argument, if any, says how it breaks where x > 2.
func fakeSolver() {
	var in struct{ X, Y float64 }
	text, _ := os.ReadFile("inputs.json")
	json.Unmarshal(text, &in)
	calls, _ := os.OpenFile(os.Getenv("CALLS"), os.O_APPEND|os.O_CREATE|os.O_WRONLY, 0o644)
	fmt.Fprintln(calls, in.X, in.Y)
	if _, err := os.Stat(os.Getenv("CALLS") + ".no-licence"); err == nil {
		fmt.Println("no licence is free")
		os.Exit(3)
	}
	if len(os.Args) > 1 && in.X > 2 {
		switch os.Args[1] {
		case "crash":
			fmt.Println("the mesher gave up")
			os.Exit(3)
		case "hang":
			time.Sleep(time.Hour)
		case "once":
			if os.Mkdir(fmt.Sprint(os.Getenv("CALLS"), in.X, in.Y), 0o755) == nil {
				os.Exit(3)
			}
		}
	}
	os.WriteFile("outputs.json", fmt.Appendf(nil, `{"cost": %v}`, (in.X-1)*(in.X-1)+(in.Y-2)*(in.Y-2)), 0o644)
}

// once reports true the first time that any process asks under this name.
func once(name string) bool { return os.Mkdir(os.Getenv("CALLS")+name, 0o755) == nil }

type flakyInputs struct {
	X     float64 `antflow:"x,required" help:"Where."`
	Fault string  `antflow:"fault" oneof:"crash_once,crash,nan,invalid" help:"How it breaks where x > 2."`
}

type flakyOutputs struct {
	Cost float64 `antflow:"cost" help:"(x-1)²."`
}

type flakyOptions struct {
	Fault string `antflow:"fault" oneof:"crash_once,forget,wrong_shape" help:"How it breaks."`
}

func serveFlaky() {
	info := sdk.Info{Name: "flaky", Version: "1.2.0", Help: "Breaks on request."}
	sdk.Serve(sdk.Model[flakyInputs, flakyOutputs]{Info: info, Evaluate: flakyModel},
		sdk.Optimizer[flakyOptions]{Info: info, Handles: sdk.Capabilities{Real: true}, Search: flakySearch})
}

func flakyModel(_ context.Context, in flakyInputs, _ *sdk.Call) (flakyOutputs, error) {
	switch {
	case in.X <= 2:
	case in.Fault == "crash", in.Fault == "crash_once" && once("model"):
		os.Exit(3)
	case in.Fault == "nan":
		return flakyOutputs{math.NaN()}, nil
	case in.Fault == "invalid":
		return flakyOutputs{}, sdk.Invalid("x is too large")
	}
	return flakyOutputs{(in.X - 1) * (in.X - 1)}, nil
}

// flakySearch is a random search.
func flakySearch(_ context.Context, study sdk.Study, problem sdk.Problem, options flakyOptions) error {
	rng := problem.Rand()
	for batch := 0; ; batch++ {
		if batch == 3 && options.Fault == "forget" {
			rng = rand.New(rand.NewPCG(uint64(os.Getpid()), 0))
		}
		if batch == 5 && options.Fault != "" && once("optimizer") {
			os.Exit(3)
		}
		points := [][]float64{problem.Random(rng), problem.Random(rng)}
		if options.Fault == "wrong_shape" {
			points = [][]float64{append(points[0], 1), append(points[1], 1)}
		}
		if _, err := study.Evaluate(points); err != nil {
			return err
		}
	}
}
