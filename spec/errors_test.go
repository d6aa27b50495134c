package spec_test

import (
	"errors"
	"flag"
	"fmt"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/google/go-cmp/cmp"
	"github.com/rogpeppe/go-internal/txtar"

	"github.com/proxgen/proxgen/spec"
)

var update = flag.Bool("update", false, "rewrite the golden files")

func golden(t *testing.T, path, got string) {
	t.Helper()
	if *update {
		if err := os.WriteFile(path, []byte(got), 0o644); err != nil {
			t.Fatal(err)
		}
	}
	if diff := cmp.Diff(string(read(t, path)), got); diff != "" {
		t.Errorf("%s differs (-want +got); run with -update if that is meant:\n%s", path, diff)
	}
}

func read(t testing.TB, path string) []byte {
	t.Helper()
	content, err := os.ReadFile(path)
	if err != nil {
		t.Fatal(err)
	}
	return content
}

func glob(t testing.TB, pattern string) []string {
	t.Helper()
	paths, _ := filepath.Glob(pattern)
	if len(paths) == 0 {
		t.Fatalf("no files match %s", pattern)
	}
	return paths
}

func parse(t *testing.T, source string) *spec.Spec {
	t.Helper()
	s, err := spec.Parse("test.yaml", []byte(source), catalogue())
	if err != nil {
		t.Fatal(err)
	}
	return s
}

func refusal(t *testing.T, file, source string) spec.Errors {
	t.Helper()
	var list spec.Errors
	if s, err := spec.Parse(file, []byte(source), catalogue()); s != nil || !errors.As(err, &list) {
		t.Fatalf("%s: got the error %v, want spec.Errors", file, err)
	}
	return list
}

func TestErrorMessages(t *testing.T) {
	for _, path := range glob(t, "testdata/errors/*.txtar") {
		var got []string
		for _, f := range txtar.Parse(read(t, path)).Files {
			got = append(got, refusal(t, f.Name, string(f.Data)).Error()+"\n")
		}
		golden(t, strings.TrimSuffix(path, ".txtar")+".golden", strings.Join(got, "\n"))
	}
}

func TestErrorfShowsTheLine(t *testing.T) {
	s := parse(t, "variable: {shape: [3]}\r\nobjective: {prox: [{type: l1}]}\r\nmethod: {algorithm: fista}\r\n")
	want := "test.yaml:3:21: no 1\n    method: {algorithm: fista}\n                        ^"
	if got := s.Errorf(s.Method.At("algorithm"), "no %d", 1).Error(); got != want {
		t.Errorf("got\n%s\nwant\n%s", got, want)
	}
	if got := s.Errorf(spec.Pos{}, "nowhere").Error(); got != "test.yaml:0:0: nowhere" {
		t.Errorf("without a place: got %q", got)
	}
}

func TestLongLinesAreCutAroundTheCaret(t *testing.T) {
	many := strings.Repeat("{type: l1}, ", 100)
	lines := strings.Split(refusal(t, "f", "variable: {shape: [3]}\nobjective: {prox: ["+many+"{type: l1, weight: -7}, "+many+"]}").Error(), "\n")
	if len(lines) != 3 || len(lines[1]) > 220 || !strings.HasPrefix(lines[1][len(lines[2])-1:], "-7") {
		t.Errorf("got %q", lines)
	}
}

// repeat joins format for i from 1 to count; %[1]d is i and %[2]d is i-1.
func repeat(count int, format string) string {
	var text strings.Builder
	for i := 1; i <= count; i++ {
		fmt.Fprintf(&text, format, i, i-1)
	}
	return text.String()
}

func TestLimits(t *testing.T) {
	using := func(operator string) string {
		return "variable: {shape: [5]}\nobjective: {prox: [{type: l1, operator: " + operator + "}]}\n"
	}
	for name, c := range map[string]struct{ source, want string }{
		"size":         {strings.Repeat("#\n", 1<<20), "the limit for a spec is 1048576"},
		"aliases":      {"a0: &a0 [x]\n" + repeat(40, "a%[1]d: &a%[1]d [*a%[2]d, *a%[2]d, *a%[2]d]\n"), "more than 200000 values"},
		"merges":       {"a0: &a0 {x: 1}\n" + repeat(20, "a%[1]d: &a%[1]d {<<: [*a%[2]d, *a%[2]d, *a%[2]d]}\n"), "more than 200000 values"},
		"long aliases": {"a: &a " + strings.Repeat("x", 400_000) + "\nb: [" + strings.Repeat("*a, ", 100_000) + "]", "more than 200000 values"},
		"nesting":      {using(strings.Repeat("[", 100) + strings.Repeat("]", 100)), "nested more than 64 deep"},
		"open nesting": {strings.Repeat("[", 500_000), "nested more than 64 deep"},
		"products":     {using("P60") + "operators:\n  P0: []\n" + repeat(60, "  P%[1]d: [P%[2]d, P%[2]d]\n"), "more than 1000 operators"},
		"stacks":       {using("P50") + "operators:\n  P0: []\n" + repeat(50, "  P%[1]d: {type: stack, of: [P%[2]d, P%[2]d]}\n"), "more than 1000 operators"},
		"terms":        {"variable: {shape: [5]}\nobjective:\n  prox:\n" + strings.Repeat("  - {type: l1}\n", 5000), "more than 1000 terms"},
		"chain":        {using("P99") + "operators:\n  P0: []\n" + repeat(99, "  P%[1]d: P%[2]d\n"), "more than 64 deep"},
		"doubling":     {using("["+strings.Repeat("S, ", 70)+"]") + "operators: {S: {type: stack, of: [[], []]}}", "2^40 elements"},
		"axes":         {using("[" + strings.Repeat("{type: gradient}, ", 9) + "]"), "9 axes"},
		"variable":     {"variable: {shape: [2097152, 2097152, 4194304]}\nobjective: {prox: [{type: l1}]}", "2^40 elements"},
		"name":         {using("[]") + "name: " + strings.Repeat("x", 65), "64 characters"},
		"binary":       {"\x93NUMPY\x01\x00", "control character U+0001"},
	} {
		if list := refusal(t, name, c.source); len(list) != 1 || !strings.Contains(list[0].Message, c.want) {
			t.Errorf("got %d errors, want one with %q; the first is %v", len(list), c.want, list[0])
		}
	}
	list := refusal(t, "many", "variable: {shape: [5]}\nobjective:\n  prox:\n"+repeat(900, "  - {type: l1, weight: w%d_%d}\n"))
	if last := list[len(list)-1]; len(list) != 101 || !strings.Contains(last.Message, "800 more") {
		t.Errorf("got %d errors, the last %v", len(list), last)
	}
}
