package vrtos

import (
	"cmp"
	"slices"

	"github.com/proxgen/proxgen/gen/ir"
	"github.com/proxgen/proxgen/templates/problem"
	"github.com/proxgen/proxgen/templates/term"
)

// penalty is a prox term that was cut into blocks, each with its own copy.
type penalty interface {
	// families returns into how many families of disjoint blocks it falls, and whether that is one that covers x.
	families() (count ir.Expr, partition bool)
	// members returns the size of all its blocks together.
	members() ir.Expr
	// eachMember visits every element of every block, with the block's period.
	eachMember(b *ir.Builder, visit func(element, period ir.Expr))
	// restart sets the copies.
	restart(b *ir.Builder, from start)
	// propose works out how the touched blocks move, and returns what moves z. All proposals see the same z.
	propose(b *ir.Builder, d *draw) (commit func())
	// extract sets the term's dual, or makes x its prox output.
	extract(b *ir.Builder)
	String() string
}

// part is some of the split's terms, whose proxes compose.
type part struct {
	terms []*term.Term
	dual  ir.Expr // the View of Y for a term of H; nil for R
}

// cut turns the terms of R and H into penalties and elements.
func (v *writer) cut() {
	v.idle = !slices.ContainsFunc(v.Terms, func(t *term.Term) bool { return t != v.Loss && !restsAtZero(t) })
	var separable part
	for _, p := range partsOf(v.Problem) {
		switch norm := groupNormOf(p.terms); {
		case isSeparable(p.terms...) && separable.terms == nil:
			separable = p
		case p.isWhole():
			v.penalties = append(v.penalties, v.newWhole(p))
		case norm >= 0:
			v.penalties = append(v.penalties, v.newNorms(p, norm))
		default:
			v.penalties = append(v.penalties, v.newStencils(p))
		}
	}

	if len(v.penalties) == 0 {
		v.swept = nil
	}
	if covered := v.countFamilies(separable.terms != nil); !covered {
		v.elements = v.newElements(separable)
	}
}

// countFamilies sets k, and reports whether the penalties' blocks hold every element k times.
func (v *writer) countFamilies(separable bool) (covered bool) {
	if v.swept != nil {
		v.k = one
		return false
	}
	k, covered := ir.I(0), true
	for _, p := range v.penalties {
		count, partition := p.families()
		k, covered = ir.Add(k, count), covered && partition
	}
	if separable || len(v.penalties) == 0 {
		k, covered = ir.Add(k, ir.I(1)), false
	}
	v.k, v.sole = v.Derive(v.Analyse, "families", "how many families of disjoint blocks there are", ir.ToFloat(ir.Max(k, ir.I(1)))), ir.Is(k, 1)
	return covered
}

// partsOf returns R, and then each term of H.
func partsOf(p *problem.Problem) (parts []part) {
	if len(p.R) > 0 {
		parts = []part{{terms: p.R}}
	}
	for i, t := range p.H {
		parts = append(parts, part{[]*term.Term{t}, p.Y[i].View()})
	}
	return parts
}

// isWhole reports whether p is one block.
func (p part) isWhole() bool {
	return !isSeparable(p.terms...) && (p.dual == nil || p.terms[0].Each == nil) && groupNormOf(p.terms) < 0
}

func isSeparable(terms ...*term.Term) bool {
	return !slices.ContainsFunc(terms, func(t *term.Term) bool { return t.Each == nil || !t.Direct() })
}

// groupNormOf returns the place of a group norm on x among terms that are otherwise separable, or -1.
func groupNormOf(terms []*term.Term) int {
	i := slices.IndexFunc(terms, func(t *term.Term) bool { return t.Groups != nil && cmp.Or(t.Lifted, t).Direct() })
	if i < 0 || !isSeparable(terms[:i]...) || !isSeparable(terms[i+1:]...) {
		return -1
	}
	return i
}

// restsAtZero reports whether setting an element of x to 0 never raises t, whatever the others are.
func restsAtZero(t *term.Term) bool {
	if !t.Direct() || t.Spec.Offset != nil {
		return false
	}
	if t.Lower != nil {
		return ir.And(ir.LessEq(t.Lower, zero), ir.LessEq(zero, t.Upper)) == ir.B(true)
	}
	return t.Has(term.Unsigned)
}
