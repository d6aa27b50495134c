package scope

import (
	"fmt"

	"github.com/proxgen/proxgen/gen/ir"
	"github.com/proxgen/proxgen/internal/formula"
	"github.com/proxgen/proxgen/spec"
)

// derived is what formulas make of the data and params. Terms and operators take it as data or a param, by its name.
// Unlike those, it is there only from the start of Analyse, and a scalar that follows params from the start of Tune.
type derived struct {
	value  ir.Expr // a scalar, a View, or a matrix.Sparse
	matrix ir.Expr // the matrix.Dense of a View, once it is asked for
	tuned  bool
}

// Define gives a name to something that the solver derives. With tuned, it depends on a param.
func (s *Scope) Define(name string, value ir.Expr, tuned bool) {
	s.derived[name] = &derived{value: value, tuned: tuned}
}

// Defines reports whether name is that of something derived.
func (s *Scope) Defines(name string) bool { return s.derived[name] != nil }

// Varies reports whether p may change while the data stays.
func (s *Scope) Varies(p *spec.Param) bool {
	return s.derived[p.Name] == nil || s.derived[p.Name].tuned
}

// Checks returns the first function in which the values of d can be read.
func (s *Scope) Checks(d *spec.Data) *ir.Builder {
	if s.Defines(d.Name) {
		return s.Analyse
	}
	return s.Bind
}

// CheckDerived holds a derived array to a range, whenever it has been computed.
func (s *Scope) CheckDerived(name string, allowed spec.Range, what string) {
	b := s.Analyse
	if s.derived[name].tuned {
		b = s.Prepare
	}
	if s.First(fmt.Sprint("range of ", name, allowed)) {
		b.Try(rangeCheck("Within", name, s.derived[name].value, allowed, what))
	}
}

// AdoptParams lets b, which runs before Tune, read the params as they are now.
func (s *Scope) AdoptParams(b *ir.Builder) {
	for _, p := range s.Spec.Params {
		b.Set(s.params[p], shell("Params."+p.GoName, ir.Float))
	}
}

func derivedData(s *Scope, d *spec.Data, made *derived) ir.Expr {
	if len(d.Shape) != 2 || d.Type == spec.SparseData {
		return made.value
	}
	if made.matrix == nil {
		made.matrix = Object(ir.Derived, matrixPkg.Type("Dense", s.Elem), ir.Unexported(d.GoName)+"Matrix", "")
		s.Analyse.Do(inputPkg.Call("Rows", made.value, s.Size(d.Shape[1])), made.matrix)
	}
	return made.matrix
}

// named returns the size of that name. Formulas name a product or quotient of sizes by its text.
func named(s *Scope, name string) ir.Expr {
	if size := s.sizes[name]; size != nil {
		return size
	}
	return polynomial(s, formula.ParseSize(name))
}

func polynomial(s *Scope, size formula.Size) ir.Expr {
	sum := ir.I(0)
	for _, m := range size {
		product := ir.I(m.Times)
		for _, f := range m.Factors {
			if f.Over == nil {
				product = ir.Mul(product, s.sizes[f.Name])
			} else { // a divisor of 0 is refused, but not always first
				product = ir.Mul(product, ir.Quo(polynomial(s, f.Of), ir.Max(polynomial(s, f.Over), ir.I(1))))
			}
		}
		sum = ir.Add(sum, product)
	}
	return sum
}
