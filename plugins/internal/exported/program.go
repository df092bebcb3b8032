package exported

import (
	"context"
	"os/exec"
	"regexp"
	"time"

	"github.com/antflow/antflow/plugins/sdk"
)

// Identify looks for a tool on the PATH, and takes its version from the first
// group of a pattern in what it prints. Without one, the engine hashes the program.
func Identify(tool sdk.Tool, version *regexp.Regexp, arguments ...string) sdk.Tool {
	path, err := exec.LookPath(tool.Name)
	if err != nil {
		return tool
	}
	tool.Path = path
	ctx, cancel := context.WithTimeout(context.Background(), time.Minute)
	defer cancel()
	cmd := exec.CommandContext(ctx, path, arguments...)
	cmd.WaitDelay = time.Second
	// The exit code differs by release.
	printed, _ := cmd.Output()
	if match := version.FindSubmatch(printed); match != nil {
		tool.Version = string(match[1])
	}
	return tool
}
