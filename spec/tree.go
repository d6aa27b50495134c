package spec

import (
	"strconv"
	"strings"

	"golang.org/x/text/unicode/norm"
	"gopkg.in/yaml.v3"
)

type nodeKind uint8

const (
	scalarNode nodeKind = iota
	listNode
	mappingNode
)

// node is a YAML value with aliases and merge keys resolved. Scalars stay text:
// their place decides what they mean, so that y, on and null can be names.
type node struct {
	pos   Pos
	kind  nodeKind
	text  string
	items []*node
	pairs []pair // its own, then the merged ones
}

type pair struct {
	key, value *node
	merged     bool // gives way to an earlier pair with the same key
}

// isNull reports whether n leaves a section empty.
func (n *node) isNull() bool {
	return n == nil || n.kind == scalarNode && (n.text == "" || n.text == "~" || strings.EqualFold(n.text, "null"))
}

// String describes n for an error.
func (n *node) String() string {
	switch {
	case n.kind == listNode:
		return "a list"
	case n.kind == mappingNode:
		return "a mapping"
	case n.text == "":
		return "nothing"
	}
	if _, ok := parseNumber(n.text); ok {
		return clip(n.text)
	}
	return strconv.Quote(clip(n.text))
}

// clip shortens text of the user's for a message.
func clip(text string) string {
	count := 0
	for at := range text {
		if count++; count > maxNameLength {
			return text[:at] + "..."
		}
	}
	return text
}

// expander builds nodes within the limits. It stops at its first error.
type expander struct {
	values int
	open   map[*yaml.Node]bool
	alias  *yaml.Node // the outermost that is being expanded
	err    *Error
}

func expand(root *yaml.Node) (*node, *Error) {
	e := expander{open: map[*yaml.Node]bool{}}
	n := e.node(root, 0)
	return n, e.err
}

func placeOf(y *yaml.Node) Pos { return Pos{y.Line, y.Column} }

func (e *expander) node(y *yaml.Node, depth int) *node {
	n := &node{pos: placeOf(y)}
	// Long scalars count for more, or aliases of one could cost without bound.
	e.values += 1 + len(y.Value)/maxNameLength
	switch {
	case e.err != nil:
	case depth > maxDepth:
		e.err = tooDeep(n.pos)
	case e.values > maxValues:
		if e.alias != nil {
			n.pos = placeOf(e.alias)
		}
		e.err = errorAt(n.pos, "with its aliases expanded the spec has more than %d values, which is the limit", maxValues)
	case y.Kind == yaml.AliasNode && e.open[y.Alias]:
		e.err = errorAt(n.pos, "the alias *%s stands inside its own anchor", clip(y.Value))
	case y.Kind == yaml.AliasNode:
		if e.alias == nil {
			e.alias = y
			defer func() { e.alias = nil }()
		}
		n = e.node(y.Alias, depth)
		n.pos = placeOf(y)
	case y.Kind == yaml.ScalarNode:
		n.text = norm.NFC.String(y.Value)
	default:
		e.open[y] = true
		for _, child := range y.Content {
			n.items = append(n.items, e.node(child, depth+1))
		}
		delete(e.open, y)
		if n.kind = listNode; y.Kind == yaml.MappingNode {
			n.kind, n.pairs, n.items = mappingNode, e.pairs(n.items), nil
		}
	}
	return n
}

// pairs joins a mapping's keys and values, and follows its merge keys.
func (e *expander) pairs(items []*node) []pair {
	var own, merged []pair
	for i := 0; i+1 < len(items) && e.err == nil; i += 2 {
		key, value := items[i], items[i+1]
		if key.text != "<<" {
			own = append(own, pair{key: key, value: value})
			continue
		}
		sources := []*node{value}
		if value.kind == listNode {
			sources = value.items
		}
		for _, source := range sources {
			if source.kind != mappingNode {
				e.err = errorAt(source.pos, "<< merges mappings, but found %s", source)
			}
			for _, p := range source.pairs {
				merged = append(merged, pair{p.key, p.value, true})
			}
		}
	}
	return append(own, merged...)
}
