package plan

import (
	"cmp"
	"fmt"
	"slices"

	"github.com/proxgen/proxgen/gen/reduce"
	"github.com/proxgen/proxgen/internal/order"
	"github.com/proxgen/proxgen/templates/problem"
	"github.com/proxgen/proxgen/templates/term"
)

// wishes are what the method and the user want of a split.
type wishes struct {
	style          problem.Style
	disjointGroups bool // listed groups are taken as disjoint, and the solver checks that they are
	named          bool // the spec names the method
}

// assign gives each term to F, R or H.
func assign(terms []*term.Term, blocks int, w wishes) problem.Split {
	var split problem.Split
	onBlock := make([][]*term.Term, blocks)
	for _, t := range terms {
		switch absorption := reduce.Absorption(t); {
		case t.Spec.Smooth:
			split.F = append(split.F, t)
		case reduce.Gather.Accepts(t) && !(w.disjointGroups && t.Groups.Overlap == term.MayOverlap):
			split.H = append(split.H, reduce.Gather.Apply(t))
			split.Rules = append(split.Rules, fmt.Sprintf("%v %s", t, reduce.Gather.Rule))
		case prefersGradient(t, terms, w):
			toF(&split, t)
		case t.Direct():
			onBlock[t.Block] = append(onBlock[t.Block], t)
		case w.style != problem.KeepOperators && absorption != nil:
			onBlock[t.Block] = append(onBlock[t.Block], absorption.Apply(t))
		default:
			split.H = append(split.H, t)
		}
	}
	for _, claimants := range onBlock {
		fillR(&split, claimants, w.style)
	}
	return split
}

// fillR merges what it can of the terms on one block into R, and finds a place for the others.
func fillR(split *problem.Split, claimants []*term.Term, style problem.Style) {
	order.By(claimants, func(a, b *term.Term) int { return reduce.ClaimOnR(b) - reduce.ClaimOnR(a) })
	r := reduce.Merge(claimants)
	if style == problem.TwoProxes && len(claimants) == 2 {
		r = reduce.Merged{Chain: claimants[:1]}
	}
	for _, t := range claimants {
		inR := slices.Contains(r.Chain, t)
		switch {
		case !inR && t.Smoothness != nil && (style != problem.TwoProxes || len(claimants) > 2):
			toF(split, cmp.Or(t.Absorbed, t))
			continue
		case !inR && t.Absorbed != nil && t.Each == nil && style != problem.TwoProxes:
			split.H = append(split.H, t.Absorbed) // its own prox is the cheaper one
			continue
		case !inR:
			split.H = append(split.H, t)
		}
		if t.Absorbed != nil {
			split.Rules = append(split.Rules, fmt.Sprintf("%v %s", t, reduce.Absorption(t.Absorbed).Rule))
		}
		if t.Spec.Offset != nil {
			split.Rules = append(split.Rules, fmt.Sprintf("the offset of %v just shifts its prox", t))
		}
	}
	split.R, split.Rules = append(split.R, r.Terms()...), append(split.Rules, r.Rules...)
}

// prefersGradient reports whether a term that is listed under prox does better in F.
// A ridge stays with a nonsmooth term, whose prox may take it in at no cost.
func prefersGradient(t *term.Term, terms []*term.Term, w wishes) bool {
	switch {
	case !t.HasGradient():
		return false
	case !t.Direct(): // whoever names a method that takes it as listed gets that
		return w.style == problem.Absorbing || t.Smoothness != nil && !w.named
	case w.style != problem.Absorbing || t.Smoothness == nil:
		return false
	}
	return !t.Ridge() || !slices.ContainsFunc(terms, func(other *term.Term) bool { return !other.HasGradient() })
}

func toF(split *problem.Split, t *term.Term) {
	split.F = append(split.F, t)
	split.Rules = append(split.Rules, fmt.Sprintf("%v is smooth, so its gradient is used", t))
}
