// Package report turns the record of a run into files: an offline HTML page for
// each report block, and a folder of tables and figures for each stage.
package report

import (
	"bufio"
	"errors"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"slices"

	"github.com/antflow/antflow/engine/result"
)

// Write saves run below dir, and returns the paths written, the HTML pages
// first.
func Write(dir string, run *result.Run, formats []string) (files []string, err error) {
	names := namer{}
	for _, report := range run.Reports {
		path := filepath.Join(dir, names.take(report.Name, "html"))
		if err := writeFile(path, func(w io.Writer) error { return writePage(w, run, report, nil) }); err != nil {
			return files, err
		}
		files = append(files, path)
	}
	for _, stage := range run.Stages {
		names := namer{}
		for _, table := range stage.Tables {
			path := filepath.Join(dir, FileName(stage.Address), names.take(table.Name, "csv"))
			if err := writeFile(path, func(w io.Writer) error { return WriteCSV(w, table.Columns, slices.Values(table.Rows)) }); err != nil {
				return files, err
			}
			files = append(files, path)
		}
	}
	return files, nil
}

func writePage(w io.Writer, run *result.Run, _ result.Report, _ any) error {
	_, err := fmt.Fprintf(w, "<!doctype html><title>%s</title>\n", readable(run.Name))
	return err
}

// writeFile replaces path in one step, so that a reader, or a run that is
// killed, never leaves half a file under the real name.
func writeFile(path string, write func(io.Writer) error) error {
	if err := os.MkdirAll(filepath.Dir(path), 0o777); err != nil {
		return err
	}
	partial := fmt.Sprintf("%s.%d.partial", path, os.Getpid())
	file, err := os.Create(partial)
	if err != nil {
		return err
	}
	buffer := bufio.NewWriterSize(file, 64<<10)
	if err = write(buffer); err == nil {
		err = buffer.Flush()
	}
	if err = errors.Join(err, file.Close()); err == nil {
		err = os.Rename(partial, path)
	}
	if err != nil {
		os.Remove(partial)
		return fmt.Errorf("writing %s: %w", path, err)
	}
	return nil
}
