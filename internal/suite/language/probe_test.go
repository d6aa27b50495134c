package language

import (
	"cmp"
	"context"
	"fmt"
	"math"
	"os"
	"slices"
	"sync"

	"gonum.org/v1/gonum/floats"
	"pgregory.net/rapid"

	"github.com/proxgen/proxgen/gen"
	"github.com/proxgen/proxgen/internal/testkit/naive"
	"github.com/proxgen/proxgen/internal/testkit/solvertest"
	"github.com/proxgen/proxgen/runtime/num"
	"github.com/proxgen/proxgen/runtime/solver"
	"github.com/proxgen/proxgen/spec"
)

// A probe is a solver of which one step, from any start, is the thing to be tested.
// There is one for each entry of the catalogue, so an entry without a recipe or a
// naive formula fails these tests.
const (
	// x = prox of gamma g at x, or x - gamma g'(x); either is computed in place
	primalStep = "{algorithm: dys, preconditioner: none, step: gamma, scaling: none}"
	// x = x - gamma (prox of tau g* at tau x)
	dualStep = "{algorithm: dys, preconditioner: pd3o, step: gamma, dual_step: tau, scaling: none}"
)

type probe struct {
	*draft
	name, method string
}

// entry holds the probes of one entry of the catalogue in one list.
type entry struct{ primal, dual probe }

var catalogueProbes = sync.OnceValue(func() (all struct{ smooth, prox, operators []entry }) {

	for _, kind := range gen.Catalogue().Terms {
		if kind.Smooth && wanted(kind.Name) {
			all.smooth = append(all.smooth, entry{primal: probe{termDraft(kind, true, false), "gradient_" + kind.Name, primalStep}})
		}
		if kind.Prox && wanted(kind.Name) {
			all.prox = append(all.prox, proxEntry(kind, kind.Name, false))
		}
		if kind.Constraint && wanted(kind.Name) && !slices.Contains(ofTuples, kind.Name) && slices.ContainsFunc(kind.Fields, isGroups) {
			all.prox = append(all.prox, proxEntry(kind, "one_"+kind.Name, true)) // a single set has routines of its own
		}
	}
	for _, name := range operatorNames() {
		if wanted(name) {
			all.operators = append(all.operators, entry{primal: probe{operatorDraft(name), "operator_" + name, primalStep}})
		}
	}
	if len(all.smooth)+len(all.prox)+len(all.operators) == 0 {
		panic("the catalogue has no " + os.Getenv(entryVariable))
	}
	return all
})

func isGroups(f spec.Field) bool { return f.Type == spec.GroupsField }

func proxEntry(kind *spec.TermKind, name string, whole bool) entry {
	d := termDraft(kind, false, whole)
	behind := d.clone()
	if kind.Implies == "" {
		behind.prox[0] = "{operator: {type: scale, factor: 1}, " + d.prox[0][1:]
	}
	return entry{probe{d, "prox_" + name, primalStep}, probe{behind, "dual_" + name, dualStep}}
}

func addProbes(specs solvertest.Specs) {
	all := catalogueProbes()
	for _, e := range slices.Concat(all.smooth, all.prox, all.operators) {
		for _, p := range []probe{e.primal, e.dual} {
			if p.draft != nil {
				specs[p.name] = p.text(p.method)
			}
		}
	}
}

// probeDraft returns the first valid draft that fill makes, over a variable of one of the shapes. There "" stands for one free size.
func probeDraft(what string, shapes [][]string, fill func(d *draft) bool) *draft {
	for _, shape := range shapes {
		d := newDraft(1)
		d.thorough = true
		d.param("gamma", 1)
		d.param("tau", 1)
		n, sizes := d.freeSize(), slices.Clone(shape)
		for axis := range sizes {
			sizes[axis] = cmp.Or(sizes[axis], n)
		}
		if d.over(sizes...).try(fill) {
			return d
		}
	}
	panic("no valid spec could be drafted for " + what)
}

func termDraft(kind *spec.TermKind, smooth, whole bool) *draft {
	shapes := [][]string{{""}, {"", ""}}
	if slices.Contains(ofTuples, kind.Name) {
		if shapes = [][]string{{"2", ""}}; kind.Constraint {
			shapes = [][]string{{"", "3"}}
		}
	}
	return probeDraft(kind.Name, shapes, func(d *draft) bool {
		d.whole = whole
		return d.addTerm(kind, smooth, "[]", "{size: 3}")
	})
}

// operatorDraft returns linear c'Lx + curved |Lx|² / 2.
func operatorDraft(name string) *draft {
	return probeDraft(name, [][]string{{"", ""}}, func(d *draft) bool {
		operator := d.after(name, "[]")
		if operator == "" {
			return false
		}
		c := d.array(d.probe("type: l1, operator: " + operator).Shape)
		d.smooth = []string{
			fmt.Sprintf("{type: linear, operator: %s, coefficients: %s, weight: %s}", operator, c, d.param("linear", 1)),
			fmt.Sprintf("{type: squared_l2, operator: %s, weight: %s}", operator, d.param("curved", 0)),
		}
		return true
	})
}

// instance is a probe with data.
type instance struct {
	t      *rapid.T
	model  *naive.Model
	solver *solvertest.Solver
}

func (p probe) draw(t *rapid.T) instance {
	m := p.model(rapid.Uint64().Draw(t, "data"), func() int { return rapid.IntRange(leastSize, mostSize).Draw(t, "size") })
	return p.with(t, m)
}

func (p probe) with(t *rapid.T, m *naive.Model) instance {
	s, err := solvertest.TryNew(p.name, m.Data)
	must(t, err)
	return instance{t, m, s}
}

func must(t *rapid.T, err error) {
	if t.Helper(); err != nil {
		t.Fatal(err)
	}
}

// point draws a value of x, at one of several scales.
func (in instance) point() []float64 {
	x := solvertest.NewRandom(rapid.Uint64().Draw(in.t, "point")).Vector(len(in.model.Anchor()))
	floats.Scale(rapid.SampledFrom([]float64{1, 0.1, 3}).Draw(in.t, "scale"), x)
	return x
}

func (in instance) set(param string, value float64) {
	in.solver.Set(param, value)
	in.model.Params[param] = value
}

func (in instance) start(x []float64) {
	in.solver.Reset()
	must(in.t, in.solver.Start(x))
}

// step returns where one step of the given length leads from x.
func (in instance) step(x []float64, gamma float64) []float64 {
	in.set("gamma", gamma)
	in.start(x)
	must(in.t, in.solver.Step())
	moved, _ := in.solver.Point()
	return moved
}

// descent returns how far that step goes back, for each unit of its length.
func (in instance) descent(x []float64, gamma float64) []float64 {
	back := floats.SubTo(make([]float64, len(x)), x, in.step(x, gamma))
	floats.Scale(1/gamma, back)
	return back
}

// smoothness returns the Lipschitz constant that the solver assumes: it refuses steps above 2 over that.
func (in instance) smoothness() float64 {
	const shortest, longest = 1e-9, 1e9
	taken, refused := shortest, longest
	for range 50 {
		gamma := math.Sqrt(taken * refused)
		if in.set("gamma", gamma); in.solver.Step() == nil {
			taken = gamma
		} else {
			refused = gamma
		}
	}
	return num.Select(refused == longest, 0, 2/taken)
}

// measure returns the solver's report on x, having held it against the naive model.
func (in instance) measure(x []float64) solver.Result[float64] {
	in.start(x)
	stopped, cancel := context.WithCancel(in.t.Context())
	cancel()
	r, _ := in.solver.TrySolve(stopped)
	if r.Iterations != 0 || len(r.X) != len(x) {
		in.t.Fatalf("a canceled solve did not just measure its start: %+v", r)
	}
	objective, violation := in.model.Evaluate(r.X, nil)
	agree(in.t, "the objective and violation", []float64{r.Objective, r.Violation}, []float64{objective, violation})
	return r
}

func agree(t *rapid.T, what string, got, want []float64) {
	if t.Helper(); !floats.EqualApprox(got, want, 1e-9) {
		t.Fatalf("%s: got %v, want %v", what, got, want)
	}
}

// extended returns the objective of a model, with +Inf outside its constraints.
func extended(m *naive.Model) func(x []float64) float64 {
	return func(x []float64) float64 {
		objective, violation := m.Evaluate(x, nil)
		return num.Select(violation > 1e-11, math.Inf(1), objective)
	}
}
