package language

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

	"github.com/proxgen/proxgen/internal/testkit/naive"
	"github.com/proxgen/proxgen/spec"
)

// operatorFields returns the fields of an operator of the given type, for an argument of shape in.
// They may not suit it; the parser is the judge.
func (d *draft) operatorFields(name string, in spec.Shape) string {
	axis := ""
	if d.option(0.5) {
		axis = fmt.Sprint(", axis: ", d.IntN(len(in)))
	}
	switch name {
	case "diff":
		return fmt.Sprint(", order: ", pick(d, 1, 1, 2))
	case "gradient":
		return pick(d, "", "", ", axes: [0]", ", axes: [1, 0]")
	case "incidence":
		return ", graph: " + d.declare("graph", d.freeSize())
	case "convolution":
		return ", kernel: " + d.declare("dense", []string{"3", "5", "1"}[:1+d.IntN(min(len(in), 3))]...)
	case "select":
		if d.option(0.3) {
			return ", indices: " + d.declare("dense", d.freeSize()) + axis
		}
		return ", indices: " + pick(d, "[2, 0, 3]", "[1, 1, 0]") + axis
	case "diagonal":
		return ", values: " + d.array(in)
	case "scale":
		return ", factor: " + d.scalar(pick(d, -1.5, 0.5))
	case "sum":
		return axis
	case "stack":
		return ", of: " + list(d.matrix(in), "[]", pick(d, "{type: diff}", "{type: dct}", "{type: scale, factor: "+d.scalar(2)+"}"))
	case "add":
		side := d.spell(in[:1])[0]
		return ", of: " + list("[]", pick(d, d.declare("sparse", side, side), "{type: dct}", "{type: scale, factor: "+d.scalar(2)+"}"))
	case "broadcast":
		shape := d.spell(in)
		d.declare("dense", shape...)
		for axis := range shape {
			if shape[axis] == "1" {
				shape[axis] = "3"
			}
		}
		if len(shape) < 3 {
			shape = append([]string{"2"}, shape...)
		}
		return ", shape: " + list(shape...)
	case "transpose":
		return pick(d, "", ", axes: [1, 2]")
	case "reshape":
		shape := append(d.spell(in), pick(d, nil, []string{"1"})...)
		d.declare("dense", shape...)
		slices.Reverse(shape)
		return ", shape: " + list(shape...)

	case "custom":
		return ", forward: leakySum, adjoint: leakySumAdjoint, args: " + list(d.scalar(0.5)) + pick(d, "", "", ", norm: 2")
	}
	return ""
}

func (d *draft) matrix(in spec.Shape) string {
	return d.declare(pick(d, "dense", "sparse"), d.freeSize(), d.spell(in[:1])[0])
}

// after returns the product of an operator of the given type and an earlier one, or "" if they do not fit.
func (d *draft) after(name, earlier string) string {
	in := d.probe("type: l1, operator: " + earlier).Shape
	var product string
	if name == "matrix" {
		product = d.matrix(in)
	} else {
		product = fmt.Sprintf("{type: %s%s}", name, d.operatorFields(name, in))
	}
	if earlier != "[]" {
		product = list(product, earlier)
	}
	if d.probe("type: l1, operator: "+product) == nil {
		return ""
	}
	return product
}

// typical holds values of numeric fields at which the anchor of synthesised data is feasible.
var typical = map[string]float64{"lower": -0.25, "upper": 0.5, "radius": 1, "value": 0.5, "p": 1.5, "count": 1.5, "power": 1.25}

// ofTuples are the terms whose groups have a fixed length, and so lie along an axis of that length.
var ofTuples = []string{"relative_entropy", "exponential_cone", "power_cone"}

// addTerm adds a term of the given kind, and reports whether the spec is then valid.
// The field groups is filled by one of the given forms, if there are any.
func (d *draft) addTerm(kind *spec.TermKind, smooth bool, operator string, groups ...string) bool {
	fields := "type: " + kind.Name
	if operator != "[]" {
		fields += ", operator: " + operator
	}
	probe := d.probe("type: l1, operator: " + operator)
	if kind.Implies != "" {
		probe = d.probe(fields)
	}
	if probe == nil {
		return false
	}
	shape := probe.Shape
	fields += d.ownFields(kind, shape, groups)
	switch kind.Target {
	case spec.RealTarget:
		fields += ", target: " + d.element(0.75, shape)
	case spec.TwoClasses:
		fields += ", target: " + d.array(shape)
	case spec.ManyClasses:
		fields += ", target: " + d.array(shape[:1])
	}
	if slices.ContainsFunc(kind.Fields, func(f spec.Field) bool { return f.Name == "radii" }) && !d.whole && d.option(0.3) {
		fields += d.byGroup("radii", fields)
	}
	if kind.Target != spec.NoTarget && d.chance(0.5) {
		fields += ", reduce: sum"
	}
	if kind.Summands != spec.NoSummands && d.option(0.3) {
		fields += d.weights(kind, shape, fields)
	}
	if kind.Implies == "" && d.option(0.3) || operator != "[]" && kind.Constraint {
		fields += ", offset: " + d.array(shape)
	}
	if d.option(0.7) {
		fields += ", weight: " + d.scalar(pick(d, 0.125, 0.5, 2))
	}
	if smooth {
		d.smooth = append(d.smooth, "{"+fields+"}")
	} else {
		d.prox = append(d.prox, "{"+fields+"}")
	}
	_, err := d.parse("")
	return err == nil
}

func (d *draft) weights(kind *spec.TermKind, shape spec.Shape, fields string) string {
	if kind.Summands != spec.EachGroup {
		if kind.Summands == spec.Rows || kind.Target != spec.NoTarget && d.chance(0.5) {
			shape = shape[:1]
		}
		return ", weights: " + d.array(shape)
	}
	return d.byGroup("weights", fields)
}

// byGroup returns a field that holds data with a number for each group of a term.
func (d *draft) byGroup(name, fields string) string {
	t := d.probe(fields)
	if t == nil {
		return ""
	}
	if groups := t.Args["groups"]; groups != nil && groups.Groups.Data != nil {
		return ", " + name + ": " + d.array(groups.Groups.Data.Shape)
	}
	return ", " + name + ": " + d.declare("dense", d.size(func(m *naive.Model) int { return len(m.Groups(t)) }))
}

func (d *draft) ownFields(kind *spec.TermKind, shape spec.Shape, groups []string) (fields string) {
	switch {
	case kind.Name == "custom" && kind.Smooth:
		return ", value: softAbs, gradient: softAbsGradient, lipschitz: 1.5, minimum: 0, args: " + list(d.array(shape), d.scalar(1.5))
	case kind.Name == "custom" && d.option(0.5):
		return ", value: distance, prox: distanceProx, args: " + list(d.array(shape))
	case kind.Name == "custom":
		return ", violation: overBudget, prox: meetBudget, args: " + list(d.scalar(1.25))
	case kind.Name == "custom_loss" && kind.Smooth:
		return ", value: logCosh, slope: logCoshSlope" + pick(d, "", ", curvature: logCoshCurvature") + ", lipschitz: 1"
	case kind.Name == "custom_loss":
		return ", value: absLoss, prox: absLossProx, minimum: 0, args: " + list(d.element(2, shape))
	}
	for _, f := range kind.Fields {
		value := ""
		switch {
		case f.Type == spec.GroupsField && slices.Contains(ofTuples, kind.Name), !f.Required && !d.option(0.7), f.Type == spec.IndicesField, f.Name == "radii":
			continue
		case f.Type == spec.GroupsField && !f.Required && d.whole:
			continue
		case f.Type == spec.GroupsField && !f.Required && len(groups) == 0:
			value = pick(d, "{size: 3}", fmt.Sprintf("{axis: %d}", d.IntN(len(shape))), "{axis: [0, 2]}", "")
			if value == "" {
				value = d.declare("groups", "2")
			}
		case kind.Name == "power":
			value = d.scalar(pick(d, 1.5, 3, 0.5, 0.25, -1, -2))
		case f.Type == spec.ScalarField:
			value = d.scalar(cmp.Or(typical[f.Name], 0.25))
		case f.Type == spec.ElementField:
			value = d.element(cmp.Or(typical[f.Name], 0.25), shape)
		case f.Type == spec.WordField:
			value = pick(d, strings.Fields(f.Words)...)
		case f.Type == spec.MatrixField:
			side := d.spell(shape[:1])[0]
			value = d.declare(pick(d, "dense", "sparse"), side, side)
		case f.Type == spec.GroupsField && len(groups) > 0:
			value = pick(d, groups...)
		case f.Type == spec.GroupsField && d.chance(0.25):
			value = d.declare("groups", d.freeSize())
		case f.Type == spec.GroupsField:
			value = pick(d, "{size: 3}", "{size: 4, overlap: 1}", fmt.Sprintf("{axis: %d}", d.IntN(len(shape))), "{grid: "+list(d.variable...)+"}")
		default:
			panic("no recipe for the field " + f.Name + " of " + kind.Name)
		}
		fields += fmt.Sprintf(", %s: %s", f.Name, value)
	}
	return fields
}

// try keeps what change does to d if it reports success, and tries again some times if not.
func (d *draft) try(change func(c *draft) bool) bool {
	for range 30 {
		if c := d.clone(); change(c) {
			*d = *c
			return true
		}
	}
	return false
}
