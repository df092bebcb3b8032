package main

import (
	"fmt"
	"io"
	"os"
	"strings"
	"time"

	"github.com/rs/zerolog"
	"github.com/spf13/cobra"
	"golang.org/x/term"
)

func addLogFlags(root *cobra.Command) {
	flags := root.PersistentFlags()
	flags.String("log-level", "info", "what goes to standard error: debug, info, warn or error")
	flags.String("log-format", "text", "text or json")
	root.RegisterFlagCompletionFunc("log-level", oneOf("debug", "info", "warn", "error"))
	root.RegisterFlagCompletionFunc("log-format", oneOf("text", "json"))
}

func oneOf(words ...string) cobra.CompletionFunc {
	return cobra.FixedCompletions(words, cobra.ShellCompDirectiveNoFileComp)
}

func isTerminal(f *os.File) bool {
	return term.IsTerminal(int(f.Fd())) && os.Getenv("TERM") != "dumb"
}

func hasColour(f *os.File) bool { return isTerminal(f) && os.Getenv("NO_COLOR") == "" }

func logsJSON(cmd *cobra.Command) bool { return cmd.Flag("log-format").Value.String() == "json" }

// newLogger writes to out, which leads to standard error.
func newLogger(cmd *cobra.Command, out io.Writer) (zerolog.Logger, error) {
	given := cmd.Flag("log-level").Value.String()
	level, err := zerolog.ParseLevel(strings.Replace(strings.ToLower(given), "warning", "warn", 1))
	if err != nil || given == "" {
		return zerolog.Logger{}, fmt.Errorf("there is no log level %q; choose debug, info, warn or error", given)
	}
	if format := cmd.Flag("log-format").Value.String(); format == "text" {
		out = zerolog.ConsoleWriter{Out: out, NoColor: !hasColour(os.Stderr), TimeFormat: time.TimeOnly}
	} else if !logsJSON(cmd) {
		return zerolog.Logger{}, fmt.Errorf("there is no log format %q; choose text or json", format)
	}
	return zerolog.New(zerolog.SyncWriter(out)).Level(level).With().Timestamp().Logger(), nil
}

// tell writes to standard error whatever the log level. With JSON logs it is one more
// of their lines, without the heading.
func tell(cmd *cobra.Command, level zerolog.Level, heading, message string) {
	if !logsJSON(cmd) {
		fmt.Fprintln(os.Stderr, heading+message)
		return
	}
	log := zerolog.New(os.Stderr).With().Timestamp().Logger()
	log.WithLevel(level).Msg(message)
}
