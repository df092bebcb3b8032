package main

import (
	"fmt"
	"log"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
)

var licenceName = regexp.MustCompile(`(?i)^(licen[cs]e|copying|notice|unlicense)`)

// readLicences gathers those of the libraries in the program, which ask that their
// text goes with every copy.
func readLicences(system, architecture string) (file, error) {
	const format = `{{if .Standard}}Go|{{.Root}}{{else if not .Module.Main}}{{.Module.Path}} {{.Module.Version}}|{{.Module.Dir}}{{end}}`
	listing, err := goFor(system, architecture, "list", "-deps", "-f", format, "./cmd/antflow").Output()
	if err != nil {
		return file{}, err
	}
	var text []byte
	for _, line := range slices.Compact(slices.Sorted(strings.Lines(string(listing)))) {
		library, dir, _ := strings.Cut(strings.TrimSpace(line), "|")
		entries, err := os.ReadDir(dir)
		if err != nil {
			return file{}, err
		}
		entries = slices.DeleteFunc(entries, func(e os.DirEntry) bool { return e.IsDir() || !licenceName.MatchString(e.Name()) })
		if len(entries) == 0 {
			log.Printf("%s has no licence file in %s; add its text by hand", library, dir)
		}
		for _, entry := range entries {
			licence, err := os.ReadFile(filepath.Join(dir, entry.Name()))
			if err != nil {
				return file{}, err
			}
			text = fmt.Appendf(text, "======== %s: %s\n\n%s\n", library, entry.Name(), licence)
		}
	}
	return file{"THIRD_PARTY_LICENSES.txt", 0o644, text}, nil
}
