package value

import (
	"github.com/proxgen/proxgen/internal/formula"
	"github.com/proxgen/proxgen/spec"
	"github.com/proxgen/proxgen/templates/term"
)

// NewTerm returns a term with the weight 1 and the defaults of its fields, as yet without an argument.
// It is listed as smooth if its gradient has a Lipschitz constant.
func NewTerm(d *term.Definition, shape formula.Shape, pos spec.Pos) *spec.Term {
	t := &spec.Term{Pos: pos, Kind: &d.TermKind, Smooth: d.Smooth && d != term.Poisson, Shape: Operand(shape), Args: spec.Args{}}
	t.Weight = spec.Number{Pos: pos, Literal: 1}
	for _, f := range d.Fields {
		if f.Default != nil {
			t.Args[f.Name] = &spec.Arg{Pos: pos, Number: spec.Number{Pos: pos, Literal: *f.Default}}
		}
	}
	return t
}

// TermOf returns the term that is the function f of one group or matrix, or -f if that is concave, with its fields.
func TermOf(f *formula.Node) (*term.Definition, map[string]*formula.Node) {
	switch {
	case f.Op == formula.Norm && f.X().Is(2):
		return term.L2, nil
	case f.Op == formula.Norm:
		return term.LpNorm, map[string]*formula.Node{"p": f.X()}
	case f.Op == formula.SumLargest:
		return term.SumLargest, map[string]*formula.Node{"count": f.X()}
	}
	return map[formula.Op]*term.Definition{
		formula.Max: term.Max, formula.LogSumExp: term.LogSumExp, formula.GeoMean: term.GeoMean, formula.QuadOverLin: term.QuadOverLin,
		formula.LambdaMax: term.LambdaMax, formula.SigmaMax: term.SigmaMax, formula.Nuclear: term.Nuclear, formula.LogDet: term.LogDet,
	}[f.Op], nil
}
