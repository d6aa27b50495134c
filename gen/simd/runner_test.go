package simd_test

import (
	"bytes"
	"encoding/gob"
	"errors"
	"flag"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"runtime"
	"strings"
	"syscall"
	"testing"

	"github.com/proxgen/proxgen/gen/ir"
	"github.com/proxgen/proxgen/gen/simd"
	"github.com/proxgen/proxgen/runtime/isa"
)

// call is one call of a kernel, as testdata/runner reads and writes it.
type call struct {
	Symbol           string
	Lo, Hi           int
	Single           []bool
	Vectors          [][]float64
	Scalars, Results []float64
	Gap              int
	AtStart          bool
	Trespassed       bool

	kernel *ir.Kernel
}

func newCall(k *ir.Kernel, l simd.Level, lo, n int) *call {
	c := &call{Symbol: simd.Symbol(k, l), Lo: lo, Hi: lo + n, kernel: k}
	c.Scalars, c.Results = make([]float64, len(k.Scalars)), make([]float64, len(k.Results))
	for _, v := range k.Vectors {
		c.Single, c.Vectors = append(c.Single, v.Type == ir.Float32), append(c.Vectors, make([]float64, n))
	}
	return c
}

var archFlag = flag.String("arch", runtime.GOARCH, "the processor to test; arm64 on another runs under "+emulator)

const emulator = "qemu-aarch64"

func arch() simd.Arch { return simd.Arch(*archFlag) }

// runnableLevels returns the levels that the processor has, and skips the test if there are none.
func runnableLevels(t *testing.T) []simd.Level {
	levels := arch().Levels()
	if *archFlag == runtime.GOARCH {
		levels = levels[:len(isa.Supported())-1]
	}
	if len(levels) == 0 || runtime.GOOS != "linux" && runtime.GOOS != "darwin" {
		t.Skip("needs vector instructions and guard pages")
	}
	return levels
}

// stubs returns the declarations of the kernels' functions, and the runner's table of them.
func stubs(kernels []*ir.Kernel) []byte {
	var declarations, table strings.Builder
	for _, k := range kernels {
		vectors, scalars, results := simd.ArgumentNames(k)
		params, args := "lo, hi int", "lo, hi"
		for i, name := range vectors {
			element := k.Vectors[i].Type.GoType().Name
			params += fmt.Sprintf(", %s *%s", name, element)
			args += fmt.Sprintf(", (*%s)(v[%d])", element, i)
		}
		for i, name := range scalars {
			params += fmt.Sprintf(", %s float64", name)
			args += fmt.Sprintf(", s[%d]", i)
		}
		var outputs, targets []string
		for i, name := range results {
			outputs, targets = append(outputs, name+" float64"), append(targets, fmt.Sprintf("r[%d]", i))
		}
		assignment := ""
		if len(targets) > 0 {
			assignment = strings.Join(targets, ", ") + " = "
		}
		for _, l := range arch().Levels() {
			symbol := simd.Symbol(k, l)
			fmt.Fprintf(&declarations, "func %s(%s) (%s)\n", symbol, params, strings.Join(outputs, ", "))
			fmt.Fprintf(&table, "%q: func(lo, hi int, v []unsafe.Pointer, s, r []float64) { %s%s(%s) },\n", symbol, assignment, symbol, args)
		}
	}
	const file = "package main\nimport \"unsafe\"\n%svar kernels = map[string]func(int, int, []unsafe.Pointer, []float64, []float64){\n%s}\n"
	return fmt.Appendf(nil, file, &declarations, &table)
}

// run prints the kernels into a module, vets it, and returns the calls as they are
// once made. The kernels are split over two files, as those of two solvers would be.
func run(t *testing.T, kernels []*ir.Kernel, calls []*call) []*call {
	t.Helper()
	must := func(data []byte, err error) []byte {
		t.Helper()
		if err != nil {
			t.Fatal(err)
		}
		return data
	}
	dir := t.TempDir()
	for name, text := range map[string][]byte{
		"go.mod":   []byte("module runner\ngo 1.26\n"),
		"main.go":  must(os.ReadFile("testdata/runner/main.go")),
		"stubs.go": stubs(kernels),
		"first.s":  must(simd.Print(kernels[:len(kernels)/2], arch())),
		"second.s": must(simd.Print(kernels[len(kernels)/2:], arch())),
	} {
		must(nil, os.WriteFile(filepath.Join(dir, name), text, 0o600))
	}
	var input bytes.Buffer
	must(nil, gob.NewEncoder(&input).Encode(calls))
	var output, complaints bytes.Buffer
	execute := func(name string, args ...string) error {
		output.Reset()
		cmd := exec.CommandContext(t.Context(), name, args...)
		cmd.Dir, cmd.Env = dir, append(os.Environ(), "GOWORK=off", "GOARCH="+*archFlag)
		cmd.Stdin, cmd.Stdout, cmd.Stderr = bytes.NewReader(input.Bytes()), &output, &complaints
		return cmd.Run()
	}
	runner := filepath.Join(dir, "runner")
	err := errors.Join(execute("go", "vet", "."), execute("go", "build", "-o", runner, "."))
	if err == nil {
		if err = execute(runner); errors.Is(err, syscall.ENOEXEC) {
			err = execute(emulator, runner)
		}
	}
	if err != nil {
		t.Fatalf("%v\n%.3000s", err, complaints.String())
	}
	var made []*call
	must(nil, gob.NewDecoder(&output).Decode(&made))
	return made
}
