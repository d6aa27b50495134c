package conic

import (
	"fmt"
	"slices"

	"github.com/proxgen/proxgen/gen/ir"
	"github.com/proxgen/proxgen/spec"
	"github.com/proxgen/proxgen/templates/coneform"
	"github.com/proxgen/proxgen/templates/operator"
	"github.com/proxgen/proxgen/templates/term"
)

// describe returns the function that tells the model of every term, and those that
// must run before it once the params are known.
func (w *Writer) describe(mostEntries int) (describe *ir.Func, probes []*ir.Func) {
	b := w.Func("describe", "writes the objective as a cone program. While planning, only its pattern counts.")
	b.Func.Cold, b.Elem = true, ir.Float
	m := &coneform.Model{Builder: b, Object: w.model}
	b.Do(w.call("Begin", b.Param("planning", ir.Bool)))
	entries := operator.Describer{Scope: w.Scope, MostEntries: mostEntries}
	for _, t := range w.terms {
		b.Comment(t.String())
		var argument coneform.Affine
		for _, part := range t.Maps() {
			block := m.Unknowns(w.X[:part.Block].Size(), w.X[part.Block].Size())
			argument = argument.Plus(entries.Apply(part.Product, block, w.X[part.Block].Size()))
		}
		t.Describe(m, m.Argument(w.title(t), argument), &entries)
	}
	return b.Func, entries.Probes
}

// title names a term in the report of a conflict.
func (w *Writer) title(t *term.Term) string {
	name := "the term " + t.Spec.Kind.Name
	if t.Constraint() {
		name = "the constraint"
	}
	for _, d := range w.Spec.Duals {
		if slices.ContainsFunc(d.Sum, func(part spec.DualPart) bool { return part.Term == t.Spec }) {
			name = d.Name
		}
	}
	return fmt.Sprintf("%s on line %d", name, t.Spec.Pos.Line)
}
