package problem

import (
	"cmp"
	"fmt"
	"slices"

	"github.com/proxgen/proxgen/gen/ir"
	"github.com/proxgen/proxgen/spec"
	"github.com/proxgen/proxgen/templates/scope"
	"github.com/proxgen/proxgen/templates/term"
)

// declareBlocks declares X and Best. Results hold an intercept apart, and the other blocks end to end.
func declareBlocks(p *Problem) {
	space := make(scope.Vector, len(p.Blocks))
	for k, block := range p.Blocks {
		if space[k].Shape = p.Shape(block.Shape); len(block.Shape) == 0 {
			space[k].Shape = []ir.Expr{ir.I(1)}
		}
		if len(p.Variables(space)) > 1 {
			space[k].Suffix = cmp.Or(block.GoName, ir.Exported(p.BlockName(k)))
		}
	}
	program, variables := p.Program, p.Variables(space)
	x, best := p.State("x", "the current point", variables.Size()), p.State("best", "the best point that was checked", variables.Size())
	p.X, p.Best, program.X, program.Best = variables.Within(x), variables.Within(best), ir.VarOf(x), ir.VarOf(best)
	if !p.HasIntercept {
		return
	}
	intercept := scope.Vector{{Array: space[1].Array, Suffix: "Intercept"}}
	if len(space[0].Shape) == 1 { // one number, which then lives in a register
		intercept[0].Shape = nil
	}
	p.X, p.Best = append(p.X, p.StateLike(intercept, "x", "")...), append(p.Best, p.StateLike(intercept, "best", "")...)
	program.Intercept, program.BestIntercept = ir.VarOf(p.X[1].Parts[0]), ir.VarOf(p.Best[1].Parts[0])
	if intercept[0].Shape == nil { // results hold it as a slice
		program.BestIntercept.Type, program.BestIntercept.Len = p.Elem, ir.I(1)
		p.Best[1].Parts[0] = ir.Index{Var: program.BestIntercept, At: ir.I(0)}
	}
}

// Variables returns the blocks of v but for an intercept.
func (p *Problem) Variables(v scope.Vector) scope.Vector {
	if p.HasIntercept {
		return v[:1:1]
	}
	return v
}

// RequireOneVariable refuses a problem that has several blocks, not counting an intercept.
func (p *Problem) RequireOneVariable(field string) error {
	if len(p.Variables(p.X)) > 1 {
		return Refuse(field, "it takes one variable and an intercept, but there are %s and %s", p.BlockName(0), p.BlockName(1))
	}
	return nil
}

// On returns the terms whose argument is a map of block k alone, or of that and an intercept.
func On(terms []*term.Term, k int) []*term.Term {
	return slices.DeleteFunc(slices.Clone(terms), func(t *term.Term) bool { return t.Block != k || t.Couples() })
}

// Chain applies the proxes of some terms to one array, in order.
func Chain(b *ir.Builder, terms []*term.Term, v scope.Array, step ir.Expr) scope.Array {
	for _, t := range terms {
		v = t.Prox(b, v, step)
	}
	return v
}

// Title names a term in the report of a conflict.
func (p *Problem) Title(t *term.Term) string {
	name := "the term " + t.Spec.Kind.Name
	if t.Constraint() {
		name = "the constraint"
	}
	for _, d := range p.Spec.Duals {
		if slices.ContainsFunc(d.Sum, func(part spec.DualPart) bool { return part.Term == t.Spec }) {
			name = d.Name
		}
	}
	return fmt.Sprintf("%s on line %d", name, t.Spec.Pos.Line)
}
