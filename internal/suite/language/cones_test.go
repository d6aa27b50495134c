package language

import (
	"fmt"
	"os"
	"regexp"
	"slices"
	"sync"
	"testing"

	"gonum.org/v1/gonum/floats"
	"pgregory.net/rapid"

	"github.com/proxgen/proxgen/internal/testkit/naive"
	"github.com/proxgen/proxgen/internal/testkit/solvertest"
	"github.com/proxgen/proxgen/runtime/solver"
	"github.com/proxgen/proxgen/spec"
)

// The sample reaches each kind of cone, and each way in which a bound is put on a term.
var (
	sampledForms     = []string{"huber", "logistic", "poisson_identity", "lp_norm", "sum_largest", "geo_mean", "log_det", "psd", "simplex"}
	sampledEpigraphs = []string{"quadratic", "group_l2", "entropy"}
	withoutForms     = []string{"custom", "custom_loss", "cox"}
)

// restingProbe has duals that come to rest while rounding keeps x just outside the domain.
const restingProbe = "prox_relative_entropy_at_most_by_splitting"

// A coneProbe finds the nearest point to a0 under one term. What it must find follows from
// the term's prox or gradient, which other tests hold against the naive formula.
type coneProbe struct {
	source probe // of the prox or gradient
	probe
	bound string // the key, if the term is bounded
}

var coneProbes = sync.OnceValue(func() (all []coneProbe) {
	every := os.Getenv(conesVariable)+os.Getenv(entryVariable) != ""
	for _, e := range slices.Concat(catalogueProbes().prox, catalogueProbes().smooth) {
		s, _ := e.primal.parse("")
		t := s.Terms[0]
		if t.Smooth && t.Kind.Prox || t.Kind.Implies != "" || slices.Contains(withoutForms, t.Kind.Name) {
			continue
		}
		add := func(suffix, method, bound string) {
			d := e.primal.clone()
			if term := slices.Concat(d.smooth, d.prox)[0]; bound != "" {
				level := d.param("level", 1)
				if bound == "each_at_most" && t.Kind.Summands == spec.Elements {
					level = d.array(t.Shape)
				} else if bound == "each_at_most" {
					level = d.declare("vector", d.size(func(m *naive.Model) int { return len(m.Groups(t)) }))
				}
				d.smooth, d.prox = nil, []string{fmt.Sprintf("{name: bound, %s: %s, %s", bound, level, term[1:])}
			}
			d.smooth = append(d.smooth, "{type: squared_l2, offset: a0}")
			all = append(all, coneProbe{e.primal, probe{d, e.primal.name + suffix, method}, bound})
		}
		if every || slices.Contains(sampledForms, t.Kind.Name) {
			add("_by_cones", "conic", "")
		}
		if !every && e.primal.name+"_at_most_by_splitting" == restingProbe {
			add("_at_most_by_splitting", "dys", "at_most")
		}
		if t.Kind.Constraint || !every && !slices.Contains(sampledEpigraphs, t.Kind.Name) {
			continue
		}
		bounds := []string{"at_most", "each_at_most"}
		if t.Kind.Summands == spec.NoSummands || t.Kind.Summands == spec.Rows || t.Kind.Name == "sorted_l1" {
			bounds = bounds[:1]
		}
		for _, bound := range bounds {
			if add("_"+bound+"_by_cones", "conic", bound); t.Kind.Prox && (every || bound == "each_at_most") {
				add("_"+bound+"_by_splitting", "dys", bound)
			}
		}
	}
	pattern := regexp.MustCompile(os.Getenv(conesVariable))
	return slices.DeleteFunc(all, func(p coneProbe) bool { return !pattern.MatchString(p.name) })
})

func addConeProbes(specs solvertest.Specs) {
	for _, p := range coneProbes() {
		specs[p.name], specs[p.source.name] = p.text(p.method), p.source.text(p.source.method)
	}
}

// If x is the prox of f at v, then x is also the nearest point to v at which f is no higher, with the multiplier 1.
func TestConeFormsAndEpigraphs(t *testing.T) {
	if !runs(conesVariable) {
		skipUnless(t, entryVariable)
	}
	for _, p := range coneProbes() {
		t.Run(p.name, func(t *testing.T) {
			if p.name == restingProbe {
				check(t, p.claimsNoConflict)
			}
			if p.name == restingProbe && os.Getenv(conesVariable)+os.Getenv(entryVariable) == "" {
				return // the audit also asks it to converge
			}
			if check(t, p.agrees); t.Failed() {
				t.Log(p.text(p.method))
			}
		})
	}
}

// solve draws a v, and returns its prox x and what the probe makes of it.
func (p coneProbe) solve(t *rapid.T) (m *naive.Model, source instance, v, x []float64, r solver.Result[float64]) {
	m = p.model(rapid.Uint64().Draw(t, "data"), func() int { return rapid.IntRange(leastSize, leastSize+3).Draw(t, "size") })
	s, _ := p.source.parse("")
	given := solvertest.Data{}
	for _, d := range s.Data {
		given[d.Name] = m.Data[d.Name]
	}
	source = p.source.with(t, &naive.Model{Spec: s, Sizes: m.Sizes, Data: given, Params: map[string]float64{}})
	v = source.point()
	x = slices.Clone(v)
	if s.Terms[0].Smooth {
		floats.Add(v, source.descent(x, 1/max(source.smoothness(), 1)))
	} else {
		x = source.step(v, 1)
	}
	copy(m.Data["a0"].(naive.Array).Data, v)
	bounded := m.Spec.Terms[len(m.Spec.Terms)-1]
	if p.bound == "each_at_most" {
		copy(m.Data[bounded.AtMost.Offset.Data.Name].(naive.Array).Data, m.Bounded(bounded, x, nil))
	}
	in := p.with(t, m)
	if p.bound == "at_most" {
		in.set("level", m.Bounded(bounded, x, nil)[0])
	}
	r, err := in.solver.TrySolve(t.Context())
	must(t, err)
	return m, source, v, x, r
}

func (p coneProbe) claimsNoConflict(t *rapid.T) {
	if _, _, _, _, r := p.solve(t); r.Status == solver.Infeasible {
		t.Fatalf("%+v", r.Report)
	}
}

func (p coneProbe) agrees(t *rapid.T) {
	m, source, v, x, r := p.solve(t)
	optimum, _ := m.Evaluate(x, nil)
	objective, violation := m.Evaluate(r.X, nil)
	if p.bound != "" && r.Status != solver.Converged && p.degenerate(source, v, x) {
		return
	}
	if r.Status != solver.Converged || !(violation <= 1e-5) || !floats.EqualApprox([]float64{objective, r.Objective}, []float64{optimum, optimum}, 1e-5) ||
		!floats.EqualApprox(r.X, x, 1e-2) {
		t.Fatalf("%+v: the objective is %g and the violation %g, but the optimum is %g\ngot  %v\nwant %v", r.Report, objective, violation, optimum, r.X, x)
	}
}

// degenerate reports whether a longer step leaves some summand no lower, so that the bound leaves it no interior.
func (p coneProbe) degenerate(source instance, v, x []float64) bool {
	if source.model.Spec.Terms[0].Smooth {
		return false
	}
	t := *source.model.Spec.Terms[0]
	t.AtMost = &spec.Bound{Each: p.bound == "each_at_most"}
	fall := source.model.Bounded(&t, x, nil)
	floats.Sub(fall, source.model.Bounded(&t, source.step(v, 2), nil))
	return slices.Min(fall) < 1e-6
}
