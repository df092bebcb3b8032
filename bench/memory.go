package main

import (
	"log"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"strconv"
	"strings"
	"time"
)

var highWater = regexp.MustCompile(`VmHWM:\s+(\d+) kB`)

// watch runs a command that must exit with a code. It returns the time, and the peak
// memory of the command and its children, from Linux's /proc.
func watch(cmd *exec.Cmd, code int) (seconds, megabytes float64) {
	started := time.Now()
	check(cmd.Start())
	done, peaks := make(chan error), map[string]float64{}
	go func() { done <- cmd.Wait() }()
	for {
		pids := []string{strconv.Itoa(cmd.Process.Pid)}
		lists, _ := filepath.Glob("/proc/" + pids[0] + "/task/*/children")
		for _, list := range lists {
			children, _ := os.ReadFile(list)
			pids = append(pids, strings.Fields(string(children))...)
		}
		for _, pid := range pids {
			status, _ := os.ReadFile("/proc/" + pid + "/status")
			if match := highWater.FindSubmatch(status); match != nil {
				peaks[pid], _ = strconv.ParseFloat(string(match[1]), 64)
			}
		}
		select {
		case <-done:
			if cmd.ProcessState.ExitCode() != code {
				log.Fatalf("%s: %v, and not %d", cmd, cmd.ProcessState, code)
			}
			for _, kilobytes := range peaks {
				megabytes += kilobytes * 1024 / 1e6
			}
			return time.Since(started).Seconds(), megabytes
		case <-time.After(20 * time.Millisecond):
		}
	}
}
