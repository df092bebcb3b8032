// Command antflow runs antenna design studies that are written in HCL.
package main

import (
	"context"
	"errors"
	"fmt"
	"os"
	"os/signal"
	"syscall"

	"github.com/spf13/cobra"

	"github.com/antflow/antflow/engine"
	"github.com/antflow/antflow/plugins/builtin"
)

// exitStatus is an error that was already explained, and the code to exit with.
type exitStatus int

const (
	exitError       exitStatus = 1
	exitNotMet      exitStatus = 2
	exitInterrupted exitStatus = 130
)

func (s exitStatus) Error() string { return fmt.Sprint("exit status ", int(s)) }

func main() {
	builtin.ServeIfAsked()
	os.Exit(int(execute()))
}

func execute() exitStatus {
	signals := []os.Signal{os.Interrupt, syscall.SIGTERM}
	if !signal.Ignored(syscall.SIGHUP) { // as it is under nohup
		signals = append(signals, syscall.SIGHUP)
	}
	ctx, stop := signal.NotifyContext(context.Background(), signals...)
	// After the first signal, a second one ends the program at once.
	context.AfterFunc(ctx, stop)
	err := rootCommand().ExecuteContext(ctx)
	if status, ok := errors.AsType[exitStatus](err); ok || err == nil {
		return status
	}
	if ctx.Err() != nil {
		return exitInterrupted
	}
	if _, ok := errors.AsType[*engine.WorkflowError](err); !ok {
		fmt.Fprint(os.Stderr, "Error: ")
	}
	fmt.Fprintln(os.Stderr, err)
	return exitError
}

func rootCommand() *cobra.Command {
	root := &cobra.Command{
		Use:   "antflow",
		Short: "Run antenna design studies that are written in HCL",
		Example: `  antflow examples copy arrays/low_sidelobe
  antflow run low_sidelobe.hcl`,
		Version:       engine.Version(),
		SilenceUsage:  true,
		SilenceErrors: true,
	}
	addLogFlags(root)
	root.SetFlagErrorFunc(func(cmd *cobra.Command, err error) error {
		return fmt.Errorf("%w; see \"%s --help\"", err, cmd.CommandPath())
	})
	root.AddCommand(
		runCommand(), validateCommand(), planCommand(), fmtCommand(), graphCommand(),
		showCommand(), diffCommand(), reportCommand(),
		examplesCommand(), cacheCommand(), doctorCommand(), pluginCommand(), slurmTaskCommand(),
		&cobra.Command{
			Use: "version", Short: "Print the version", Args: arguments(0, 0),
			Run: func(*cobra.Command, []string) { fmt.Println("antflow", engine.Version()) },
		},
	)
	return root
}

// arguments is like cobra.RangeArgs, with an error that shows the usage.
func arguments(least, most int) cobra.PositionalArgs {
	return func(cmd *cobra.Command, args []string) error {
		if len(args) < least || len(args) > most {
			return fmt.Errorf("%d arguments were given, but the form is: %s", len(args), cmd.UseLine())
		}
		return nil
	}
}
