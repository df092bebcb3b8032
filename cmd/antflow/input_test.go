package main

import (
	"encoding/binary"
	"fmt"
	"os"
	"strings"
	"testing"
	"unicode/utf16"
)

func TestWorkflowInAnyEncoding(t *testing.T) {
	const text = "# 2,4 GHz — côté\noutput \"name\" {\n  value = <<-EOT\n    côté\n  EOT\n}\n"
	windows := strings.ReplaceAll(text, "\n", "\r\n")
	utf16In := func(order binary.ByteOrder, text string) string {
		encoded, _ := binary.Append(nil, order, utf16.Encode([]rune(text)))
		return string(encoded)
	}
	for name, encoded := range map[string]string{
		"BOM": "\ufeff" + text, "CRLF": windows,
		"UTF-16LE": utf16In(binary.LittleEndian, "\ufeff"+windows), "UTF-16BE": utf16In(binary.BigEndian, "\ufeff"+text),
		"UTF-16 with no mark": utf16In(binary.LittleEndian, text),
	} {
		s := newSandbox(t, encoded)
		s.antflow(0, "run", "study.hcl")
		if s.outputs("out/study")["name"] != "côté\n" {
			t.Errorf("%s gives %q", name, s.outputs("out/study")["name"])
		}
	}
}

// doubling defines local.l60 by using each local twice in the next.
func doubling(first, next string) string {
	text := "locals {\n  l0 = " + first + "\n"
	for i := range 60 {
		text += fmt.Sprintf("  l%d = %s\n", i+1, strings.ReplaceAll(next, "L", fmt.Sprint("local.l", i)))
	}
	return text + "}\n"
}

const oneParameter = "parameter \"x\" {\n  min = 0\n  max = 1\n}\n"

func output(value string) string { return "output \"o\" {\n  value = " + value + "\n}\n" }

var pastTheLimits = map[string]struct{ workflow, says string }{
	"file size":        {strings.Repeat("# padding\n", 200_000), "limit"},
	"brackets":         {output(strings.Repeat("[", 100_000) + strings.Repeat("]", 100_000)), "64 levels"},
	"minus signs":      {output(strings.Repeat("-", 200_000) + "1"), "1000 operators"},
	"conditionals":     {output(strings.Repeat("true ? 1 : ", 50_000) + "1"), "1000 operators"},
	"template ifs":     {output(`"` + strings.Repeat("%{if true}", 40_000) + `"`), "1000 operators"},
	"signs":            {output("[" + strings.Repeat("1,", 400_000) + "]"), "words and signs"},
	"repeated sorting": {"locals {\n  r = sin(range(2000000))\n}\n" + output("[for i in range(9999) : median(local.r)]"), "limit"},
	"digits":           {output(strings.Repeat("9", 500_000)), "400 digits"},
	"exponent":         {output("1e999999999"), "number"},
	"range":            {output("range(1e12)"), "limit"},
	"nested loops":     {output("[for a in range(9999) : [for b in range(9999) : a * b]]"), "limit"},
	"empty loops":      {"locals {\n  r = range(99999)\n}\n" + output("[for a in local.r : [for b in local.r : 1 if false]]"), "limit"},
	"product":          {output("setproduct(range(999), range(999), range(999))"), "limit"},
	"format":           {output(`format("%999999999d", 1)`), "under 1000"},
	"doubled list":     {doubling("[1, 2]", "concat(L, L)"), "limit"},
	"doubled nesting":  {doubling("[1, 2]", "[L, L]"), "limit"},
	"doubled text":     {doubling(`"ab"`, `"${L}${L}"`), "limit"},
	"doubled deferred": {oneParameter + doubling("[param.x]", "[L, L]"), "limit"},
	"doubled at run":   {oneParameter + doubling("flatten([param.x])", "concat(L, L)") + "optimize \"o\" {\n  minimize = { s = sum(local.l60) }\n}\n", "limit"},
	"doubled require":  {oneParameter + doubling("param.x > 0", "L && L") + "optimize \"o\" {\n  require = { r = local.l60 }\n}\n", "limit"},
	"for_each":         {"output \"o\" {\n  for_each = range(1000000)\n  value = 1\n}\n", "limit is 1000"},
	"large outputs":    {"locals {\n  r = range(3000000)\n}\noutput \"o\" {\n  for_each = range(1000)\n  value = local.r\n}\n", "limit"},
	"samples":          {oneParameter + "sample \"s\" {\n  samples = 1e9\n  values = { x = param.x }\n}\n", "limit"},
}

func TestInputPastALimitIsRefused(t *testing.T) {
	for name, test := range pastTheLimits {
		t.Run(name, func(t *testing.T) {
			if said := newSandbox(t, test.workflow).antflow(1, "run", "study.hcl"); !strings.Contains(said, test.says) || !strings.Contains(said, "study.hcl") || len(said) > 4000 {
				t.Errorf("it says: %.5000s", said)
			}
		})
	}
}

func TestUserTextCannotLeaveTheOutputFolder(t *testing.T) {
	s := newSandbox(t, oneParameter+`
sample "s" {
  for_each    = ["../../escape", "<script>alert(1)</script>"]
  description = "<script>alert(2)</script>"
  samples     = 4
  values      = { "=cmd|../<script>" = param.x }
}
report "r" {
  for_each = ["../../page"]
}`)
	s.antflow(0, "run", "study.hcl", "--out", "a/b/out")
	for _, dir := range []string{"a", "a/b"} {
		if entries, _ := os.ReadDir(s.path(dir)); len(entries) != 1 {
			t.Errorf("%s holds %v", dir, entries)
		}
	}
	if table := s.antflow(0, "show", "a/b/out", "--csv", "--stage", `sample.s["../../escape"]`); strings.Contains(table, ",=cmd") || !strings.Contains(table, "=cmd") {
		t.Errorf("a spreadsheet would run a cell of:\n%s", table)
	}
	if said := newSandbox(t, `report "../r" {}`).antflow(1, "run", "study.hcl"); !strings.Contains(said, "Invalid name") {
		t.Error(said)
	}
}

func TestRefusedDatabaseIsLeftAlone(t *testing.T) {
	const userVersionOffset = 60
	for name, test := range map[string]struct {
		spoil func([]byte) []byte
		says  string
	}{
		"newer":      {func(db []byte) []byte { db[userVersionOffset+3] = 2; return db }, "newer version"},
		"not one":    {func([]byte) []byte { return []byte(strings.Repeat("my notes\n", 100)) }, "damaged"},
		"cut short":  {func(db []byte) []byte { return db[:len(db)/2] }, "damaged"},
		"wiped page": {func(db []byte) []byte { clear(db[32768:65536]); return db }, "damaged"},
	} {
		s := newSandbox(t, oneParameter+"optimize \"o\" {\n  minimize = { x = param.x }\n}\n")
		s.antflow(0, "run", "study.hcl", "--out", "out")
		spoilt := test.spoil([]byte(s.read("out", "run.db")))
		os.WriteFile(s.path("out", "run.db"), spoilt, 0o644)
		for _, args := range [][]string{{"run", "study.hcl", "--out", "out"}, {"show", "out"}} {
			if said := s.antflow(1, args...); !strings.Contains(said, test.says) || s.read("out", "run.db") != string(spoilt) {
				t.Errorf("%s: %s changed the file, or says: %s", name, args[0], said)
			}
		}
	}
}
