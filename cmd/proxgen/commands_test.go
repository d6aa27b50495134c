package main

import (
	"encoding/json"
	"errors"
	"fmt"
	"math"
	"math/rand/v2"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"time"

	"github.com/rogpeppe/go-internal/testscript"

	"github.com/proxgen/proxgen/runtime/dataio"
)

func number(ts *testscript.TestScript, text string) float64 {
	x, err := strconv.ParseFloat(text, 64)
	ts.Check(err)
	return x
}

// exits STATUS PROGRAM ARG... runs a program, which must end with that status.
func exits(ts *testscript.TestScript, _ bool, args []string) {
	err, status := ts.Exec(args[1], args[2:]...), 0
	if exit, ok := errors.AsType[*exec.ExitError](err); ok {
		status, err = exit.ExitCode(), nil
	}
	if ts.Check(err); strconv.Itoa(status) != args[0] {
		ts.Fatalf("the exit status is %d, want %s", status, args[0])
	}
}

// field FILE PATH WANT [TOLERANCE] compares a part of a JSON file, such as
// points.0.value, with a text. The step "keys" lists an object's keys.
func field(ts *testscript.TestScript, _ bool, args []string) {
	var v any
	ts.Check(json.Unmarshal([]byte(ts.ReadFile(args[0])), &v))
	for step := range strings.SplitSeq(args[1], ".") {
		object, isObject := v.(map[string]any)
		child, found := object[step]
		switch list, isList := v.([]any); {
		case found:
			v = child
		case isObject && step == "keys":
			var keys []string
			for key := range object {
				keys = append(keys, key)
			}
			v = slices.Sorted(slices.Values(keys))
		case isList && int(number(ts, step)) < len(list):
			v = list[int(number(ts, step))]
		default:
			ts.Fatalf("%s has no %s", args[0], args[1])
		}
	}
	compare(ts, fmt.Sprint(v), args[2], args[3:])
}

// triple FILE KEY VARIABLE sets a variable to three times a number of a JSON object.
func triple(ts *testscript.TestScript, _ bool, args []string) {
	var object map[string]json.RawMessage
	ts.Check(json.Unmarshal([]byte(ts.ReadFile(args[0])), &object))
	ts.Setenv(args[2], fmt.Sprint(3*number(ts, string(object[args[1]]))))
}

// approx FILE WANT [TOLERANCE] compares two files. An array or image reads as its shape and values.
func approx(ts *testscript.TestScript, _ bool, args []string) {
	read := func(file string) string {
		if ext := filepath.Ext(file); ext != ".npy" && ext != ".png" {
			return ts.ReadFile(file)
		}
		table, err := dataio.ReadFile(ts.MkAbs(file), dataio.Options{})
		ts.Check(err)
		return fmt.Sprintln(table.Array.Shape, table.Array.Data)
	}
	compare(ts, read(args[0]), read(args[1]), args[2:])
}

// compare lets numbers differ by the tolerance, relatively, but holds a wanted 0 exactly.
func compare(ts *testscript.TestScript, got, want string, tolerance []string) {
	numbers := regexp.MustCompile(`-?\d+(\.\d+)?(e[-+]?\d+)?`)
	words := func(text string) []string { return strings.Fields(numbers.ReplaceAllString(text, "#")) }
	same := slices.Equal(words(got), words(want)) &&
		slices.EqualFunc(numbers.FindAllString(got, -1), numbers.FindAllString(want, -1), func(a, b string) bool {
			return math.Abs(number(ts, a)-number(ts, b)) <= number(ts, append(tolerance, "0")[0])*math.Abs(number(ts, b))
		})
	if !same {
		ts.Fatalf("got\n%.2000s\nwant\n%.2000s", got, want)
	}
}

// replace FILE OLD NEW [COPY] edits a file, or a copy of it.
func replace(ts *testscript.TestScript, _ bool, args []string) {
	text, to := ts.ReadFile(args[0]), append(args, args[0])[3]
	if !strings.Contains(text, args[1]) {
		ts.Fatalf("%s does not hold %q", args[0], args[1])
	}
	ts.Check(os.WriteFile(ts.MkAbs(to), []byte(strings.ReplaceAll(text, args[1], args[2])), 0o666))
}

// wave FILE N SEED writes a noisy signal.
func wave(ts *testscript.TestScript, _ bool, args []string) {
	var text []byte
	random := rand.New(rand.NewPCG(uint64(number(ts, args[2])), 0))
	for i := range int(number(ts, args[1])) {
		text = fmt.Appendln(text, math.Sin(float64(i)/300)+random.Float64())
	}
	ts.Check(os.WriteFile(ts.MkAbs(args[0]), text, 0o666))
}

func eventually(ts *testscript.TestScript, what string, holds func() bool) {
	for deadline := time.Now().Add(2 * time.Minute); !holds(); time.Sleep(2 * time.Millisecond) {
		if time.Now().After(deadline) {
			ts.Fatalf("waited in vain for %s", what)
		}
	}
}

// await FILE N waits until it has seen N versions of a file.
func await(ts *testscript.TestScript, _ bool, args []string) {
	seen := map[string]bool{}
	eventually(ts, args[0], func() bool {
		if content, err := os.ReadFile(ts.MkAbs(args[0])); err == nil {
			seen[string(content)] = true
		}
		return len(seen) >= int(number(ts, args[1]))
	})
}

// solvers N waits until the script has N solver processes. It needs Linux.
func solvers(ts *testscript.TestScript, _ bool, args []string) {
	work, err := filepath.EvalSymlinks(ts.MkAbs("."))
	ts.Check(err)
	eventually(ts, args[0]+" solver processes", func() bool {
		count := 0
		processes, _ := filepath.Glob("/proc/[0-9]*")
		for _, p := range processes {
			if dir, _ := os.Readlink(p + "/cwd"); dir == work {
				if program, _ := os.Readlink(p + "/exe"); strings.HasPrefix(filepath.Base(program), "solver-") {
					count++
				}
			}
		}
		return count == int(number(ts, args[0]))
	})
}
