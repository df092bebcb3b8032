// Package python holds the helper on which plugins are written in Python.
// antflow hands it to the scripts that it starts; a plugin has no use for this
// package.
package python

import (
	"embed"
	"io/fs"
)

//go:embed antflow_plugin/*.py
var helper embed.FS

// Files returns the Python package antflow_plugin, by slash-separated path.
func Files() map[string][]byte {
	files := map[string][]byte{}
	// Reading what is embedded cannot fail.
	paths, _ := fs.Glob(helper, "antflow_plugin/*.py")
	for _, path := range paths {
		files[path], _ = helper.ReadFile(path)
	}
	return files
}
