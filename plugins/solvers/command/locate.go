package command

import (
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strings"

	"github.com/antflow/antflow/plugins/sdk"
)

var scriptExtensions = []string{".py", ".sh", ".bash", ".m", ".jl", ".r", ".rb", ".pl", ".js", ".lua", ".tcl", ".awk", ".jar", ".bas", ".vbs", ".ps1", ".bat"}

func needs(in inputs, setup sdk.Setup) sdk.Needs {
	// A command that varies is asked about again for each design.
	if len(in.Command) == 0 {
		return sdk.Needs{}
	}
	_, files := locateArguments(in, setup.WorkflowDir)
	return sdk.Needs{Tools: []sdk.Tool{findProgram(in, setup.WorkflowDir)}, Files: files}
}

// findProgram looks for a bare name on the PATH and then beside the workflow,
// and for any other relative path beside the workflow.
func findProgram(in inputs, dir string) sdk.Tool {
	name := in.Command[0]
	tool := sdk.Tool{Name: filepath.Base(name), Install: "put it on the PATH or beside the workflow, and make it executable"}
	var candidates []string
	if filepath.IsAbs(name) || name == filepath.Base(name) {
		candidates = append(candidates, name)
	}
	if beside, err := filepath.Abs(filepath.Join(dir, name)); err == nil && !filepath.IsAbs(name) {
		candidates = append(candidates, beside)
	}
	for _, candidate := range candidates {
		if path, err := exec.LookPath(candidate); err == nil {
			tool.Path = path
			return tool
		}
	}
	if strings.Contains(name, " ") {
		tool.Install = `there is no shell, so give each argument as an item of its own, such as ["python3", "solve.py"]`
	}
	return tool
}

// locateArguments gives a full path to each argument, or value of an option
// written -name=value, that names a file beside the workflow. It also returns
// the files that the answer depends on.
func locateArguments(in inputs, dir string) (arguments, files []string) {
	// A trial by hand leaves these beside the workflow, but the call has its own.
	own := slices.Concat(in.given(), in.results(), []string{outputsFile})
	for _, argument := range in.Command[1:] {
		option, name := "", argument
		if cut := strings.IndexByte(argument, '='); cut > 0 && argument[0] == '-' {
			option, name = argument[:cut+1], argument[cut+1:]
		}
		if filepath.IsAbs(name) {
			// Anything else with a full path may be a log, which changes with each call.
			if isScript(name) {
				files = append(files, name)
			}
		} else if path, err := filepath.Abs(filepath.Join(dir, name)); err == nil && isFile(path) && !slices.Contains(own, filepath.Clean(name)) {
			argument = option + path
			files = append(files, path)
		}
		arguments = append(arguments, argument)
	}
	return arguments, files
}

func isScript(path string) bool {
	return slices.Contains(scriptExtensions, strings.ToLower(filepath.Ext(path))) && isFile(path)
}

func isFile(path string) bool {
	info, err := os.Stat(path)
	return err == nil && info.Mode().IsRegular()
}
