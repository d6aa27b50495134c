package spec

import (
	"fmt"
	"slices"
	"strings"
)

// readOperators declares the named operators, and checks all of each that does
// not depend on its argument, whether or not it is used.
func (r *reader) readOperators(n *node) {
	pairs, ok := r.named(n, "operators", "{D: {type: diff}}")
	r.lostNames = r.lostNames || !ok
	symbols := make([]*symbol, len(pairs))
	for i, p := range pairs {
		symbols[i] = &symbol{operator: p.value}
		r.declare(p.key, "an operator", symbols[i])
	}
	for _, s := range symbols {
		r.namedOperator(s, s.pos, nil)
	}
}

// product reads an operator in any of its forms, for an argument of shape in. It
// returns the factors in the order applied, and the shape of the result.
func (r *reader) product(n *node, in Shape) ([]*Operator, Shape) {
	if in != nil {
		if r.operators++; r.operators == maxOperators+1 {
			r.Errorf(n.pos, "with their names expanded the spec has more than %d operators, which is the limit", maxOperators)
		}
		if r.operators > maxOperators {
			r.faults++
			return nil, nil
		}
	}
	switch n.kind {
	case listNode:
		var all []*Operator
		for _, item := range slices.Backward(n.items) {
			var factors []*Operator
			factors, in = r.product(item, in)
			all = append(all, factors...)
		}
		return all, in
	case mappingNode:
		op := r.inlineOperator(n, in)
		return []*Operator{op}, op.Out
	}
	if name := strings.ToLower(n.text); r.symbols[n.text] == nil && !r.lostNames && slices.Contains(r.cat.operatorNames(), name) {
		r.Errorf(n.pos, "undefined name %s; did you mean {type: %s}?", n, name)
		return nil, nil
	}
	s := r.lookup(n, "an operator", "matrix data, a name under operators, a mapping or a list",
		func(s *symbol) bool { return s.operator != nil || s.isMatrix() })
	switch {
	case s == nil:
		return nil, nil
	case s.operator != nil:
		return r.namedOperator(s, n.pos, in)
	}
	op := r.matrixOperator(s.data, n.pos, in)
	return []*Operator{op}, op.Out
}

// namedOperator expands the definition of s, which is used at pos.
func (r *reader) namedOperator(s *symbol, pos Pos, in Shape) ([]*Operator, Shape) {
	if i := slices.Index(r.expanding, s); i >= 0 {
		var circle []string
		for _, member := range r.expanding[i:] {
			circle = append(circle, member.name)
			member.broken = true
		}
		r.Errorf(pos, "the operator %q is defined by itself: %s -> %s", s.name, strings.Join(circle, " -> "), s.name)
		return nil, nil
	}
	if s.checked && in == nil {
		return nil, nil
	}
	if len(r.expanding) == maxDepth {
		r.Errorf(pos, "operators name each other more than %d deep, which is the limit", maxDepth)
		return nil, nil
	}
	definition := *s.operator
	if in != nil && definition.kind == mappingNode {
		definition.pos = pos
	}
	before, firstError := r.faults, len(r.errs)
	r.expanding = append(r.expanding, s)
	factors, out := r.product(&definition, in)
	r.expanding = r.expanding[:len(r.expanding)-1]

	if in == nil {
		s.checked, s.broken = true, s.broken || r.faults > before
	} else if len(r.expanding) == 0 {
		for _, e := range r.errs[firstError:] {
			if e.Pos != pos {
				e.Message += fmt.Sprintf(" (where line %d uses %s)", pos.Line, s.name)
			}
		}
	}
	if definition.kind == mappingNode && len(factors) == 1 {
		factors[0].Name = s.name
	}
	return factors, out
}

func (r *reader) matrixOperator(d *Data, pos Pos, in Shape) *Operator {
	op := &Operator{Pos: pos, Name: d.Name, Matrix: d, In: in}
	if in == nil {
		return op
	}
	if why, ok := r.match(pos, "the columns of "+d.Name, d.Shape[1:], in[:1]); !ok {
		r.Errorf(pos, "%q has shape %s, so it cannot act on an argument of shape %s%s", d.Name, d.Shape, in, why)
	} else if out := slices.Concat(d.Shape[:1], in[1:]); r.checkExtent(pos, "the result of "+d.Name, out) {
		op.Out = out
	}
	return op
}

func (r *reader) inlineOperator(n *node, in Shape) *Operator {
	op := &Operator{Pos: n.pos, In: in}
	name := r.typeOf(n, "an operator", "diff")
	if name == nil {
		return op
	}
	i := r.choice(name, "operator type", r.cat.operatorNames())
	if i < 0 {
		return op
	}
	before := r.faults
	op.Kind = r.cat.Operators[i]
	op.Args = r.args(n.pos, op.Kind.Fields, r.fields(n, op.Kind.Name, op.Kind.keys()), in)
	if r.faults == before {
		r.applyKind(op)
	}
	return op
}

// impliedOperator returns the operator that a kind of term applies after the term's own.
func (r *reader) impliedOperator(kind *TermKind, pos Pos, in Shape, values map[string]*node) *Operator {
	op := &Operator{Pos: pos, In: in}
	i := slices.Index(r.cat.operatorNames(), kind.Implies)
	if i < 0 {
		r.Errorf(pos, "%s needs the operator %s, which the catalogue lacks", kind.Name, kind.Implies)
		return op
	}
	op.Kind = r.cat.Operators[i]
	op.Args = r.args(pos, op.Kind.Fields, values, in)
	r.applyKind(op)
	return op
}

// applyKind sets op.Out, unless op.In is unknown or does not suit.
func (r *reader) applyKind(op *Operator) {
	if op.In == nil {
		return
	}
	before := r.faults
	out := op.Kind.Shape(op, r)
	switch {
	case r.faults > before:
	case len(out) == 0:
		r.Errorf(op.Pos, "%s cannot act on an argument of shape %s", op.Kind.Name, op.In)
	case r.checkExtent(op.Pos, "the result of "+op.Kind.Name, out):
		op.Out = out
	}
}
