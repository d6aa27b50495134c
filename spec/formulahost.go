package spec

import (
	"fmt"
	"math"
	"slices"

	"github.com/proxgen/proxgen/internal/formula"
	"github.com/proxgen/proxgen/internal/formula/syntax"
	"github.com/proxgen/proxgen/internal/order"
)

// host gives formulas the names, the errors and the catalogue of a reader.
type host struct{ r *reader }

// plainSize returns s with a name for each of its products.
func plainSize(s formula.Size) Size {
	constant, named := s.Linear()
	return Size{constant, named}
}

func plainShape(s formula.Shape) Shape {
	shape := make(Shape, len(s))
	for i, size := range s {
		shape[i] = plainSize(size)
	}
	return shape
}

func formulaShape(s Shape) formula.Shape {
	shape := make(formula.Shape, len(s))
	for i, size := range s {
		shape[i] = formula.LinearSize(size.Const, size.Named)
	}
	return shape
}

func (h host) Errorf(pos formula.Pos, format string, args ...any) {
	h.r.Errorf(Pos(pos), format, args...)
}

func (h host) Require(pos formula.Pos, what string, have, want formula.Size, atLeast bool) {
	h.r.Require(Pos(pos), Fit{Left: Shape{plainSize(have)}, Right: Shape{plainSize(want)}, AtLeast: atLeast, What: what})
}

func (h host) Holds(pos formula.Pos, what string, shape formula.Shape) bool {
	return h.r.checkExtent(Pos(pos), what, plainShape(shape))
}

// sizeNamed returns the size of that name as a number, or nil.
func (r *reader) sizeNamed(name string) *formula.Node {
	if i := slices.IndexFunc(r.formulas.Settings, func(s formula.Setting) bool { return s.Name == name }); i >= 0 {
		return r.formulas.Number(float64(r.formulas.Settings[i].Value))
	}
	if r.bound[name] {
		return r.formulas.SizeOf(formula.Named(name))
	}
	return nil
}

func (h host) Lookup(name string, pos formula.Pos, wantsSize bool) *formula.Node {
	r, b := h.r, h.r.formulas
	s, size := r.symbols[name], r.sizeNamed(name)
	switch {
	case size != nil && (s == nil || wantsSize): // data may have the name of a size
		return size
	case s == nil && name == "inf":
		return b.Number(math.Inf(1))
	case s == nil && name == "pi":
		return b.Number(math.Pi)
	case s == nil && (r.lostNames || r.lostSizes), s != nil && s.broken:
		r.faults++
	case s == nil:
		h.Errorf(pos, "undefined name %q%s", clip(name), h.nameAdvice(name, wantsSize))
	case s.param != nil:
		return b.Param(name, s.param.Default)
	case s.operator != nil:
		h.Errorf(pos, "%s is an operator; call it, as in %[1]s(x)", name)
	case s.isGraph():
		h.Errorf(pos, "%s is a graph, not an array; incidence(x, graph=%[1]s) gives the differences along its edges", name)
	case s.isGroups():
		h.Errorf(pos, "%s holds groups, not an array; group_l2(x, groups=%[1]s) sums their norms", name)
	default:
		declared := formulaShape(s.data.Shape)
		shape := slices.Clone(declared)
		for axis, size := range s.data.Shape {
			for _, own := range size.Names() {
				if computed, ok := r.computed[own]; ok {
					shape[axis] = computed
				}
			}
		}
		return b.Reshape(b.Data(name, declared, s.isData(SparseData)), shape)
	}
	return nil
}

func (h host) nameAdvice(name string, wantsSize bool) string {
	r := h.r
	if len(r.errs) > maxErrors {
		return ""
	}
	names := order.Keys(r.bound)
	for _, s := range r.formulas.Settings {
		names = append(names, s.Name)
	}
	if !wantsSize {
		names = slices.Concat(order.Keys(r.locals), r.namesThat(func(*symbol) bool { return true }), names)
	}
	switch meant := closest(name, names); {
	case meant == name:
		return "; an expression cannot use its own name"
	case slices.Contains(formula.Functions(), name):
		return fmt.Sprintf("; the function is called as %s(x)", name)
	case name == "np" || name == "cp":
		return "; functions need no prefix"
	case meant != "":
		return fmt.Sprintf("; did you mean %q?", meant)
	case wantsSize:
		return "; name it in the shape of some data, or give it a value under sizes"
	}
	return "; declare it under data, params, sizes or variables, or above under let"
}

func (h host) Declares(name string) bool {
	return h.r.symbols[name] != nil && h.r.symbols[name].operator != nil
}

func (h host) Knows(name string) bool {
	return slices.Contains(h.r.cat.operatorNames(), name) || slices.Contains(termNames(h.r.cat.Terms), name)
}

func (h host) Advise(name string, functions []string) string {
	operators := h.r.namesThat(func(s *symbol) bool { return s.operator != nil })
	return advice(name, slices.Concat(functions, operators, h.r.cat.operatorNames(), termNames(h.r.cat.Terms)))
}

// Apply reads a call as the mapping that it stands for.
func (h host) Apply(call *syntax.Expr, text *formula.Text, in formula.Shape) (formula.Use, bool) {
	r, all, before := h.r, h.r.spec.Formulas, h.r.faults
	name := &node{pos: Pos(text.Place(call.Start)), text: call.Text}
	mapping := &node{pos: name.pos, kind: mappingNode, pairs: []pair{{key: &node{pos: name.pos, text: "type"}, value: name}}}
	for _, k := range call.Keywords {
		if h.Declares(call.Text) || slices.Contains([]string{"type", "operator", "offset", "weight", "at_most", "each_at_most", "name"}, k.Name) {
			h.Errorf(text.Place(k.At), "%s takes no %s in a formula", call.Text, k.Name)
		}
		mapping.pairs = append(mapping.pairs, pair{key: &node{pos: Pos(text.Place(k.At)), text: k.Name}, value: fieldNode(k.Value, text)})
	}
	has := func(field string) bool {
		return slices.ContainsFunc(call.Keywords, func(k syntax.Keyword) bool { return k.Name == field })
	}
	use, t := formula.Use{Operator: -1, Term: -1}, &Term{}
	switch {
	case r.faults > before:
	case h.Declares(call.Text) && r.symbols[call.Text].broken:
		r.faults++
	case h.Declares(call.Text):
		t.Operator, t.Shape = r.product(name, plainShape(in))
	case !slices.Contains(termNames(r.cat.Terms), call.Text), has("forward"): // custom is an operator and a term
		t.Operator, t.Shape = r.product(mapping, plainShape(in))
	default:
		// Of two kinds with one name, the one under prox needs that field.
		r.spec.Variable.Shape = plainShape(in)
		t = r.term(mapping, !has("prox") && slices.Contains(termNames(r.cat.terms(true)), call.Text))
		r.spec.Variable.Shape = nil
	}
	if r.faults > before || t.Shape == nil {
		return use, false
	}
	use.Out, use.Tuned = formulaShape(t.Shape), readsParams(t.Args, t.Operator) || t.Target != nil && t.Target.Param != nil
	if len(t.Operator) > 0 {
		use.Operator, all.Operators, t.Operator = len(all.Operators), append(all.Operators, t.Operator), nil
	}
	if t.Kind != nil {
		use.Term, all.Terms, use.Constraint = len(all.Terms), append(all.Terms, t), t.Kind.Constraint || t.Args["violation"] != nil
	}
	return use, true
}

// fieldNode returns the value of a keyword as YAML would have given it.
func fieldNode(e *syntax.Expr, text *formula.Text) *node {
	n := &node{pos: Pos(text.Place(e.Start))}
	switch e.Kind {
	case syntax.String:
		n.text = e.Text
	case syntax.List:
		n.kind = listNode
		for _, item := range e.Args {
			n.items = append(n.items, fieldNode(item, text))
		}
	case syntax.Mapping:
		n.kind = mappingNode
		for _, k := range e.Keywords {
			n.pairs = append(n.pairs, pair{key: &node{pos: Pos(text.Place(k.At)), text: k.Name}, value: fieldNode(k.Value, text)})
		}
	default:
		n.text = text.Text[e.Start:e.End]
	}
	return n
}

func readsParams(args Args, product []*Operator) bool {
	isParam := func(n Number) bool { return n.Param != nil }
	for _, arg := range args {
		if isParam(arg.Number) || slices.ContainsFunc(arg.Numbers, isParam) || readsParams(nil, slices.Concat(arg.Operators...)) {
			return true
		}
	}
	return slices.ContainsFunc(product, func(op *Operator) bool { return readsParams(op.Args, nil) })
}
