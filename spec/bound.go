package spec

import "slices"

// Bound turns a term into the constraint that its value is at most t, where t is
// Operator x - Offset, or else is Constant and equal to Offset.
type Bound struct {
	Pos      Pos
	Constant bool
	Operator []*Operator
	Maps     []Map // in a spec with Blocks, their sum stands for Operator x
	Offset   *Number
	Shape    Shape // of t; may be nil for a constant
	Each     bool  // there is a t for each summand, even if Shape does not say so
}

// PerSummand reports whether each summand has its own bound, and not their sum.
func (b *Bound) PerSummand() bool {
	return b.Each || slices.ContainsFunc(b.Shape, func(s Size) bool { return !s.Equal(Fixed(1)) })
}

// boundKeys returns the keys that make a constraint of a term of this kind.
func (k *TermKind) boundKeys() (keys []key) {
	if k.Constraint {
		return nil
	}
	keys = append(keys, key{
		name: "at_most", form: boundForm,
		doc: "Makes the term the constraint that its value is at most this: a number, a param, or {operator, offset} with one element.",
	})
	if k.Summands != NoSummands {
		keys = append(keys, key{
			name: "each_at_most", form: boundForm,
			doc: "Like at_most, for each weighted summand. It may also be data, or {operator, offset}, with an element for each.",
		})
	}
	return keys
}

func affineKeys() []key {
	return []key{
		fieldKey(Field{Name: "operator", Type: OperatorField, Doc: "Applied to x."}),
		fieldKey(Field{Name: "offset", Type: ElementField, Doc: "Subtracted from the operator's result."}),
	}
}

// readBound reads at_most or each_at_most.
func (r *reader) readBound(t *Term, values map[string]*node) {
	name, n := "at_most", values["at_most"]
	if each := values["each_at_most"]; each != nil {
		if n != nil {
			r.Errorf(each.pos, "a term takes at_most or each_at_most, not both; write it twice for two constraints")
		}
		name, n = "each_at_most", each
	}
	if n == nil {
		return
	}
	if t.Smooth {
		r.Errorf(n.pos, "%s makes %s a constraint; list it under prox", name, t.Kind.Name)
	}
	b := &Bound{Pos: n.pos, Each: name == "each_at_most", Constant: n.kind != mappingNode}
	t.AtMost = b
	if b.Constant {
		if b.Offset = new(r.number(n, name, Real, b.Each)); b.Offset.Data != nil {
			b.Shape = b.Offset.Data.Shape
		}
	} else {
		parts := r.fields(n, name, affineKeys())
		if b.Shape = r.spec.Variable.Shape; parts["operator"] != nil {
			b.Operator, b.Shape = r.product(parts["operator"], b.Shape)
		}
		if offset := parts["offset"]; offset != nil {
			b.Offset = new(r.element(offset, "offset", Real, b.Shape))
		}
	}
	switch {
	case b.Shape == nil || t.Shape == nil:
	case !b.Each && b.PerSummand():
		r.Errorf(n.pos, "at_most must have one element, but has shape %s; each_at_most bounds each summand", b.Shape)
	case b.Each && t.Kind.Summands == Elements:
		r.Require(n.pos, Fit{Left: b.Shape, Right: t.Shape, What: name})
	case b.Each && t.Kind.Summands == Rows:
		r.Require(n.pos, Fit{Left: b.Shape, Right: t.Shape[:1], What: name})
	}
}

// bounded reports whether the mapping of a term has a bound, with which any term may stand under prox.
func bounded(n *node) bool {
	return slices.ContainsFunc(n.pairs, func(p pair) bool { return p.key.text == "at_most" || p.key.text == "each_at_most" })
}
