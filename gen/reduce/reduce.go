// Package reduce holds the exact rewrites of a problem. Each says what it accepts,
// applies itself, and maps points and multipliers back. Beside the terms' own
// files, only this package may ask what a term or an operator is called.
package reduce

import (
	"slices"

	"github.com/proxgen/proxgen/gen/ir"
	"github.com/proxgen/proxgen/templates/operator"
	"github.com/proxgen/proxgen/templates/scope"
	"github.com/proxgen/proxgen/templates/term"
)

// Rewrite replaces one term by another that is the same function of x, so that a point needs no way back.
type Rewrite struct {
	Rule    string // follows the term, in explain
	Accepts func(t *term.Term) bool
	Apply   func(t *term.Term) *term.Term

	// Invert takes a subgradient of the new term at its argument to one of t at its own.
	// It is nil if the rewrite accepts no constraints, as only those have multipliers.
	Invert func(b *ir.Builder, t *term.Term, y scope.Array) scope.Array
}

// Gather gives each of some groups that may overlap its own copy of its elements.
var Gather = Rewrite{
	Rule:    "has groups that may overlap, so a gather in L gives each its own copy",
	Accepts: func(t *term.Term) bool { return t.Groups != nil && t.Groups.Overlap != term.Disjoint },
	Apply: func(t *term.Term) *term.Term {
		gather, g := t.Groups.Lift()
		lifted := *t
		lifted.Function, lifted.Shape, lifted.Lifted, lifted.Added = g, gather.Out, t, nil
		lifted.Operator = append(slices.Clone(t.Operator), gather)
		for _, m := range t.Added {
			lifted.Added = append(lifted.Added, operator.Map{Block: m.Block, Product: append(slices.Clone(m.Product), gather)})
		}
		if ir.LenOf(t.Offset) != nil {
			b := t.Context.Prepare
			lifted.Offset = t.Context.Derived("gatheredOffset", "", gather.Out[0])
			scope.NewArray(gather.Out, lifted.Offset).Set(b, gather.Apply(b, "gathered", scope.NewArray(t.Shape, t.Offset)))
		}
		return &lifted
	},
}
