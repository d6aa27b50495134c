package reduce

import (
	"fmt"
	"slices"

	"github.com/proxgen/proxgen/gen/ir"
	"github.com/proxgen/proxgen/templates/check"
	"github.com/proxgen/proxgen/templates/scope"
	"github.com/proxgen/proxgen/templates/term"
)

// Merged is a sum of terms on one block whose proxes, applied in order, give its prox.
type Merged struct {
	Chain []*term.Term
	Rules []string
}

// composes returns why the prox of first + second is that of first and then that
// of second, or "" if it need not be. But for a box after a separable term, the
// reason is always that the second prox keeps every subgradient of the first
// term, so a chain composes if each of its pairs does.
func composes(first, second *term.Term) string {
	switch {
	case first.Each != nil && second.Lower != nil:
		return "in one dimension a bound just clips the minimiser"
	case first.Each != nil && first.Has(term.Conic) && second.Has(term.Unsigned):
		return "the second keeps signs and zeros"
	case first.Has(term.Ordinal) && second.Has(term.Symmetric):
		return "the second keeps the order of the elements"
	case first.Has(term.Conic) && second.Has(term.Radial):
		return "the second only shortens its argument"
	}
	return ""
}

// with returns m with t added, and whether there is a place for it.
func (m Merged) with(t *term.Term) (Merged, bool) {
	for place := len(m.Chain); place >= 0; place-- {
		rules := slices.Clone(m.Rules)
		for i, other := range m.Chain {
			first, second := other, t
			if i >= place {
				first, second = t, other
			}
			why := composes(first, second)
			if why == "" {
				break
			}
			rules = append(rules, fmt.Sprintf("the prox of %v and then that of %v give the prox of their sum: %s", first, second, why))
		}
		if len(rules) == len(m.Rules)+len(m.Chain) {
			return Merged{slices.Insert(slices.Clone(m.Chain), place, t), rules}, true
		}
	}
	if isSimplexAndBox(append(slices.Clone(m.Chain), t)) {
		return Merged{append(slices.Clone(m.Chain), t), []string{fmt.Sprintf("%v and %v have one projection, by a search for its threshold", m.Chain[0], t)}}, true
	}
	return m, false
}

func isSimplexAndBox(chain []*term.Term) bool {
	return len(chain) == 2 && chain[0].Is(term.Simplex) && chain[0].Has(term.Symmetric) && chain[0].Spec.Offset == nil && chain[1].Lower != nil
}

// Terms returns the chain as R.
func (m Merged) Terms() []*term.Term {
	if isSimplexAndBox(m.Chain) { // the box then finds nothing left to do
		return []*term.Term{m.Chain[0].Within(m.Chain[1]), m.Chain[1]}
	}
	return m.Chain
}

// mostMerged bounds the search, and the length of the sweep that a chain makes.
const mostMerged = 8

// Merge returns the best chain that it finds among terms on one block, which are sorted by their claim on R.
func Merge(terms []*term.Term) Merged {
	terms = terms[:min(len(terms), mostMerged)]
	var best Merged
	for _, seed := range terms {
		m := Merged{Chain: []*term.Term{seed}}
		for _, t := range terms {
			if t != seed {
				m, _ = m.with(t)
			}
		}
		if m.claim() > best.claim() {
			best = m
		}
	}
	return best
}

func (m Merged) claim() (sum int) {
	for _, t := range m.Chain {
		sum += ClaimOnR(t)
	}
	return sum
}

// ClaimOnR ranks terms by what they lose in H, where they are met only in the
// limit. A smooth term can go to F. Bounds and zeros can be restored afterwards;
// other constraints, and the domain of a function, cannot.
func ClaimOnR(t *term.Term) int {
	switch {
	case t.Smoothness != nil:
		return 1
	case t.Lower != nil:
		return 10
	case t.Partial:
		return 50
	case t.Constraint():
		return 40
	}
	return 15
}

// shortMove is the step of share, as the share of the point that it moves. Each
// term's subgradient is then taken that near the point, and rounding is as small again.
const shortMove = 1e-8

// share is the way back from a merge. Given a subgradient of the sum at point, it returns one of each term.
func share(b *ir.Builder, chain []*term.Term, point, total scope.Array) []scope.Array {
	if len(chain) == 2 && chain[0].Is(term.Simplex) && chain[1].Lower != nil { // the simplex is within the box by now
		return shareSimplexAndBox(b, chain[1], point, total)
	}
	if len(chain) == 1 {
		return []scope.Array{total}
	}
	step := check.StepAlong(b, ir.F(shortMove), point, total)
	shares, v := make([]scope.Array, len(chain)), point.Plus(total.Times(step)).Let(b, "v")
	for i, t := range chain {
		next := t.Prox(b, v, step).Let(b, "v")
		shares[i], v = v.Minus(next).Times(ir.Div(ir.F(1), step)), next
	}
	return shares
}

// shareSimplexAndBox finds the multiplier of the sum: no element that is free to rise has a greater total.
func shareSimplexAndBox(b *ir.Builder, box *term.Term, point, total scope.Array) []scope.Array {
	p, t, zero := point.Stored(b, "point"), total.Stored(b, "total"), ir.F(0)
	lower, upper := box.Whole().Bound(box.Lower), box.Whole().Bound(box.Upper)
	level := b.Let("level", ir.Max(b.Max("free", ir.Select(ir.Less(p, upper), t, ir.Inf(-1))), b.Min("least", t)))
	beyond := ir.Sub(t, level)
	ofBox := b.Let("ofBox", ir.Add(ir.Max(beyond, zero), ir.Select(ir.LessEq(p, lower), ir.Min(beyond, zero), zero)))
	return []scope.Array{total.Like(ir.Sub(t, ofBox)), total.Like(ofBox)}
}
