package engine

import "runtime/debug"

// stamp is set by the release build.
var stamp string

// Version is that of antflow: a release's, or else the module's, or "devel".
func Version() string {
	if stamp != "" {
		return stamp
	}
	if info, ok := debug.ReadBuildInfo(); ok {
		for _, module := range append(info.Deps, &info.Main) {
			if module.Path == "github.com/antflow/antflow" && module.Version != "" && module.Version != "(devel)" {
				return module.Version
			}
		}
	}
	return "devel"
}
