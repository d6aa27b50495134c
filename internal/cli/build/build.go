// Package build turns a spec into a solver program: the code that generate
// writes, a small main, and the user's custom functions, built once and cached.
package build

import (
	"bytes"
	"context"
	"io"
	"os"
	"path/filepath"
	"runtime"
	"slices"
	"strings"

	"github.com/proxgen/proxgen/gen"
	"github.com/proxgen/proxgen/internal/cli/digest"
	"github.com/proxgen/proxgen/internal/cli/gosource"
	"github.com/proxgen/proxgen/internal/order"
	"github.com/proxgen/proxgen/spec"
)

// Where the solver and its main lie: in a module of their own, whose name lets it import proxgen's internal packages.
const (
	module         = "github.com/proxgen/proxgen"
	solverModule   = module + "/solver"
	problemPackage = "problem"
	mainPackage    = "program"
)

// MPI is the tag that makes a program one rank of an MPI job.
const MPI = "mpi"

// Target says what to build.
type Target struct {
	Spec     *spec.Spec
	Sizes    map[string]int // as in gen.Options
	Nonzeros map[string]int
	GoFiles  []string // that declare the custom functions; by default those beside the spec
	Tags     []string
}

// Program is a built solver program.
type Program struct {
	Path   string
	Solver string // a digest of the solver's code, which is the same on every processor
	Source string // and of the spec's text and the custom functions
}

// Building hears of a build: first with the empty string, and then with each step, such as a package.
type Building func(step string)

// Program returns the program for t.
func (c *Cache) Program(ctx context.Context, t Target, building Building) (Program, error) {
	custom, err := customFiles(t.Spec, t.GoFiles)
	if err != nil {
		return Program{}, err
	}
	source := digest.New()
	source.Bytes(t.Spec.Source)
	custom.addTo(source)
	recipe, known := recipeDigest(t, custom)
	if known {
		if p, ok := c.recall(recipe); ok {
			p.Source = source.String()
			return p, nil
		}
	}

	options := gen.Options{Package: problemPackage, Sizes: t.Sizes, Nonzeros: t.Nonzeros, GOARCH: runtime.GOARCH}
	for _, content := range custom {
		options.Taken = append(options.Taken, gosource.Names(content)...)
	}
	generated, err := gen.Generate(t.Spec, options)
	if err != nil {
		return Program{}, err
	}
	files := tree{}
	if files[mainPackage+"/main.go"], err = mainFile(t.Spec, slices.Contains(t.Tags, MPI)); err != nil {
		return Program{}, err
	}
	solver := digest.New()
	for _, f := range generated {
		files[problemPackage+"/"+f.Name] = f.Content
		if isPortable(f) {
			_, body, _ := bytes.Cut(f.Content, []byte("\n")) // the first line names the spec's file
			solver.Bytes(body)
		}
	}
	for _, name := range order.Keys(custom) {
		files[problemPackage+"/"+name] = custom[name]
		solver.Bytes(custom[name])
	}

	content, err := c.provide(ctx, newToolchain("the solver", "./"+mainPackage, t.Tags), files, building)
	if err != nil {
		return Program{}, err
	}
	if known {
		c.remember(recipe, content, solver.String())
	}
	return Program{Path: c.programPath(content), Solver: solver.String(), Source: source.String()}, nil
}

// isPortable reports whether f is the solver or its loops in plain Go. The other files follow from those.
func isPortable(f gen.File) bool {
	return strings.HasSuffix(f.Name, "_gen.go") || strings.HasSuffix(f.Name, "_gen_loops.go")
}

// recipeDigest names all that decides what is generated, so that a second run need not generate.
func recipeDigest(t Target, custom tree) (recipe string, known bool) {
	path, err := os.Executable()
	if err != nil {
		return "", false
	}
	self, err := os.Open(path)
	if err != nil {
		return "", false
	}
	defer self.Close()
	info, err := self.Stat()
	if err != nil {
		return "", false
	}
	head := make([]byte, 1<<15) // holds Go's build ID
	if _, err := io.ReadFull(self, head); err != nil {
		return "", false
	}
	d := digest.New()
	d.Bytes(head)
	d.Print(info.Size(), info.ModTime().UnixNano())
	d.Bytes(t.Spec.Source)
	d.Print(filepath.Base(t.Spec.File), t.Spec.Method, t.Spec.Stop, t.Sizes, t.Nonzeros, t.Tags)
	for _, data := range t.Spec.Data { // flags may add data to the text's, or make it sparse
		d.Print(data.Name, data.Type)
	}
	custom.addTo(d)
	return d.String(), true
}
