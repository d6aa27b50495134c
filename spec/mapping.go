package spec

import (
	"slices"
	"strings"
)

// entries returns the pairs of a mapping, each key once. Keys are compared after fold.
func (r *reader) entries(n *node, fold func(string) string) []pair {
	var pairs []pair
	first := map[string]Pos{}
	for i, p := range n.pairs {
		name := fold(p.key.text)
		earlier, repeated := first[name]
		switch {
		case p.key.kind != scalarNode:
			r.Errorf(p.key.pos, "a key must be a word, but found %s", p.key)
		case i > 0 && splitAtComma(n.pairs[i-1].value, p):
			number := n.pairs[i-1].value
			r.Errorf(number.pos, "a comma ends a value; did you mean %s.%s?", number, p.key)
		case repeated && p.merged:
		case repeated:
			r.Errorf(p.key.pos, "duplicate key %s; the first is on line %d", p.key, earlier.Line)
		default:
			first[name] = p.key.pos
			pairs = append(pairs, p)
		}
	}
	return pairs
}

// splitAtComma reports whether p is the tail of a number with a decimal comma, as in {weight: 0,5}.
func splitAtComma(before *node, p pair) bool {
	_, numeric := parseNumber(before.text + "." + p.key.text)
	return numeric && p.value.isNull() && p.key.pos == Pos{before.pos.Line, before.pos.Column + len(before.text) + 1}
}

// named returns the pairs of a section whose keys are the user's own names.
func (r *reader) named(n *node, what, example string) (pairs []pair, ok bool) {
	if n.isNull() {
		return nil, true
	}
	if n.kind != mappingNode {
		r.Errorf(n.pos, "%s must be a mapping, as in %s, but found %s", what, example, n)
		return nil, false
	}
	return r.entries(n, func(name string) string { return name }), true
}

// fields returns the values of a mapping by their keywords, or nil if n is no
// mapping. A misspelt key is reported and then read as the one that was meant,
// so that it causes no further errors.
func (r *reader) fields(n *node, what string, keys []key) map[string]*node {
	names := keyNames(keys)
	if n.kind != mappingNode {
		r.Errorf(n.pos, "%s must be a mapping, but found %s; its keys are %s", what, n, series(names, "and"))
		return nil
	}
	values := map[string]*node{}
	var unknown []pair
	for _, p := range r.entries(n, strings.ToLower) {
		if name := strings.ToLower(p.key.text); slices.Contains(names, name) {
			values[name] = p.value
		} else {
			unknown = append(unknown, p)
		}
	}
	explained := false // whether an unknown key may stand for a missing one
	for _, p := range unknown {
		switch meant := closest(p.key.text, names); {
		case r.glued(p):
			explained = true
		case otherKeyAdvice(p.key.text, names) != "":
			r.Errorf(p.key.pos, "unknown key %s in %s; %s", p.key, what, otherKeyAdvice(p.key.text, names))
			explained = true
		case meant != "" && values[meant] == nil:
			r.Errorf(p.key.pos, "unknown key %s in %s; did you mean %q?", p.key, what, meant)
			values[meant] = p.value
		default:
			r.Errorf(p.key.pos, "unknown key %s in %s; expected %s", p.key, what, series(names, "or"))
			explained = true
		}
	}
	for _, k := range keys {
		if k.required && values[k.name] == nil && !explained {
			r.Errorf(n.pos, "%s needs %q", what, k.name)
		}
	}
	if explained {
		values[strayKey] = n
	}
	return values
}

// strayKey is set among a mapping's values if it had a key that could not be placed.
const strayKey = "?"

// glued reports a key that swallowed its value, as in {weight:2}.
func (r *reader) glued(p pair) bool {
	word, rest, found := strings.Cut(p.key.text, ":")
	if found = found && p.value.isNull(); found {
		r.Errorf(p.key.pos, "a colon needs a space after it, as in %q", clip(word+": "+rest))
	}
	return found
}

// typeOf returns the value that tells what kind of term or operator n is, or nil after an error.
func (r *reader) typeOf(n *node, what, example string) *node {
	if n.kind != mappingNode {
		r.Errorf(n.pos, "%s must be a mapping, as in {type: %s}, but found %s", what, example, n)
		return nil
	}
	for _, p := range n.pairs {
		if strings.EqualFold(p.key.text, "type") {
			return p.value
		}
	}
	for _, p := range n.pairs {
		if r.glued(p) {
			return nil
		}
		if closest(p.key.text, []string{"type"}) != "" {
			r.Errorf(p.key.pos, `unknown key %s in %s; did you mean "type"?`, p.key, what)
			return nil
		}
	}
	r.Errorf(n.pos, `%s needs "type", as in {type: %s}`, what, example)
	return nil
}
