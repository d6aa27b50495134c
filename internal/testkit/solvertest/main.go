// Package solvertest lets ordinary Go tests drive solvers that are generated on the spot.
//
// A suite's TestMain passes its specs to Main. That generates them, rebuilds the
// test binary with the solvers added to its package (through an overlay, so
// nothing is written there), and runs it with the same flags.
package solvertest

import (
	"encoding/json"
	"errors"
	"fmt"
	"go/ast"
	"go/parser"
	"go/token"
	"maps"
	"os"
	"os/exec"
	"path/filepath"
	"runtime"
	"runtime/debug"
	"slices"
	"testing"

	"github.com/dave/jennifer/jen"

	"github.com/proxgen/proxgen/gen"
)

const importPath = "github.com/proxgen/proxgen/internal/testkit/solvertest"

// Specs holds the text of each spec by a name of the suite's choice. The texts need no name field.
type Specs map[string]string

// Main runs a suite, whose package must have the name of its folder. If the
// environment variable PROXGEN_KEEP names a folder, the generated files stay there.
func Main(m *testing.M, specs func() Specs) {
	if len(registry) > 0 {
		os.Exit(m.Run())
	}
	err := rebuildAndRun(specs())
	if exit, ok := errors.AsType[*exec.ExitError](err); ok {
		os.Exit(max(exit.ExitCode(), 1))
	}
	if err != nil {
		fmt.Fprintln(os.Stderr, err)
		os.Exit(1)
	}
}

func rebuildAndRun(specs Specs) error {
	here, err := os.Getwd()
	if err != nil {
		return err
	}
	files, err := generate(specs, filepath.Base(here))
	if err != nil {
		return err
	}
	dir := os.Getenv("PROXGEN_KEEP")
	if dir == "" {
		if dir, err = os.MkdirTemp("", "solvertest"); err != nil {
			return err
		}
		defer os.RemoveAll(dir)
	}
	replace := map[string]string{}
	for _, f := range files {
		replace[filepath.Join(here, f.Name)] = filepath.Join(dir, f.Name)
	}
	overlay, err := json.Marshal(struct{ Replace map[string]string }{replace})
	err = errors.Join(err, os.MkdirAll(dir, 0o755))
	for _, f := range append(files, gen.File{Name: "overlay.json", Content: overlay}) {
		err = errors.Join(err, os.WriteFile(filepath.Join(dir, f.Name), f.Content, 0o644))
	}
	if err != nil {
		return err
	}
	binary := filepath.Join(dir, "suite.test")
	build := append([]string{"test", "-c", "-o", binary, "-vet=all", "-overlay", filepath.Join(dir, "overlay.json")}, buildFlags()...)
	if os.Getenv("PROXGEN_KEEP") == "" { // no debugger will see it
		build = append(build, "-ldflags=-w", "-gcflags=-dwarf=false")
	}
	compile := exec.Command("go", build...)
	compile.Env = append(os.Environ(), fmt.Sprint("GOGC=", lazyCollection))
	if err := run(compile); err != nil {
		return err
	}
	return run(exec.Command(binary, os.Args[1:]...))
}

// lazyCollection is the garbage collector's percentage for proxgen and the Go compiler, which it otherwise slows by a quarter.
const lazyCollection = 400

func run(cmd *exec.Cmd) error {
	cmd.Stdout, cmd.Stderr = os.Stdout, os.Stderr
	return cmd.Run()
}

// buildFlags returns the flags of this binary that the rebuilt one must share.
func buildFlags() (flags []string) {
	info, ok := debug.ReadBuildInfo()
	if !ok {
		return nil
	}
	for _, s := range info.Settings {
		if s.Key == "-tags" || s.Key == "-race" {
			flags = append(flags, s.Key+"="+s.Value)
		}
	}
	return flags
}

func generate(specs Specs, pkg string) ([]gen.File, error) {
	var files []gen.File
	var calls []jen.Code
	defer debug.FreeOSMemory()
	defer debug.SetGCPercent(debug.SetGCPercent(lazyCollection))
	taken, failures := declaredNames()
	options := gen.Options{Package: pkg, Taken: taken}
	if os.Getenv("PROXGEN_ALL") == "" { // the code for other processors would not be run
		options.GOARCH = runtime.GOARCH
	}
	for i, name := range slices.Sorted(maps.Keys(specs)) {
		s, err := gen.Parse(name+".yaml", []byte(specs[name]))
		if err != nil {
			failures = errors.Join(failures, err)
			continue
		}
		s.Name = fmt.Sprintf("Solver%03d", i)
		generated, err := gen.Generate(s, options)
		files, failures = append(files, generated...), errors.Join(failures, err)
		goNames := jen.Dict{}
		for _, d := range s.Data {
			goNames[jen.Lit(d.Name)] = jen.Lit(d.GoName)
		}
		for _, p := range s.Params {
			goNames[jen.Lit(p.Name)] = jen.Lit(p.GoName)
		}
		if s.Method.Distributed() {
			calls = append(calls, jen.Qual(importPath, "RegisterNodes").Call(jen.Lit(name), jen.Id("New"+s.Name), jen.Id("New"+s.Name+"Node"), jen.Map(jen.String()).String().Values(goNames)))
			continue
		}
		calls = append(calls, jen.Qual(importPath, "Register").Call(jen.Lit(name), jen.Id("New"+s.Name), jen.Parens(jen.Op("*").Id(s.Name)).Dot("iterate"), jen.Map(jen.String()).String().Values(goNames)))
	}
	index := jen.NewFile(pkg)
	index.Func().Id("init").Params().Block(calls...)
	return append(files, gen.File{Name: "solvers_gen_test.go", Content: fmt.Appendf(nil, "%#v", index)}), failures
}

// declaredNames returns what the suite's own files declare.
func declaredNames() (names []string, err error) {
	paths, err := filepath.Glob("*.go")
	for _, path := range paths {
		file, err := parser.ParseFile(token.NewFileSet(), path, nil, parser.SkipObjectResolution)
		if err != nil {
			return nil, err
		}
		ast.Inspect(file, func(n ast.Node) bool {
			switch n := n.(type) {
			case *ast.FuncDecl:
				names = append(names, n.Name.Name)
				return false
			case *ast.TypeSpec:
				names = append(names, n.Name.Name)
			case *ast.ValueSpec:
				for _, name := range n.Names {
					names = append(names, name.Name)
				}
			}
			return true
		})
	}
	return names, err
}
