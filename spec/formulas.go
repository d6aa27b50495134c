package spec

import (
	"fmt"
	"slices"
	"strings"

	"github.com/proxgen/proxgen/internal/formula"
)

// Formulas holds the formulas of a spec for the compiler. Its members change with the compiler.
type Formulas struct {
	*formula.Model
	Operators [][]*Operator // of the catalogue, as the formulas call them
	Terms     []*Term       // likewise; they have no operator
}

// usesFormulas reports whether a spec has a key that only formulas have, and not both of those of terms.
func usesFormulas(root *node) bool {
	has := func(names ...string) bool {
		return slices.ContainsFunc(root.pairs, func(p pair) bool { return slices.Contains(names, strings.ToLower(p.key.text)) })
	}
	ofTerms := slices.ContainsFunc(root.pairs, func(p pair) bool { return strings.EqualFold(p.key.text, "objective") && p.value.kind == mappingNode })
	return !ofTerms && has("variables", "minimize", "maximize", "minimise", "maximise", "subject_to")
}

func (r *reader) readFormulas(root *node, top map[string]*node) {
	r.formulas, r.lines = formula.NewChecker(host{r}), splitLines(string(r.spec.Source))
	r.spec.Formulas, r.spec.Method.Pos = &Formulas{Model: r.formulas.Model}, root.pos
	r.locals, r.computed = map[string]Pos{}, map[string]formula.Size{}
	r.bindPlainSizes(top["data"])
	r.readSettings(top["sizes"])
	r.readData(top["data"])
	r.readParams(top["params"])
	r.readOperators(top["operators"])
	r.readUnknowns(top["variables"])
	lets, ok := r.named(top["let"], "let", "{fit: A @ x + c}")
	r.lostNames = r.lostNames || !ok
	for _, p := range lets {
		if text := r.formulaText(p.value, true); r.declareLocal(p.key, "an expression") && text != nil {
			r.formulas.Let(p.key.text, text)
		} else {
			r.formulas.Lose(p.key.text)
		}
	}
	r.readGoal(top["minimize"], top["maximize"])
	r.readConstraints(top["subject_to"])
	if top["minimize"] == nil && top["maximize"] == nil && top["subject_to"].isNull() && top[strayKey] == nil {
		r.Errorf(root.pos, `the spec needs "minimize", "maximize" or "subject_to"`)
	}
}

// bindPlainSizes looks ahead at the sizes that stand alone in a shape of data, since other shapes may compute with them.
func (r *reader) bindPlainSizes(data *node) {
	if data == nil {
		return
	}
	for _, input := range data.pairs {
		for _, field := range input.value.pairs {
			for _, size := range field.value.items {
				if _, numeric := parseNumber(size.text); !numeric && !isArithmetic(size) {
					r.bound[size.text] = true
				}
			}
		}
	}
}

// readSettings reads sizes, of which those that no data binds get their value here.
func (r *reader) readSettings(n *node) {
	pairs, ok := r.named(n, "sizes", "{T: 30}")
	r.spec.Sizes, r.lostSizes = map[string]int{}, r.lostSizes || !ok
	for _, p := range pairs {
		if r.glued(p) || !r.checkName(p.key, "a size", sizeSigns) {
			r.lostSizes = true
			continue
		}
		value, ok := r.integer(p.value, fmt.Sprintf("the size %s", p.key), Positive)
		switch name := p.key.text; {
		case r.bound[name]:
			r.spec.Sizes[name] = value
		case ok:
			source := formula.Source{Pos: formula.Pos(p.value.pos), Text: p.value.text}
			r.formulas.Settings = append(r.formulas.Settings, formula.Setting{Name: name, Value: value, Source: source})
		default:
			r.lostSizes = true
		}
	}
}

func isArithmetic(size *node) bool { return strings.ContainsAny(size.text, "+-*/(") }

// computedSize reads arithmetic in the shape of data. Unless that gives a number, the axis has a size of its own,
// which must then agree.
func (r *reader) computedSize(n *node) Size {
	size, ok := r.formulas.Size(r.formulaText(n, false))
	if value, fixed := size.Fixed(); !ok {
		r.faults++
		return Fixed(1)
	} else if fixed {
		return Fixed(value)
	}
	own := NamedSize("size for " + size.String())
	r.Require(n.pos, Fit{Left: Shape{own}, Right: Shape{plainSize(size)}, What: fmt.Sprintf("the axis on line %d", n.pos.Line)})
	r.computed[own.Names()[0]] = size
	return own
}

// declareLocal reports whether a name is free for a variable or an expression.
func (r *reader) declareLocal(n *node, what string) bool {
	if !r.checkName(n, what, sizeSigns) {
		return false
	}
	earlier, taken := r.locals[n.text]
	if s := r.symbols[n.text]; s != nil {
		earlier, taken = s.pos, true
	}
	if r.locals[n.text] = n.pos; taken {
		r.Errorf(n.pos, "%s is already declared on line %d; all names in formulas must differ", n, earlier.Line)
	} else if taken = r.sizeNamed(n.text) != nil; taken {
		r.Errorf(n.pos, "%s is already the name of a size", n)
	}
	return !taken
}

func (r *reader) readUnknowns(n *node) {
	pairs, ok := r.named(n, "variables", "{x: [n], c: []}")
	if ok && len(pairs) == 0 && n != nil {
		r.Errorf(n.pos, "variables is empty; list at least one, as in {x: [n]}")
	}
	r.lostNames = r.lostNames || len(pairs) == 0
	var names []string
	for _, p := range pairs {
		if r.glued(p) {
			r.lostNames = true
			continue
		}
		before := r.faults
		r.declareLocal(p.key, "a variable")
		shape, symmetric := r.unknown(p.key, p.value)
		if r.faults > before {
			r.formulas.Lose(p.key.text)
			continue
		}
		r.formulas.Declare(p.key.text, formula.Pos(p.key.pos), shape, symmetric)
		r.spec.Blocks, names = append(r.spec.Blocks, &Block{Pos: p.key.pos, Name: p.key.text, Shape: plainShape(shape)}), append(names, p.key.text)
	}
	for i, name := range goNames(names) {
		r.spec.Blocks[i].GoName = name
	}
}

func (r *reader) unknown(name, n *node) (shape formula.Shape, symmetric bool) {
	if n.kind == mappingNode {
		values := r.fields(n, fmt.Sprintf("the variable %s", name), unknownKeys())
		symmetric = values["symmetric"] != nil && r.boolean(values["symmetric"], "symmetric")
		if n = values["shape"]; n == nil {
			return nil, false
		}
	}
	if n.kind != listNode {
		r.Errorf(n.pos, "a shape is a list of sizes, as in [n], [T + 1, 3] or [] for a scalar, but found %s", n)
		return nil, false
	}
	before := r.faults
	for _, item := range n.items {
		if text := r.formulaText(item, false); text != nil {
			size, ok := r.formulas.Size(text)
			if !ok {
				r.faults++
			} else if !size.AtLeast(formula.Fixed(1)) {
				r.Require(item.pos, Fit{Left: Shape{plainSize(size)}, Right: Shape{Fixed(1)}, AtLeast: true, What: "an axis of " + name.text})
			}
			shape = append(shape, size)
		}
	}
	if r.faults == before && r.checkExtent(n.pos, "the variable", plainShape(shape)) && symmetric && (len(shape) != 2 || !shape[0].Equal(shape[1])) {
		r.Errorf(n.pos, "a symmetric variable is a square matrix, but %s has shape %v", name, shape)
	}
	return shape, symmetric
}

func (r *reader) readGoal(goal, greatest *node) {
	if goal != nil && greatest != nil {
		r.Errorf(greatest.pos, "a spec has minimize or maximize, not both")
	} else if greatest != nil {
		goal, r.formulas.Maximize = greatest, true
	}
	if goal == nil {
		return
	}
	r.spec.Method.Pos = goal.pos
	summands := []*node{goal}
	if goal.kind == listNode {
		summands = r.filledList(goal, "the objective")
	}
	for _, summand := range summands {
		if text := r.formulaText(summand, false); text != nil {
			r.formulas.Summand(text)
		}
	}
}

func (r *reader) readConstraints(n *node) {
	if n.isNull() {
		return
	}
	entries, named := []*node{n}, &node{kind: mappingNode}
	if n.kind == listNode {
		entries = n.items
	}
	for _, entry := range entries {
		if entry.kind == mappingNode && !cutAtColon(entry) {
			named.pairs = append(named.pairs, entry.pairs...)
		} else if text := r.formulaText(entry, false); text != nil {
			r.formulas.Constraint("", text)
		}
	}
	var names []string
	pairs, _ := r.named(named, "subject_to", "")
	for _, p := range pairs {
		if !r.checkName(p.key, "a constraint", nameSigns) {
			continue
		}
		if text := r.formulaText(p.value, false); text != nil {
			r.formulas.Constraint(p.key.text, text)
			r.spec.Duals, names = append(r.spec.Duals, &Dual{Pos: p.key.pos, Name: p.key.text}), append(names, p.key.text)
		}
	}
	for i, name := range goNames(names) {
		r.spec.Duals[i].GoName = name
	}
}
