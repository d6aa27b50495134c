package formulas

import (
	"fmt"
	"maps"
	"math"
	"slices"
	"strings"

	"github.com/proxgen/proxgen/runtime/conic"
)

// constraint says that its slack is 0, at least 0, or semidefinite.
type constraint struct {
	kind  conic.Kind
	slack expr
}

// model is a random spec, and what it means.
type model struct {
	*draw
	method      string
	goal        curvature
	summands    []expr
	constraints []constraint
}

const splitting = "{algorithm: dys, scaling: auto}"

func newModel(seed uint64) *model {
	// Splitting applies the operators and their adjoints, where conic reads their entries.
	m := &model{draw: newDraw(seed), method: []string{"auto", "conic", splitting, "conic"}[seed%4]}
	m.goal = pick(m.draw, convex, convex, concave)
	for range 1 + m.IntN(3) {
		s := m.shape(m.IntN(3))
		summand := whole("sum(%s)", func(_ *world, a ...array) form { return total(a[0].elements) }, m.curved(s, m.goal, m.IntN(3)))
		m.summands = append(m.summands, summand)
		m.declare(map[curvature]string{convex: "minimize", concave: "maximize"}[m.goal], "- %s", summand.text)
	}
	for range m.IntN(3) {
		m.constrain()
	}
	for _, v := range m.variables { // so that there is an optimum
		x := expr{v.name, func(w *world) array { return w.names[v.name] }}
		m.add(conic.Nonnegative, each(pick(m.draw, "abs(%s) <= 2", "-2 <= %s <= 2"), v.shape, func(w *world, x ...form) form { return number(2).minus(w.abs(x[0])) }, x))
	}
	if m.method == splitting && strings.Contains(m.spec(), "quad_form") { // its epigraph has no projection
		m.method = "auto"
	}
	return m
}

func (m *model) add(kind conic.Kind, slack expr) {
	m.declare("subject_to", "c%d: %s", len(m.constraints), slack.text)
	m.constraints = append(m.constraints, constraint{kind, slack})
}

// near returns a constant that lies some way above e at the planted point.
func (m *model) near(s shape, e expr, above float64) expr {
	values := m.at(e)
	if above != 0 && m.IntN(2) == 0 {
		extreme := slices.Max(values)
		if above < 0 {
			extreme = slices.Min(values)
		}
		s, values = nil, []float64{extreme}
	}
	return m.given(s, "dense", func() (next float64) {
		next, values = values[0]+above, values[1:]
		return next
	})
}

func (m *model) constrain() {
	s, k := m.shape(m.IntN(3)), m.size()
	second := func(_ *world, x ...form) form { return x[1].minus(x[0]) }
	first := func(_ *world, x ...form) form { return x[0].minus(x[1]) }
	switch m.IntN(7) {
	case 0:
		s = s[:min(len(s), 1)]
		e := m.affine(s, 2)
		m.add(conic.Zero, each("%s == %s", s, first, e, m.near(s, e, 0)))
	case 1:
		e := m.definite(k, m.affine(shape{k, k}, m.IntN(3)))
		m.add(conic.Semidefinite, expr{e.text + " >> 0", e.in})
	case 2:
		e := m.curved(s, concave, m.IntN(2))
		m.add(conic.Nonnegative, each("%s >= %s", s, first, e, m.near(s, e, -0.3)))
	case 3:
		lesser, greater := m.curved(s, convex, m.IntN(2)), m.curved(s, concave, m.IntN(3)-2)
		m.add(conic.Nonnegative, each("%s <= %s + %s", s, func(_ *world, x ...form) form { return x[1].plus(x[2]).minus(x[0]) },
			lesser, greater, m.near(s, each("%s%s", s, first, lesser, greater), 0.3)))
	default:
		e := m.curved(s, convex, m.IntN(3)-1)
		m.add(conic.Nonnegative, each("%s <= %s", s, second, e, m.near(s, e, 0.3)))
	}
}

func (m *model) spec() string {
	var text strings.Builder
	for _, key := range []string{"data", "sizes", "params", "operators", "variables", "let", "minimize", "maximize", "subject_to"} {
		if lines := m.declarations[key]; lines != nil {
			fmt.Fprintf(&text, "%s:\n  %s\n", key, strings.Join(lines, "\n  "))
		}
	}
	return text.String() + "method: " + m.method + "\n"
}

func (m *model) objective(w *world) (sum form) {
	for _, summand := range m.summands {
		sum = sum.plus(summand.in(w).elements[0])
	}
	return sum
}

// judge returns the objective as stated, and the largest violation, at a point.
func (m *model) judge(point map[string][]float64) (objective, violation float64) {
	w := &world{names: maps.Clone(m.planted.names)}
	for _, v := range m.variables {
		w.names[v.name] = numbers(v.shape.lengths(), point[v.name])
		for i, x := range w.names[v.name].transposed().values() {
			if v.symmetric {
				violation = max(violation, math.Abs(x-point[v.name][i]))
			}
		}
	}
	for _, c := range m.constraints {
		slack := c.slack.in(w)
		values := slack.values()
		if c.kind == conic.Semidefinite {
			values = eigenvalues(slack.shape[0], values)
		}
		if violation = max(violation, -slices.Min(values)); c.kind == conic.Zero {
			violation = max(violation, slices.Max(values))
		}
	}
	return m.objective(w).constant, violation
}

// program returns the plain conic form, which is minimised. Each constraint's slack is raised by what loosen returns for it.
func (m *model) program(loosen func(constraint int) float64) *conic.Program {
	w := &world{names: maps.Clone(m.planted.names)}
	for _, v := range m.variables {
		if v.symmetric {
			w.names[v.name] = symmetric(w.triangular(v.shape[0].value, true))
		} else {
			w.names[v.name] = tabulate(v.shape.lengths(), func([]int) form { return w.unknown() })
		}
	}
	for i, c := range m.constraints {
		slack, more := c.slack.in(w), number(loosen(i))
		if c.kind == conic.Semidefinite {
			w.semidefinite(slack.shape[0], func(i, j int) form { return slack.entry(i, j).plus(diagonal(i, j, more)) })
			continue
		}
		for _, element := range slack.elements {
			w.cone(c.kind, 0, element.plus(more))
		}
	}
	return w.program(m.objective(w).times(float64(m.goal)))
}
