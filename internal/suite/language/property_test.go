package language

import (
	"fmt"
	"math"
	"slices"
	"testing"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"
	"pgregory.net/rapid"

	"github.com/proxgen/proxgen/internal/testkit/naive"
	"github.com/proxgen/proxgen/runtime/verify"
	"github.com/proxgen/proxgen/spec"
)

func eachEntry(t *testing.T, entries []entry, property func(t *rapid.T, e entry)) {
	skipUnless(t, entryVariable)
	for _, e := range entries {
		t.Run(e.primal.name, func(t *testing.T) {
			if check(t, func(t *rapid.T) { property(t, e) }); t.Failed() {
				t.Log(e.primal.text(e.primal.method))
			}
		})
	}
}

func TestGradients(t *testing.T) {
	eachEntry(t, catalogueProbes().smooth, func(t *rapid.T, e entry) {
		in := e.primal.draw(t)
		x, nu := in.point(), in.smoothness()
		gradient := func(dst, z []float64) { copy(dst, in.descent(z, 1/max(nu, 1))) }
		must(t, verify.Gradient(extended(in.model), gradient, x))
		if nu > 0 {
			must(t, verify.Lipschitz(gradient, nu, x))
		}
		in.measure(x)
	})
}

func TestProxes(t *testing.T) {
	eachEntry(t, catalogueProbes().prox, func(t *rapid.T, e entry) {
		in := e.primal.draw(t)
		v := in.point()
		must(t, verify.Prox(extended(in.model), func(dst, v []float64, step float64) { copy(dst, in.step(v, step)) }, v))
		in.measure(v)
		in.measure(in.step(v, 1))
	})
}

// The primal probe computes its prox in place, and the dual one from a temporary, so
// this also shows that no prox is hurt by writing over its argument.
func TestMoreauIdentityAndAliasing(t *testing.T) {
	eachEntry(t, catalogueProbes().prox, func(t *rapid.T, e entry) {
		primal := e.primal.draw(t)
		if primal.model.Spec.Terms[0].Kind.Implies != "" {
			e.supportsValue(primal)
			return
		}
		dual, v, tau := e.dual.with(t, primal.model), primal.point(), rapid.Float64Range(0.05, 20).Draw(t, "tau")
		before, given := fmt.Sprint(primal.model.Data), slices.Clone(v)
		dual.set("tau", tau)
		agree(t, "the prox of the conjugate", dual.descent(v, 0.5/tau), primal.descent(v, 1/tau))
		if !slices.Equal(v, given) || fmt.Sprint(primal.model.Data) != before {
			t.Fatal("the start or the data was written")
		}
	})
}

// supportsValue stands in for Moreau's identity where a term has its own operator L:
// the dual step from v is L' of a subgradient, whose product with v tends to the value.
func (e entry) supportsValue(primal instance) {
	dual, v := e.dual.with(primal.t, primal.model), primal.point()
	const tau = 1e9
	dual.set("tau", tau)
	floats.Scale(1e-5, v) // keeps the short step visible beside v
	objective, _ := primal.model.Evaluate(v, nil)
	if got := floats.Dot(dual.descent(v, 0.1/tau), v); math.Abs(got-objective) > 1e-3*objective {
		primal.t.Fatalf("the dual step supports the value %g, want %g", got, objective)
	}
}

func TestOperators(t *testing.T) {
	eachEntry(t, catalogueProbes().operators, func(t *rapid.T, e entry) {
		in := e.primal.draw(t)
		x := in.point()
		agree(t, "<L'c, x> against <c, Lx>", []float64{floats.Dot(in.descent(x, 1), x)}, []float64{in.measure(x).Objective})

		in.set("linear", 0)
		in.set("curved", 1)
		if bound, norm := in.smoothness(), operatorNorm(in.model); bound < norm*norm*(1-1e-9) {
			t.Fatalf("the bound on the squared norm is %g, but that is %g", bound, norm*norm)
		}
	})
}

// transposedMatrix returns the entries of a term's operator, with a row for each element of x.
func transposedMatrix(m *naive.Model, t *spec.Term) *mat.Dense {
	shape, n := m.Shape(m.Spec.Variable.Shape), len(m.Anchor())
	var columns []float64
	for j := range n {
		unit := naive.Array{Shape: shape, Data: make([]float64, n)}
		unit.Data[j] = 1
		columns = append(columns, m.Apply(t.Operator, unit).Data...)
	}
	return mat.NewDense(n, len(columns)/n, columns)
}

// operatorNorm returns the largest singular value of the first term's operator.
func operatorNorm(m *naive.Model) float64 {
	var svd mat.SVD
	svd.Factorize(transposedMatrix(m, m.Spec.Terms[0]), mat.SVDNone)
	return svd.Values(nil)[0]
}
