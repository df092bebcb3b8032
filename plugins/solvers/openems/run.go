package openems

import (
	"bytes"
	"context"
	"errors"
	"fmt"
	"io"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"strconv"

	"github.com/antflow/antflow/plugins/internal/exported"
	"github.com/antflow/antflow/plugins/sdk"
)

const (
	program  = "openEMS"
	deckName = "model.xml"
	install  = "install the openems package (Debian, Ubuntu), or get openEMS from openems.de and put it on the PATH"
)

// versionLine is in the banner that openEMS prints when it has no arguments.
var versionLine = regexp.MustCompile(`(?i)(?:openEMS|CSXCAD).*-- version:? v?(\S+)`)

func tool() sdk.Tool {
	return exported.Identify(sdk.Tool{Name: program, Install: install}, versionLine)
}

// complaint matches what openEMS says, and exits 0 after, when it has dropped
// a part of the model.
var complaint = regexp.MustCompile(`(?im)^.*(?:Disabling|no excitation|unknown|Error in|Unused primitive.*: (?:metal|source|r\d+)\b).*$`)

var timeStepLine = regexp.MustCompile(`FDTD timestep is: (\S+) s`)

var resultName = regexp.MustCompile(`^[ui]\d+$`)

func isDump(name string) bool { return filepath.Ext(name) == ".h5" }

func remove(dir string, chosen func(name string) bool) error {
	entries, err := os.ReadDir(dir)
	for _, entry := range entries {
		if chosen(entry.Name()) {
			err = errors.Join(err, os.Remove(filepath.Join(dir, entry.Name())))
		}
	}
	return err
}

// run makes one run of openEMS, and returns what each port saw.
func (j *job) run(ctx context.Context, call *sdk.Call, steps int) ([]terminal, error) {
	path, err := exec.LookPath(program)
	if err != nil {
		return nil, fmt.Errorf("%s was not found; %s", program, install)
	}
	if err := remove(call.Dir, func(name string) bool { return isDump(name) || resultName.MatchString(name) }); err != nil {
		return nil, err
	}
	if err := os.WriteFile(filepath.Join(call.Dir, deckName), []byte(j.deck(steps)), 0o666); err != nil {
		return nil, err
	}
	var said bytes.Buffer
	cmd := exec.Command(path, deckName, "--numThreads="+strconv.Itoa(j.Threads))
	cmd.Stdout = io.MultiWriter(call.Log, &said)
	cmd.Stderr = cmd.Stdout
	if err := call.Run(ctx, cmd); err != nil {
		return nil, err
	}
	if line := complaint.Find(said.Bytes()); line != nil {
		return nil, fmt.Errorf("%s dropped a part of the model: %s", program, bytes.TrimSpace(line))
	}
	var stepSeconds float64
	if match := timeStepLine.FindSubmatch(said.Bytes()); match != nil {
		stepSeconds, _ = strconv.ParseFloat(string(match[1]), 64)
	}
	if !(stepSeconds > 0) {
		return nil, fmt.Errorf("%s ended without starting a simulation", program)
	}

	terminals := make([]terminal, len(j.Ports))
	endNS := float64(steps) * stepSeconds * 1e9
	for i := range terminals {
		t := &terminals[i]
		t.ohm = j.Ports[i].Z0Ohm
		if t.voltage, err = readSignal(filepath.Join(call.Dir, fmt.Sprint("u", i)), endNS); err != nil {
			return nil, err
		}
		if t.current, err = readSignal(filepath.Join(call.Dir, fmt.Sprint("i", i)), endNS); err != nil {
			return nil, err
		}
	}
	if terminals[0].voltage.peak(0, endNS) == 0 || terminals[0].current.peak(0, endNS) == 0 {
		return nil, fmt.Errorf("%s recorded no signal at the port", program)
	}
	return terminals, nil
}
