// Package scope is where templates meet a spec: it binds the spec's sizes, data
// and params to variables, and holds the functions that templates write into.
package scope

import (
	"cmp"
	"fmt"
	"path/filepath"
	"strconv"
	"strings"

	"github.com/proxgen/proxgen/gen/ir"
	"github.com/proxgen/proxgen/spec"
)

// Scope is a solver under construction. It has a builder for each function of
// ir.Program, which says when they run. Locals do not pass from one function to
// another; Derive makes a field that does.
type Scope struct {
	Spec    *spec.Spec
	Program *ir.Program
	Elem    ir.Type // how vectors are stored
	Hints   Hints
	Blocks  []*spec.Block // of x, in the order in which they are stored

	Bind, Build, Analyse, Prepare, Tune, Restart, Iterate, Extract, Check, Conclude, Shift *ir.Builder

	Count   ir.Expr // the argument of Iterate
	Monitor ir.Expr // the solver.Monitor
	Pool    ir.Expr // a pointer to the parallel.Pool
	Seed    ir.Expr // a uint64, for Restart

	Constant ir.Expr // that formulas add to the terms, valid in Tune; nil if there is none
	// Evaluate, if the terms only bound the objective, has Conclude report it as it is at the best point.
	Evaluate func(best Vector)

	Errors spec.Errors // what templates found wrong with the spec

	sizes   map[string]ir.Expr
	data    map[*spec.Data]ir.Expr
	flat    map[*spec.Data]ir.Expr
	params  map[*spec.Param]ir.Expr
	done    map[string]bool
	derived map[string]*derived
}

// Hints are the real or typical sizes, where known. They may steer choices, but
// the code must be right for any sizes.
type Hints struct {
	Sizes    map[string]int
	Nonzeros map[string]int // by the name of sparse data
}

// New returns a scope whose Bind already checks all data.
func New(s *spec.Spec, hints Hints) *Scope {
	sc := &Scope{
		Spec: s, Hints: hints, Elem: ir.Float,
		Monitor: shell("monitor", ir.Object), Pool: ir.Address{Of: shell("pool", ir.Object)}, Seed: shell("seed", ir.Object),
		sizes: map[string]ir.Expr{}, data: map[*spec.Data]ir.Expr{}, flat: map[*spec.Data]ir.Expr{},
		params: map[*spec.Param]ir.Expr{}, done: map[string]bool{}, derived: map[string]*derived{},
	}
	if s.Precision == spec.Float32 {
		sc.Elem = ir.Float32
	}
	p := &ir.Program{Name: s.Name, Source: printable(filepath.Base(s.File)), Elem: sc.Elem, Stop: ir.Stop(s.Stop)}
	sc.Program = p
	start := func(slot **ir.Func, f ir.Func) *ir.Builder {
		*slot = &f
		return ir.NewBuilder(&f, sc.Elem)
	}
	sc.Bind = start(&p.Bind, ir.Func{Name: "bind", Doc: "checks the data and sets the sizes.", Fails: true, Cold: true})
	sc.Build = start(&p.Build, ir.Func{Name: "build", Doc: "makes what depends on the shapes alone.", Fails: true, Cold: true})
	sc.Analyse = start(&p.Analyse, ir.Func{Name: "analyse", Doc: "sets up what depends on the data's structure.", Fails: true, Cold: true})
	sc.Prepare = start(&p.Prepare, ir.Func{Name: "prepare", Doc: "computes what depends on the data's values.", Fails: true, Cold: true})
	sc.Tune = start(&p.Tune, ir.Func{Name: "tune", Doc: "checks the params and derives the steps.", Fails: true, Cold: true})
	sc.Restart = start(&p.Restart, ir.Func{Name: "restart", Doc: "sets the state of the iteration from x.", Cold: true})
	sc.Iterate = start(&p.Iterate, ir.Func{Name: "iterate", Doc: "runs count iterations."})
	sc.Extract = start(&p.Extract, ir.Func{Name: "extract", Doc: "reads the current point off the state of the iteration."})
	sc.Check = start(&p.Check, ir.Func{Name: "check", Doc: "bounds the error at the current point, and keeps the best point."})
	sc.Conclude = start(&p.Conclude, ir.Func{Name: "conclude", Doc: "finds what results show beside the best point.", Cold: true})
	sc.Shift = start(&p.Shift, ir.Func{Name: "shift", Doc: "moves the start on by one stage.", Cold: true})
	sc.Count = sc.Iterate.Param("count", ir.Int)
	bindData(sc)
	bindParams(sc)
	return sc
}

// printable keeps a file's name from breaking out of a comment.
func printable(name string) string {
	return strings.Map(func(r rune) rune {
		if r < ' ' || r == 0xFEFF {
			return '?'
		}
		return r
	}, strings.ToValidUTF8(name, "?"))
}

func shell(path string, t ir.Type) ir.Expr {
	return ir.Ref{Var: &ir.Var{Name: path, Class: ir.Shell, Type: t}}
}

// BlockName returns what block k of x is called in comments and messages.
func (s *Scope) BlockName(k int) string { return cmp.Or(s.Blocks[k].Name, "t"+strconv.Itoa(k)) }

// First reports whether key is new to s, so that a template can do a thing once.
func (s *Scope) First(key string) bool {
	first := !s.done[key]
	s.done[key] = true
	return first
}

// Errorf reports a fault of the spec.
func (s *Scope) Errorf(pos spec.Pos, format string, args ...any) {
	s.Errors = append(s.Errors, s.Spec.Errorf(pos, format, args...))
}

// Require makes the function of b fail unless cond holds; the format takes a %g
// or %d for each argument. If it cannot hold, that is a fault of the spec at pos.
func (s *Scope) Require(b *ir.Builder, pos spec.Pos, cond ir.Expr, format string, args ...ir.Expr) {
	if cond != ir.B(false) {
		b.Require(cond, format, args...)
		return
	}
	values := make([]any, len(args))
	for i, arg := range args {
		value, _ := ir.Constant(arg)
		if values[i] = value; ir.TypeOf(arg) == ir.Int {
			values[i] = int(value)
		}
	}
	s.Errorf(pos, "%s", fmt.Sprintf(format, values...))
}

// Escape makes text from a spec safe within a format.
func Escape(text string) string { return strings.ReplaceAll(text, "%", "%%") }

// State returns a new field of floats that carries the iteration: a vector of n
// elements, or a scalar if n is nil. It goes into checkpoints.
// Like ir.Builder.Emit, it has too many callers to be inlined.
//
//go:noinline
func (s *Scope) State(name, doc string, n ir.Expr) ir.Expr {
	return Field(ir.State, storage(s, n), name, doc, n)
}

// Derived is State for a field that follows from the data and params, or is workspace.
// Like ir.Builder.Emit, it has too many callers to be inlined.
//
//go:noinline
func (s *Scope) Derived(name, doc string, n ir.Expr) ir.Expr {
	return Field(ir.Derived, storage(s, n), name, doc, n)
}

func storage(s *Scope, n ir.Expr) ir.Type {
	if n == nil {
		return ir.Float
	}
	return s.Elem
}

// Field returns a new field of any class and type; n is nil for a scalar.
// Like ir.Builder.Emit, it has too many callers to be inlined.
//
//go:noinline
func Field(class ir.Class, t ir.Type, name, doc string, n ir.Expr) ir.Expr {
	return (&ir.Var{Name: name, Doc: doc, Class: class, Type: t, Len: n}).Expr()
}

// Object returns a new field that holds a Go value. One of class ir.State needs
// a method State(name string, v solver.Visitor).
// Like ir.Builder.Emit, it has too many callers to be inlined.
//
//go:noinline
func Object(class ir.Class, t ir.GoType, name, doc string) ir.Expr {
	return ir.Ref{Var: &ir.Var{Name: name, Doc: doc, Class: class, Type: ir.Object, GoType: t}}
}

// Workspace returns a new derived object, which Build sets to the result of constructor.
func (s *Scope) Workspace(t ir.GoType, name string, constructor *ir.Call) ir.Expr {
	object := Object(ir.Derived, t, name, "")
	s.Build.Do(constructor, object)
	return object
}

// Derive returns a field that b sets to the scalar e, or e itself if that is a literal or a field.
func (s *Scope) Derive(b *ir.Builder, name, doc string, e ir.Expr) ir.Expr {
	if _, literal := e.(ir.Const); literal {
		return e
	}
	if ref, ok := e.(ir.Ref); ok && ref.Var.IsField() {
		return e
	}
	field := Field(ir.Derived, ir.TypeOf(e), name, doc, nil)
	b.Set(field, e)
	return field
}

// Spend counts work, in full gradients.
func (s *Scope) Spend(b *ir.Builder, passes ir.Expr) {
	b.Add(ir.Member{Of: s.Monitor, Name: "Passes", Type: ir.Float}, passes)
}

// Warm says, in Restart, whether x holds anything but the zeros of a new solver.
func (s *Scope) Warm() ir.Expr { return ir.Member{Of: s.Monitor, Name: "Warm", Type: ir.Bool} }

// Func returns the builder of a new method of the solver, for use with Invoke.
// Like ir.Builder.Emit, it has too many callers to be inlined.
//
//go:noinline
func (s *Scope) Func(name, doc string) *ir.Builder {
	return ir.NewBuilder(&ir.Func{Name: name, Doc: doc}, s.Elem)
}
