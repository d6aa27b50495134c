package conic

import (
	"github.com/proxgen/proxgen/gen/ir"
	"github.com/proxgen/proxgen/templates/coneform"
	"github.com/proxgen/proxgen/templates/operator"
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
		argument := entries.Sum(m, t.Maps(), w.X)
		t.Describe(m, m.Argument(w.Title(t), argument), &entries)
	}
	return b.Func, entries.Probes
}
