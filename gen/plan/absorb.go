package plan

import (
	"fmt"

	"github.com/proxgen/proxgen/templates/term"
)

// absorb returns t as a function of x itself, with the rule that makes it one, or nil.
func absorb(t *term.Term) (*term.Term, string) {
	switch {
	case t.Differenced() && t.Is(term.L1):
		return t.AsTotalVariation(), fmt.Sprintf("%v is total variation in one dimension, which has a direct prox", t)
	case t.Differenced() && t.Is(term.Nonnegative):
		return t.AsMonotone(), fmt.Sprintf("%v says that x is monotone, which has a direct projection", t)
	}
	return nil, ""
}
