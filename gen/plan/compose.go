package plan

import (
	"fmt"
	"slices"

	"github.com/proxgen/proxgen/templates/term"
)

// merged is a sum of terms on x whose proxes, applied in order, give its prox.
type merged struct {
	chain []*term.Term
	rules []string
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
func (m merged) with(t *term.Term) (merged, bool) {
	for place := len(m.chain); place >= 0; place-- {
		rules := slices.Clone(m.rules)
		for i, other := range m.chain {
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
		if len(rules) == len(m.rules)+len(m.chain) {
			return merged{slices.Insert(slices.Clone(m.chain), place, t), rules}, true
		}
	}
	if isSimplexAndBox(append(slices.Clone(m.chain), t)) {
		return merged{append(slices.Clone(m.chain), t), []string{fmt.Sprintf("%v and %v have one projection, by a search for its threshold", m.chain[0], t)}}, true
	}
	return m, false
}

func isSimplexAndBox(chain []*term.Term) bool {
	return len(chain) == 2 && chain[0].Is(term.Simplex) && chain[0].Spec.Offset == nil && chain[1].Lower != nil
}

// terms returns the chain as R.
func (m merged) terms() []*term.Term {
	if isSimplexAndBox(m.chain) { // the box then finds nothing left to do
		return []*term.Term{m.chain[0].Within(m.chain[1]), m.chain[1]}
	}
	return m.chain
}

// mostMerged bounds the search, and the length of the sweep that a chain makes.
const mostMerged = 8

// merge returns the best chain that it finds among terms on x, which are sorted by their claim on R.
func merge(terms []*term.Term) merged {
	terms = terms[:min(len(terms), mostMerged)]
	var best merged
	for _, seed := range terms {
		m := merged{chain: []*term.Term{seed}}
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

func (m merged) claim() (sum int) {
	for _, t := range m.chain {
		sum += claimOnR(t)
	}
	return sum
}

// claimOnR ranks terms by what they lose in H, where they are met only in the
// limit. A smooth term can go to F. Bounds and zeros can be restored afterwards;
// other constraints, and the domain of a function, cannot.
func claimOnR(t *term.Term) int {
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
