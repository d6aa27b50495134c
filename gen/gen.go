// Package gen is the compiler's pipeline: a spec goes in, and files come out, in memory.
package gen

import (
	"bytes"
	"cmp"
	"fmt"
	"go/token"
	"slices"
	"strings"
	"unicode"

	"github.com/proxgen/proxgen/gen/emit"
	"github.com/proxgen/proxgen/gen/ir"
	"github.com/proxgen/proxgen/gen/pass"
	"github.com/proxgen/proxgen/gen/plan"
	"github.com/proxgen/proxgen/gen/reduce/lower"
	"github.com/proxgen/proxgen/gen/simd"
	"github.com/proxgen/proxgen/spec"
	"github.com/proxgen/proxgen/templates/operator"
	"github.com/proxgen/proxgen/templates/scope"
	"github.com/proxgen/proxgen/templates/term"
)

// Options say where a solver goes, and what is known of its data.
type Options struct {
	Package string   // "main" by default
	Taken   []string // names that the package's other files declare, which imports must avoid; a method, as "Lasso.Shift", is then not generated
	// Sizes and Nonzeros steer the choice of method, before the spec's own sizes.
	// The code holds neither, and is right for any data.
	Sizes    map[string]int // by the name of a size
	Nonzeros map[string]int // by the name of sparse data
	// GOARCH, if set, is the only family of processors that gets vector code, which saves
	// time when a solver is built on the spot. Any other runs the loops as plain Go.
	GOARCH string
}

func (o Options) hints(s *spec.Spec) scope.Hints {
	h := scope.Hints{Sizes: map[string]int{}, Nonzeros: o.Nonzeros}
	for _, sizes := range []map[string]int{s.Sizes, o.Sizes} {
		for name, size := range sizes {
			h.Sizes[name] = size
		}
	}
	return h
}

// File is one generated file.
type File struct {
	Name    string
	Content []byte
}

// Catalogue returns the terms and operators of the language.
func Catalogue() *spec.Catalogue {
	return &spec.Catalogue{Terms: term.Kinds(), Operators: operator.Kinds()}
}

// Parse reads and checks a spec, and makes terms of its formulas. Its errors are spec.Errors.
func Parse(file string, source []byte) (*spec.Spec, error) {
	s, err := spec.Parse(file, source, Catalogue())
	if err != nil {
		return nil, err
	}
	return lower.Spec(s)
}

// Candidates returns methods that can solve s, the most promising first.
func Candidates(s *spec.Spec, o Options) []spec.Method {
	s, err := lower.Spec(s)
	if err != nil {
		return nil
	}
	return plan.Candidates(s, o.hints(s))
}

// compile plans s and runs the passes; after may see the program after each.
func compile(s *spec.Spec, o Options, after func(pass string, p *ir.Program)) (*plan.Plan, error) {
	s, err := lower.Spec(s) // it may come from spec.Parse
	if err != nil {
		return nil, err
	}
	p, err := plan.New(s, o.hints(s))
	if err != nil {
		return nil, err
	}
	after("plan", p.Problem.Program)
	if err := pass.Run(p.Problem.Program, func(name string) { after(name, p.Problem.Program) }); err != nil {
		return nil, fmt.Errorf("%s: a fault in proxgen: %w", s.File, err)
	}
	return p, nil
}

// Generate returns the files of the solver of s. They are the same bytes on every run and machine.
func Generate(s *spec.Spec, o Options) ([]File, error) {
	target := emit.Target{Package: cmp.Or(o.Package, "main"), Taken: o.Taken}
	if !token.IsIdentifier(target.Package) || target.Package == "_" {
		return nil, fmt.Errorf("%q cannot be the name of a Go package", target.Package)
	}
	p, err := compile(s, o, func(string, *ir.Program) {})
	if err != nil {
		return nil, err
	}
	archs := slices.DeleteFunc(simd.Archs(), func(a simd.Arch) bool { return o.GOARCH != "" && o.GOARCH != string(a) })
	sources, err := emit.Print(p.Problem.Program, target, archs)
	if err != nil {
		return nil, err
	}
	stem := snakeCase(s.Name) + "_gen"
	files := []File{{stem + ".go", sources.Solver}}
	if len(p.Problem.Program.Kernels) == 0 {
		return files, nil
	}
	files = append(files, File{stem + "_loops.go", sources.Loops})
	for i, a := range archs {
		assembly, err := simd.Print(p.Problem.Program.Kernels, a)
		if err != nil {
			return nil, err
		}
		name, head := stem+"_"+string(a), emit.Header(p.Problem.Program.Source)+"\n\n//go:build "+emit.WithAssembly(a)+"\n\n"
		files = append(files, File{name + ".go", sources.Choices[i]}, File{name + ".s", append([]byte(head), assembly...)})
	}
	return append(files, File{stem + "_other.go", sources.Other}), nil
}

// snakeCase turns TVDenoise into tv_denoise.
func snakeCase(name string) string {
	var text strings.Builder
	letters := []rune(name)
	for i, r := range letters {
		startsWord := i > 0 && (!unicode.IsUpper(letters[i-1]) || i+1 < len(letters) && unicode.IsLower(letters[i+1]))
		if unicode.IsUpper(r) && startsWord && letters[i-1] != '_' {
			text.WriteByte('_')
		}
		text.WriteRune(unicode.ToLower(r))
	}
	return text.String()
}

// SourceOf returns the name of the spec file that a file's content was generated from, if it was.
func SourceOf(content []byte) (specFile string, generated bool) {
	line, _, _ := bytes.Cut(content, []byte("\n"))
	before, after, _ := strings.Cut(emit.Header("\x00"), "\x00")
	rest, starts := strings.CutPrefix(strings.TrimSuffix(string(line), "\r"), before)
	specFile, ends := strings.CutSuffix(rest, after)
	if !starts || !ends {
		return "", false
	}
	return specFile, true
}
