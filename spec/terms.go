package spec

import (
	"slices"
	"strings"
)

// readObjective reports whether a term has a target, or an error hides whether one has.
func (r *reader) readObjective(n *node) (mayHaveTarget bool) {
	before := r.faults
	var values map[string]*node
	if !n.isNull() {
		values = r.fields(n, "objective", objectiveKeys())
	}
	mayHaveTarget = r.faults > before
	for _, k := range objectiveKeys() {
		list := values[k.name]
		if list.isNull() {
			continue
		}
		if list.kind != listNode {
			r.Errorf(list.pos, `%s must be a list of terms, each after "- ", but found %s`, k.name, list)
			mayHaveTarget = true
		}
		for _, item := range list.items {
			if len(r.spec.Terms) == maxTerms {
				r.Errorf(item.pos, "the objective has more than %d terms, which is the limit", maxTerms)
				return true
			}
			t := r.term(item, k.form == smoothForm)
			r.spec.Terms = append(r.spec.Terms, t)
			mayHaveTarget = mayHaveTarget || t.Kind == nil || t.Kind.Target != NoTarget
		}
	}
	if len(r.spec.Terms) == 0 && r.faults == before {
		r.Errorf(n.pos, "the objective is empty; list at least one term under smooth or prox")
		return true
	}
	return mayHaveTarget
}

func (r *reader) term(n *node, smooth bool) *Term {
	before := r.faults
	t := &Term{Pos: n.pos, Smooth: smooth, Shape: r.spec.Variable.Shape, Weight: Number{Pos: n.pos, Literal: 1}}
	var values map[string]*node
	if t.Kind = r.termKind(n, smooth); t.Kind != nil {
		values = r.fields(r.withoutStrayWeights(n, t.Kind), t.Kind.Name, t.Kind.keys())
	} else {
		// What all terms share can still be checked.
		values = map[string]*node{}
		for _, p := range slices.Backward(n.pairs) {
			values[strings.ToLower(p.key.text)] = p.value
		}
	}
	if n := values["weight"]; n != nil {
		if hint := r.negativeWeightAdvice(t, n); hint != "" {
			r.Errorf(n.pos, "weight must be at least 0; %s", hint)
		} else {
			t.Weight = r.number(n, "weight", NonNegative, false)
		}
	}
	if n := values["operator"]; n != nil {
		t.Operator, t.Shape = r.product(n, t.Shape)
	} else if values[strayKey] != nil {
		t.Shape = nil
	} else if n := values["target"]; n != nil {
		if a := r.forgottenOperator(t, n); a != nil {
			r.Errorf(n.pos, "target %s has %s rows, but the variable has %s; did you forget \"operator: %s\"?", n, a.Shape[0], a.Shape[1], a.Name)
			t.Shape = nil
		}
	}
	if t.Kind == nil {
		return t
	}
	if t.Kind.Implies != "" {
		op := r.impliedOperator(t.Kind, t.Pos, t.Shape, values)
		t.Operator, t.Shape = append(t.Operator, op), op.Out
	}
	if n := values["offset"]; n != nil {
		t.Offset = new(r.element(n, "offset", Real, t.Shape))
	}
	if n := values["target"]; n != nil && t.Kind.Target != NoTarget {
		t.Target, t.Mean = r.target(n, t), true
	}
	if n := values["reduce"]; n != nil && t.Kind.Target != NoTarget {
		t.Mean = r.choice(n, "reduction", reductions()) == 0
	}
	if n := values["weights"]; n != nil && t.Kind.Summands != NoSummands {
		t.Weights = r.weights(n, t)
	}
	t.Args = r.args(t.Pos, t.Kind.Fields, values, t.Shape)
	r.readBound(t, values)
	if n := values["name"]; n != nil {
		r.nameDual(n, t)
	}
	if t.Kind.Check != nil && t.Shape != nil && r.faults == before {
		t.Kind.Check(t, r)
	}
	return t
}

// withoutStrayWeights reports data given as the weights of a term that takes none,
// which would otherwise be taken for a misspelt weight.
func (r *reader) withoutStrayWeights(n *node, kind *TermKind) *node {
	if slices.Contains(keyNames(kind.keys()), "weights") {
		return n
	}
	rest := *n
	rest.pairs = slices.DeleteFunc(slices.Clone(n.pairs), func(p pair) bool {
		s := r.symbols[p.value.text]
		stray := strings.EqualFold(p.key.text, "weights") && s != nil && s.data != nil
		if stray {
			r.Errorf(p.key.pos, "%s is not a sum, so it takes no weights", kind.Name)
		}
		return stray
	})
	return &rest
}

// termKind returns the kind of n, or nil if it is unknown. Two kinds may share a name, one for each list.
func (r *reader) termKind(n *node, smooth bool) *TermKind {
	example := "l1"
	if smooth {
		example = "squared_l2"
	}
	name := r.typeOf(n, "a term", example)
	if name == nil {
		return nil
	}
	here, all := r.cat.terms(smooth), r.cat.Terms
	word := strings.ToLower(name.text)
	if i := slices.Index(termNames(here), word); i >= 0 {
		return here[i]
	}
	if i := slices.Index(termNames(all), word); i >= 0 {
		if smooth {
			r.Errorf(name.pos, "%s is not smooth; list it under prox", word)
		} else if !bounded(n) {
			r.Errorf(name.pos, "%s has no easy prox; list it under smooth", word)
		}
		return all[i]
	}
	if hint := otherTermAdvice(word); hint != "" {
		r.Errorf(name.pos, "unknown term type %s; %s", name, hint)
		return nil
	}
	if closest(word, termNames(here)) == "" && closest(word, termNames(all)) != "" {
		here = all
	}
	r.choice(name, "term type", termNames(here))
	return nil
}

func (r *reader) target(n *node, t *Term) *Number {
	if t.Kind.Target == RealTarget {
		return new(r.element(n, "target", Real, t.Shape))
	}
	d := r.array(n, "the target of "+t.Kind.Name)
	switch {
	case t.Kind.Target == TwoClasses:
		r.expectShape(n.pos, "target", d, t.Shape, "the shape of the argument")
	case len(t.Shape) == 2:
		r.expectShape(n.pos, "target", d, t.Shape[:1], "a class for each row of the argument")
	case t.Shape != nil:
		r.Errorf(t.Pos, "%s needs an argument of shape [samples, classes], but it has shape %s; give the variable a column for each class", t.Kind.Name, t.Shape)
	}
	return &Number{Pos: n.pos, Data: d}
}

func (r *reader) weights(n *node, t *Term) *Number {
	_, numeric := parseNumber(n.text)
	if s := r.symbols[n.text]; numeric || s != nil && s.isParam() && !s.broken {
		r.Errorf(n.pos, `weights must be data with a value for each summand; for one number, did you mean "weight"?`)
		return nil
	}
	if t.Kind.Summands == EachGroup {
		return &Number{Pos: n.pos, Data: r.data(n, "weights", "the name of vector data", (*symbol).isVector)}
	}
	d := r.array(n, "weights")
	switch {
	case d == nil || t.Shape == nil:
	case t.Kind.Summands == Rows, t.Kind.Target != NoTarget && len(d.Shape) == 1 && len(t.Shape) > 1:
		r.expectShape(n.pos, "weights", d, t.Shape[:1], "a value for each row of the argument")
	default:
		r.expectShape(n.pos, "weights", d, t.Shape, "the shape of the argument")
	}
	return &Number{Pos: n.pos, Data: d}
}
