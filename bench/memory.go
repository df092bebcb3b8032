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

// peakWithChildrenMB runs a command, and watches it and its children in Linux's /proc.
func peakWithChildrenMB(cmd *exec.Cmd) (total float64) {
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
			for _, kilobytes := range peaks {
				total += kilobytes * 1024 / 1e6
			}
			return total
		case <-time.After(20 * time.Millisecond):
		}
	}
}

func checkSuccess(cmd *exec.Cmd) {
	if !cmd.ProcessState.Success() {
		log.Fatalf("%s: %v", cmd, cmd.ProcessState)
	}
}
