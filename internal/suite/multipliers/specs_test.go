// Package multipliers holds the multipliers of named constraints against the optimality
// conditions, and against the change of the optimum when a bound moves.
package multipliers

import (
	"fmt"
	"maps"
	"os"
	"slices"
	"strings"
	"sync"
	"testing"

	"github.com/proxgen/proxgen/gen"
	"github.com/proxgen/proxgen/gen/plan"
	"github.com/proxgen/proxgen/internal/testkit/solvertest"
	"github.com/proxgen/proxgen/templates/scope"
)

// allVariable crosses every problem with every family that takes it. Without it, the families take turns.
const allVariable = "PROXGEN_ALL"

// families has a method of each family.
var families = []string{
	"fista", "newton", "vrtos", "admm", "interior_point", "conic", "active_set", "curvature", "destroy", "coordinate", "licosgd", "prilicosgd",
	"dys, preconditioner: none", "pddy", "pd3o, estimator: saga", "condat_vu, acceleration: anderson", "dys, scaling: auto",
}

// constraints has the fields of each type of constraint. The data o and the param move shift their bounds.
var constraints = map[string]string{
	"nonnegative":       "offset: o",
	"box":               "lower: -0.1, upper: move, offset: o",
	"less_equal":        "value: move",
	"equal":             "value: move, offset: o",
	"simplex":           "radius: move",
	"l1_ball":           "radius: move",
	"l2_ball":           "radius: move, offset: o",
	"second_order_cone": "offset: o",
	"monotone":          "offset: o",
	"exponential_cone":  "offset: o",
	"power_cone":        "exponent: 0.25, offset: o",
	"psd":               "offset: o",
}

// size is that of the argument of a constraint. It is a square, for psd, and holds whole cones of three.
const size = 9

// problem is a fit under some constraints.
type problem struct {
	name   string
	shape  string // of x
	data   []string
	prox   []string
	single bool // float32
}

func (p problem) text(method string) string {
	text := fmt.Sprintf("data:\n  A: {type: dense, shape: [n, %s]}\n  b: {type: dense, shape: [n%s]}\n", strings.Split(p.shape, ",")[0], p.columns())
	for _, d := range p.data {
		text += "  " + d + "\n"
	}
	text += "params: {move: 0.125}\nvariable: {shape: [" + p.shape + "]}\nobjective:\n  smooth: [{type: least_squares, operator: A, target: b}]\n  prox:\n"
	for _, term := range p.prox {
		text += "    - {" + term + "}\n"
	}
	if p.single {
		text += "precision: float32\n"
	}
	return text + "method: {algorithm: " + method + "}\n"
}

func (p problem) columns() string {
	if _, rest, found := strings.Cut(p.shape, ","); found {
		return "," + rest
	}
	return ""
}

func shapeOf(kind string) string {
	if slices.Contains([]string{"psd", "exponential_cone", "power_cone"}, kind) {
		return "3, 3"
	}
	return fmt.Sprint(size)
}

// onX has each constraint on x itself, where it is all of R.
func onX() (all []problem) {
	for _, kind := range slices.Sorted(maps.Keys(constraints)) {
		all = append(all, problem{
			name: kind, shape: shapeOf(kind), data: []string{"o: {type: dense, shape: [" + shapeOf(kind) + "]}"},
			prox: []string{"type: " + kind + ", name: c, " + constraints[kind]},
		})
	}
	return all
}

// behindOperators has the given constraints together, each on its own part of x, where they are in H.
func behindOperators(name string, kinds ...string) problem {
	p := problem{name: name, shape: fmt.Sprint(size * (len(kinds) + 1))}
	for k, kind := range kinds {
		indices := make([]string, size)
		for i := range indices {
			indices[i] = fmt.Sprint(size*k + i)
		}
		operator := fmt.Sprintf("[{type: reshape, shape: [%s]}, {type: select, indices: [%s]}]", shapeOf(kind), strings.Join(indices, ", "))
		p.data = append(p.data, fmt.Sprintf("o%d: {type: dense, shape: [%s]}", k, shapeOf(kind)))
		p.prox = append(p.prox, fmt.Sprintf("type: %s, name: %[1]s, operator: %s, %s", kind, operator, strings.Replace(constraints[kind], ": o", fmt.Sprint(": o", k), 1)))
	}
	return p
}

// rewritten has constraints that are merged with other terms, or that absorb their operator.
func rewritten() []problem {
	on := func(name string, prox ...string) problem {
		return problem{name: name, shape: fmt.Sprint(size), data: []string{fmt.Sprintf("d: {type: vector, shape: [%d]}", size)}, prox: prox}
	}
	inSingle := on("float32", "type: l2_ball, name: c, radius: move")
	inSingle.single = true
	return []problem{
		on("l1 then box", "type: l1, weight: 0.02", "type: box, name: c, lower: move, upper: 0.3"),
		on("signs then ball", "type: nonnegative, name: signs", "type: l2_ball, name: ball, radius: move", "type: l1, weight: 0.01"),
		on("simplex and box", "type: simplex, name: budget", "type: box, name: caps, lower: 0.05, upper: move"),
		on("monotone then box", "type: monotone, name: rises", "type: box, name: c, lower: -0.02, upper: move"),
		on("rising differences", "type: nonnegative, name: c, operator: {type: diff}"),
		on("rising gradient", "type: nonnegative, name: c, operator: {type: gradient}"),
		on("diagonal", "type: box, name: c, operator: {type: diagonal, values: d}, lower: -0.05, upper: move"),
		on("basis", "type: l1_ball, name: c, operator: {type: dct}, radius: move"),
		on("total", "type: equal, name: c, operator: {type: sum}, value: move"),
		inSingle,
	}
}

// pairing is a problem with a method that takes it.
type pairing struct {
	problem
	method string
}

func (p pairing) key() string { return p.name + " by " + p.method }

func takes(p problem, method string) bool {
	s, err := gen.Parse("problem.yaml", []byte(p.text(method)))
	if err != nil {
		panic(err)
	}
	_, err = plan.New(s, scope.Hints{})
	return err == nil
}

var pairings = sync.OnceValue(func() (all []pairing) {
	kinds := slices.Sorted(maps.Keys(constraints))
	withBarriers := slices.DeleteFunc(slices.Clone(kinds), func(kind string) bool { return !takes(behindOperators("", kind), "interior_point") })
	add := func(p problem, methods []string, most int) {
		for _, method := range methods {
			if (most > 0 || os.Getenv(allVariable) != "") && takes(p, method) {
				all, most = append(all, pairing{p, method}), most-1
			}
		}
	}
	for turn, p := range onX() {
		add(p, slices.Concat(families[turn:], families[:turn]), 1)
	}
	for _, p := range rewritten() {
		add(p, families, 1)
	}
	add(behindOperators("all", kinds...), []string{"conic", "dys, scaling: auto", "admm", "pddy", "pd3o, estimator: saga", "condat_vu, acceleration: anderson"}, 2)
	add(behindOperators("barriers", withBarriers...), []string{"interior_point"}, 1)
	add(behindOperators("bounds", "nonnegative", "box", "less_equal", "equal"), []string{"active_set"}, 1)
	add(behindOperators("equations", "equal"), []string{"licosgd", "prilicosgd"}, 1)
	add(problem{name: "box in H", shape: fmt.Sprint(size), prox: []string{"type: l1_ball, name: ball, radius: 0.9", "type: box, name: c, lower: -0.1, upper: move"}}, []string{"dys, scaling: auto"}, 1)
	add(problem{name: "stencil", shape: fmt.Sprint(size), prox: []string{"type: box, name: c, operator: {type: diff}, lower: -0.05, upper: move"}}, []string{"vrtos"}, 1)
	return all
})

func TestMain(m *testing.M) {
	solvertest.Main(m, func() solvertest.Specs {
		specs := solvertest.Specs{}
		for _, p := range pairings() {
			specs[p.key()] = p.text(p.method)
		}
		return specs
	})
}

func TestEveryConstraintIsCovered(t *testing.T) {
	for _, kind := range gen.Catalogue().Terms {
		if _, covered := constraints[kind.Name]; kind.Constraint && !covered {
			t.Errorf("constraints has no fields for %s", kind.Name)
		}
	}
}
