package language

import (
	"errors"
	"fmt"
	"math"
	"math/rand/v2"
	"os"
	"slices"
	"strconv"
	"strings"
	"sync"
	"testing"
	"time"

	"github.com/proxgen/proxgen/gen"
	"github.com/proxgen/proxgen/internal/testkit/naive"
	"github.com/proxgen/proxgen/internal/testkit/solvertest"
	"github.com/proxgen/proxgen/runtime/num"
	"github.com/proxgen/proxgen/runtime/solver"
	"github.com/proxgen/proxgen/spec"
)

const quickSample = 12

func setting(name string, otherwise int) int {
	if n, err := strconv.Atoi(os.Getenv(name)); err == nil {
		return n
	}
	return otherwise
}

// randomProblem is one random spec, with the methods that are to solve it.
type randomProblem struct {
	*draft
	seed    int
	methods []string
}

func (p randomProblem) name(method int) string { return fmt.Sprintf("random_%d_%d", p.seed, method) }

var randomProblems = sync.OnceValue(func() (problems []randomProblem) {
	first := setting("PROXGEN_FIRST_SPEC", 0)
	for seed := first; seed < first+setting(specsVariable, quickSample); seed++ {
		d := randomDraft(uint64(seed))
		problems = append(problems, randomProblem{d, seed, d.methods()})
	}
	return problems
})

func addRandom(specs solvertest.Specs) {
	for _, p := range randomProblems() {
		for k, method := range p.methods {
			specs[p.name(k)] = p.text(method)
		}
	}
}

// randomDraft returns a feasible problem that has a solution. Half have a ridge, and a quarter are linear programs.
func randomDraft(seed uint64) *draft {
	d := newDraft(seed)
	d.fixed, d.single = d.chance(0.25), d.chance(0.25)
	n := d.freeSize()
	d.over(pick(d, []string{n}, []string{n}, []string{n}, []string{n, "3"}, []string{n, n}, []string{"4", n, "2"})...)

	switch seed % 4 {
	case 2:
		return d.linearProgram()
	case 3:
		return d.withTerms().confined()
	}
	ridge := "{type: squared_l2, weight: " + d.withTerms().scalar(pick(d, 0.25, 1)) + pick(d, "", ", offset: a0") + "}"
	if d.chance(0.85) {
		d.smooth = append(d.smooth, ridge)
	} else {
		d.prox = append(d.prox, ridge)
	}
	return d
}

// confined gives d a solution without a ridge, by a bounded set around the anchor.
func (d *draft) confined() *draft {
	d.prox = append(d.prox, pick(d, "{type: box, lower: -1, upper: 2}", "{type: l2_ball, radius: 3}", "{type: l1_ball, radius: 4}"))
	return d
}

// linearProgram gives d a linear cost, bounds, and polyhedral constraints behind operators.
func (d *draft) linearProgram() *draft {
	catalogue := gen.Catalogue()
	d.smooth = []string{"{type: linear, coefficients: a0}"}
	for range 1 + d.IntN(3) {
		name := pick(d, "equal", "less_equal", "box", "nonnegative")
		kind := catalogue.Terms[slices.IndexFunc(catalogue.Terms, func(k *spec.TermKind) bool { return k.Name == name })]
		d.try(func(c *draft) bool {
			operator := c.after(pick(c, "matrix", "matrix", pick(c, catalogue.Operators...).Name), "[]")
			return operator != "" && c.addTerm(kind, false, operator) && c.feasible()
		})
	}
	d.prox = append(d.prox, "{type: box, lower: -1, upper: 2}")
	return d
}

// withTerms adds a few terms of any kind, and returns d.
func (d *draft) withTerms() *draft {
	catalogue := gen.Catalogue()
	// Most problems start from a loss on data, as the methods that sample rows need.
	if d.chance(0.6) {
		d.try(func(c *draft) bool {
			kind := pick(c, catalogue.Terms...)
			return kind.Smooth && kind.Target != spec.NoTarget && c.addTerm(kind, true, c.after("matrix", "[]")) && c.feasible()
		})
		d.intercept = d.chance(0.4)
	}
	for range 1 + d.IntN(3) {
		kind := pick(d, catalogue.Terms...)
		d.try(func(c *draft) bool {
			operator := "[]"
			for range pick(c, 0, 0, 0, 1, 1, 2) {
				if operator = c.after(pick(c, "matrix", pick(c, catalogue.Operators...).Name, pick(c, catalogue.Operators...).Name), operator); operator == "" {
					return false
				}
			}
			return c.addTerm(kind, !kind.Prox || kind.Smooth && c.chance(0.7), operator) && c.feasible()
		})
	}
	return d
}

func (d *draft) sample() *naive.Model {
	sizes := rand.New(rand.NewPCG(uint64(len(d.variable)), 4))
	return d.model(1, func() int { return leastSize + sizes.IntN(mostSize-leastSize+1) })
}

// feasible reports whether the compiler takes the objective, and it is finite at the anchor.
func (d *draft) feasible() bool {
	m := d.sample()
	if m == nil {
		return false
	}
	for _, t := range m.Spec.Terms {
		shape := m.Shape(t.Shape)
		switch {
		case d.intercept && t.Target != nil && len(d.variable) > 1 && !t.Shape[1:].Equal(m.Spec.Variable.Shape[1:]),
			t.Kind.Target == spec.TwoClasses && naive.Count(shape) < 2,
			t.Kind.Target == spec.ManyClasses && shape[0] < shape[1]:
			return false
		}
	}
	objective, violation := m.Evaluate(m.Anchor(), nil)
	return num.Finite(objective) && violation < 1e-7
}

// methods returns auto, then two more that take the problem, drawn from the planner's candidates and all others.
func (d *draft) methods() []string {
	others := []string{}
	s, _ := d.parse("")
	for _, m := range gen.Candidates(s, gen.Options{}) {
		others = append(others, m.String())
	}
	for _, algorithm := range strings.Fields("vrtos fista licosgd prilicosgd destroy curvature coordinate newton admm interior_point conic") {
		others = append(others, "{algorithm: "+algorithm+"}")
	}
	for _, preconditioner := range strings.Fields("none pddy pd3o condat_vu condat_vu_2") {
		extra := pick(d, "", "", ", estimator: saga", ", estimator: lsvrg, batch: 4", ", estimator: saga, batch: 3, sampling: importance",
			", estimator: sega, batch: 4", ", relaxation: 1.5", ", acceleration: anderson", ", acceleration: lbfgs", ", step: adaptive", ", scaling: auto")
		others = append(others, "{algorithm: dys, preconditioner: "+preconditioner+extra+"}")
	}
	d.Shuffle(len(others), func(i, j int) { others[i], others[j] = others[j], others[i] })
	var chosen []string
	for _, method := range append([]string{""}, others...) {
		if s, err := d.parse(method); len(chosen) < 3 && err == nil && !slices.Contains(chosen, method) && accepts(s) {
			chosen = append(chosen, method)
		}
	}
	return chosen
}

// accepts reports whether the method of s takes it. A fault in the compiler is no refusal, and shows when s is generated.
func accepts(s *spec.Spec) bool {
	defer func() {
		if fault := recover(); fault != nil {
			panic(fmt.Sprintf("%v, in compiling\n%s", fault, s.Source))
		}
	}()
	_, err := gen.Explain(s, gen.Options{})
	_, refused := errors.AsType[spec.Errors](err)
	return !refused
}

func TestRandomSpecs(t *testing.T) {
	skipUnless(t, specsVariable)
	solves, converged := 0, 0
	for _, p := range randomProblems() {
		t.Run(fmt.Sprint(p.seed), func(t *testing.T) {
			defer func() {
				if t.Failed() {
					t.Logf("%q solve, with the sizes %v\n%s", p.methods, p.sample().Sizes, p.text(""))
				}
			}()
			if !slices.Contains(p.methods, "") {
				t.Error("auto refuses the problem")
			}
			solves, converged = solves+len(p.methods), converged+p.compare(t)
		})
	}
	// A method may be too slow for a problem, if it says so; but then nothing was compared.
	if t.Logf("%d of %d solves converged", converged, solves); converged < solves*8/10 {
		t.Error("too few solves converged")
	}
}

// compare solves by every method, holds the results against the naive model and each other, and counts those that converged.
func (p randomProblem) compare(t *testing.T) int {
	m, tolerance, rounding := p.sample(), 1e-7, 1e-10
	if p.single {
		tolerance, rounding = 1e-4, 2e-5
	}
	var results []solver.Result[float64]
	for k := range p.methods {
		s := solvertest.New(t, p.name(k), m.Data)
		s.Options.Tolerance, s.Options.MaxPasses, s.Options.MaxTime = tolerance, 1e5, 20*time.Second
		s.NoAllocations(t)
		// A first solve with other params shows anything that is derived from them only once.
		setParams(s, m.Spec, 0.9, 30)
		s.Solve(t)
		setParams(s, m.Spec, 1, 1e5)
		r := s.Solve(t)
		if r.Status != solver.Converged {
			if t.Logf("%s: %v, with the residual %.1g and violation %.1g", r.Method, r.Status, r.Residual, r.Violation); r.Status != solver.MaxPasses && r.Status != solver.MaxTime && r.Status != solver.Stalled {
				t.Errorf("%s: %v, but there is a solution", r.Method, r.Status)
			}
			continue
		}
		objective, violation := m.Evaluate(r.X, r.Intercept)
		if !(math.Abs(objective-r.Objective) <= rounding*max(1, math.Abs(objective))) || violation > 10*tolerance {
			t.Errorf("%s reports the objective %.12g and violation %.2g, but they are %.12g and %.2g", r.Method, r.Objective, r.Violation, objective, violation)
		}
		results = append(results, r)
	}
	for i, a := range results {
		for _, b := range results[:i] {
			if math.Abs(a.Objective-b.Objective) > 20*tolerance*math.Abs(a.Objective)+1e-12 {
				t.Errorf("%s converged to %.12g, but %s to %.12g", a.Method, a.Objective, b.Method, b.Objective)
			}
		}
	}
	return len(results)
}

func setParams(s *solvertest.Solver, of *spec.Spec, times, maxPasses float64) {
	for _, p := range of.Params {
		s.Set(p.Name, times*p.Default)
	}
	s.Options.MaxPasses = maxPasses
}
