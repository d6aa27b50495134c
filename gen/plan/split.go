package plan

import (
	"fmt"
	"slices"

	"github.com/proxgen/proxgen/templates/problem"
	"github.com/proxgen/proxgen/templates/term"
)

// assign gives each term to F, R or H.
func assign(terms []*term.Term, style problem.Style) problem.Split {
	var split problem.Split
	var direct []*term.Term
	for _, t := range terms {
		switch {
		case t.Spec.Smooth:
			split.F = append(split.F, t)
		case needsLift(t, style):
			split.H = append(split.H, t.Lift())
			split.Rules = append(split.Rules, fmt.Sprintf("the groups of %v may overlap, so a gather in L gives each its own copy", t))
		case t.Direct():
			direct = append(direct, t)
		default:
			split.H = append(split.H, t)
		}
	}
	// What R holds is met exactly. Bounds and zeros can be restored afterwards; other constraints cannot.
	slices.SortStableFunc(direct, func(a, b *term.Term) int { return claimOnR(b) - claimOnR(a) })
	for i, t := range direct {
		if i == 0 {
			split.R = []*term.Term{t}
		} else {
			split.H = append(split.H, t)
		}
	}
	return split
}

func needsLift(t *term.Term, style problem.Style) bool {
	if t.Groups == nil {
		return false
	}
	return t.Groups.Overlap == term.Overlapping || t.Groups.Overlap == term.MayOverlap && style != problem.TwoProxes
}

func claimOnR(t *term.Term) int {
	switch {
	case t.Lower != nil:
		return 0
	case t.Constraint():
		return 2
	}
	return 1
}
