package plan

import (
	"cmp"
	"fmt"
	"slices"

	"github.com/proxgen/proxgen/spec"
	"github.com/proxgen/proxgen/templates/problem"
	"github.com/proxgen/proxgen/templates/term"
)

// assign gives each term to F, R or H.
func assign(terms []*term.Term, style problem.Style) problem.Split {
	var split problem.Split
	var onX []*term.Term
	absorptions := map[*term.Term]string{}
	for _, t := range terms {
		switch {
		case t.Spec.Smooth:
			split.F = append(split.F, t)
		case needsLift(t, style):
			split.H = append(split.H, t.Lift())
			split.Rules = append(split.Rules, fmt.Sprintf("the groups of %v may overlap, so a gather in L gives each its own copy", t))
		case prefersGradient(t, terms, style):
			toF(&split, t)
		case t.Direct():
			onX = append(onX, t)
		case style == problem.KeepOperators:
			split.H = append(split.H, t)
		default:
			if absorbed, rule := absorb(t); absorbed != nil {
				onX, absorptions[absorbed] = append(onX, absorbed), rule
			} else {
				split.H = append(split.H, t)
			}
		}
	}
	slices.SortStableFunc(onX, func(a, b *term.Term) int { return claimOnR(b) - claimOnR(a) })
	r := merge(onX)
	if style == problem.TwoProxes && len(onX) == 2 {
		r = merged{chain: onX[:1]}
	}
	for _, t := range onX {
		inR := slices.Contains(r.chain, t)
		switch {
		case !inR && t.Smoothness != nil && (style != problem.TwoProxes || len(onX) > 2):
			toF(&split, cmp.Or(t.Absorbed, t))
			continue
		case !inR && t.Absorbed != nil && t.Each == nil && style != problem.TwoProxes:
			split.H = append(split.H, t.Absorbed) // its own prox is the cheaper one
			continue
		case !inR:
			split.H = append(split.H, t)
		}
		if t.Absorbed != nil {
			split.Rules = append(split.Rules, absorptions[t])
		}
		if t.Spec.Offset != nil {
			split.Rules = append(split.Rules, fmt.Sprintf("the offset of %v just shifts its prox", t))
		}
	}
	split.R, split.Rules = r.terms(), append(split.Rules, r.rules...)
	return split
}

func needsLift(t *term.Term, style problem.Style) bool {
	if t.Groups == nil {
		return false
	}
	// A method that has no L takes listed groups as disjoint, and the solver checks that they are.
	hasNoL := style == problem.TwoProxes || t.Context.Spec.Method.Algorithm == spec.FISTA
	return t.Groups.Overlap == term.Overlapping || t.Groups.Overlap == term.MayOverlap && !hasNoL
}

// prefersGradient reports whether a term that is listed under prox does better in F.
// A ridge stays with a nonsmooth term, whose prox may take it in at no cost.
func prefersGradient(t *term.Term, terms []*term.Term, style problem.Style) bool {
	switch {
	case !t.HasGradient():
		return false
	case !t.Direct(): // whoever names a method that takes it as listed gets that
		return style == problem.Absorbing || t.Smoothness != nil && t.Context.Spec.Method.Algorithm == spec.Auto
	}
	hasPartner := slices.ContainsFunc(terms, func(other *term.Term) bool { return !other.HasGradient() })
	return style == problem.Absorbing && t.Smoothness != nil && !(t.Is(term.SquaredL2) && hasPartner)
}

func toF(split *problem.Split, t *term.Term) {
	split.F = append(split.F, t)
	split.Rules = append(split.Rules, fmt.Sprintf("%v is smooth, so its gradient is used", t))
}
