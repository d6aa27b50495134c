package spec

import (
	"slices"
)

// nameDual asks for the multipliers of t under the name n.
func (r *reader) nameDual(n *node, t *Term) {
	if !r.checkName(n, "a constraint", nameSigns) {
		return
	}
	if !t.Kind.Constraint && t.Args["violation"] == nil && t.AtMost == nil {
		r.Errorf(n.pos, "a name asks for the multipliers of a constraint, but %s is none", t.Kind.Name)
		return
	}
	if i := slices.IndexFunc(r.spec.Duals, func(d *Dual) bool { return d.Name == n.text }); i >= 0 {
		r.Errorf(n.pos, "the constraint on line %d is already called %s", r.spec.Duals[i].Pos.Line, n)
		return
	}
	r.spec.Duals = append(r.spec.Duals, &Dual{Pos: n.pos, Name: n.text, Sum: []DualPart{{Term: t}}})
}

func (r *reader) giveDualsGoNames() {
	var names []string
	for _, d := range r.spec.Duals {
		names = append(names, d.Name)
	}
	for i, name := range goNames(names) {
		r.spec.Duals[i].GoName = name
	}
}
