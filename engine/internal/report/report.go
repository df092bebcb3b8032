// Package report turns the record of a run into files: an offline HTML page for
// each report block, and a folder of tables and figures for each stage.
package report

import (
	"bytes"
	"fmt"
	"io"
	"path/filepath"
	"runtime"
	"slices"

	"golang.org/x/sync/errgroup"

	"github.com/antflow/antflow/engine/result"
	"github.com/antflow/antflow/internal/atomicfile"
)

// file is something to save. Its path has slashes, and is relative to the
// output folder.
type file struct {
	path  string
	write func(io.Writer) error
}

// Write saves run below dir, and returns the paths written, the HTML pages
// first. Every stage's tables and file figures are saved. The figures of a
// reported stage are saved in each of formats ("svg", "png", "pdf"), with
// sweeps as Touchstone and drawings as DXF and SVG too. The same run always
// gives the same bytes.
func Write(dir string, run *result.Run, formats []string) (files []string, err error) {
	for _, format := range formats {
		if pictureWriters[format] == nil {
			return nil, fmt.Errorf("figures cannot be saved as %q; use svg, png or pdf", format)
		}
	}
	formats = slices.Compact(slices.Sorted(slices.Values(formats)))
	reported := map[string]bool{}
	for _, report := range run.Reports {
		for _, address := range report.Stages {
			reported[address] = true
		}
	}
	names, folders := namer{}, map[string]*folder{}
	var pages, exports []file
	for _, stage := range run.Stages {
		f := newFolder(stage, reported[stage.Address], formats)
		names.reserve(f.name)
		folders[stage.Address], exports = f, append(exports, f.files...)
	}
	for _, report := range run.Reports {
		pages = append(pages, file{names.take(report.Name, "html"), func(w io.Writer) error {
			return writePage(w, run, report, folders)
		}})
	}

	var group errgroup.Group
	group.SetLimit(runtime.GOMAXPROCS(0))
	for _, f := range append(pages, exports...) {
		path := filepath.Join(dir, filepath.FromSlash(f.path))
		files = append(files, path)
		group.Go(func() error {
			var content bytes.Buffer
			err := f.write(&content)
			if err == nil {
				err = atomicfile.Write(path, content.Bytes())
			}
			if err != nil {
				return fmt.Errorf("writing %s: %w", path, err)
			}
			return nil
		})
	}
	if err := group.Wait(); err != nil {
		return nil, err
	}
	return files, nil
}
