package spec

import (
	"fmt"

	"github.com/proxgen/proxgen/internal/order"
)

func (r *reader) readData(n *node) {
	pairs, ok := r.named(n, "data", "{b: {type: vector, shape: [n]}}")
	if !ok {
		r.lostNames, r.lostSizes = true, true
	}
	var names []string
	for _, p := range pairs {
		before := r.faults
		d := r.input(p.key, p.value)
		r.declare(p.key, "data", &symbol{data: d, broken: r.faults > before})
		r.spec.Data, names = append(r.spec.Data, d), append(names, d.Name)
	}
	for i, name := range goNames(names) {
		r.spec.Data[i].GoName = name
	}
}

// input reads one entry under data.
func (r *reader) input(name, n *node) *Data {
	d := &Data{Pos: name.pos, Name: name.text}
	values := r.fields(n, fmt.Sprintf("data %s", name), dataKeys())
	shape, known := values["shape"], false
	if n := values["type"]; n != nil {
		i := r.choice(n, "data type", dataTypeNames())
		d.Type, known = DataType(max(i, 0)), i >= 0
	}
	least, most := d.Type.axes()
	switch {
	case shape != nil && known:
		d.Shape = r.shape(shape, fmt.Sprintf("%s data", d.Type), max(least, 1), most, r.bindSize)
	case shape != nil:
		r.shape(shape, "data", 1, maxDataAxes, r.bindSize)
	case known && d.Type == GraphData:
		d.Shape = Shape{NamedSize("edges of " + d.Name)}
	case known && d.Type == GroupsData:
		d.Shape = Shape{NamedSize("groups in " + d.Name)}
	case known && values[strayKey] == nil:
		example := "[n, d]"
		if most == 1 {
			example = "[n]"
		}
		r.Errorf(n.pos, "%s data needs a shape, as in shape: %s", d.Type, example)
	}
	if d.Shape == nil {
		r.lostSizes = true
	} else if d.Type != SparseData {
		r.checkExtent(n.pos, fmt.Sprintf("data %s", name), d.Shape)
	}
	return d
}

func (r *reader) readParams(n *node) {
	pairs, ok := r.named(n, "params", "{l1: 0.01}")
	r.lostNames = r.lostNames || !ok
	var names []string
	for _, p := range pairs {
		param := &Param{Pos: p.key.pos, Name: p.key.text}
		if r.glued(p) {
			r.lostNames = true
			continue
		}
		param.Default, ok = r.literal(p.value, fmt.Sprintf("the param %s", p.key), Extended)
		r.declare(p.key, "a param", &symbol{param: param, broken: !ok})
		r.spec.Params, names = append(r.spec.Params, param), append(names, param.Name)
	}
	for i, name := range goNames(names) {
		r.spec.Params[i].GoName = name
	}
}

func (r *reader) readSizes(n *node) {
	pairs, _ := r.named(n, "sizes", "{n: 60000}")
	r.spec.Sizes = map[string]int{}
	for _, p := range pairs {
		if !r.glued(p) && r.boundSize(p.key) {
			r.spec.Sizes[p.key.text], _ = r.integer(p.value, fmt.Sprintf("the size %s", p.key), Positive)
		}
	}
}

// readVariable returns the place of the intercept.
func (r *reader) readVariable(n *node) (intercept Pos) {
	if n == nil {
		return intercept
	}
	v := &r.spec.Variable
	v.Pos = n.pos
	values := r.fields(n, "variable", variableKeys())
	if n := values["shape"]; n != nil {
		v.Shape = r.shape(n, "the variable", 1, maxDataAxes, r.boundSize)
		if !r.checkExtent(n.pos, "the variable", v.Shape) {
			v.Shape = nil
		}
	}
	if n := values["intercept"]; n != nil {
		v.Intercept, intercept = r.boolean(n, "intercept"), n.pos
	}
	return intercept
}

// shape reads a list of integers and of the names that accept admits. It returns nil after an error.
func (r *reader) shape(n *node, owner string, least, most int, accept func(*node) bool) Shape {
	if n.kind != listNode {
		r.Errorf(n.pos, "a shape is a list of sizes, as in [n] or [n, 3], but found %s", n)
		return nil
	}
	before := r.faults
	var shape Shape
	for _, item := range n.items {
		if _, numeric := parseNumber(item.text); numeric {
			size, _ := r.integer(item, "a size", Positive)
			shape = append(shape, Fixed(size))
		} else if r.formulas != nil && isArithmetic(item) {
			shape = append(shape, r.computedSize(item))
		} else if accept(item) {
			shape = append(shape, NamedSize(item.text))
		}
	}
	if count := len(n.items); count < least || count > most {
		allowed := countAxes(most)
		if least < most {
			allowed = fmt.Sprintf("%d to %s", least, allowed)
		}
		r.Errorf(n.pos, "%s has %s, but this shape has %d", owner, allowed, count)
	}
	if r.faults > before {
		return nil
	}
	return shape
}

func countAxes(count int) string {
	if count == 1 {
		return "1 axis"
	}
	return fmt.Sprintf("%d axes", count)
}

// bindSize admits a name in the shape of data.
func (r *reader) bindSize(n *node) bool {
	ok := r.checkName(n, "a size", sizeSigns)
	if ok {
		r.bound[n.text] = true
	}
	return ok
}

// boundSize admits a name that data binds.
func (r *reader) boundSize(n *node) bool {
	switch {
	case r.bound[n.text]:
		return true
	case r.lostSizes:
		r.faults++
	case !r.checkName(n, "a size", sizeSigns):
	default:
		r.Errorf(n.pos, "no data binds the size %s; %s", n, r.sizeAdvice(n.text))
	}
	return false
}

func (r *reader) sizeAdvice(word string) string {
	const fewSizes = 8
	var names []string
	if len(r.errs) <= maxErrors {
		names = order.Keys(r.bound)
	}
	if meant := closest(word, names); meant != "" {
		return fmt.Sprintf("did you mean %q?", meant)
	}
	if len(names) > 0 && len(names) <= fewSizes {
		return "the shapes under data name only " + series(names, "and")
	}
	return "name it in the shape of some data, or write a number"
}
