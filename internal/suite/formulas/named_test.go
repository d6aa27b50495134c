package formulas

import (
	"math"
	"strings"
	"testing"

	"gonum.org/v1/gonum/floats"

	"github.com/proxgen/proxgen/internal/testkit/solvertest"
	"github.com/proxgen/proxgen/runtime/solver"
)

func namedSpecs() solvertest.Specs {
	return solvertest.Specs{
		"params": `
data: {y: {type: vector, shape: [n]}, q: {type: vector, shape: [n]}, most: {type: vector, shape: [n]}}
params: {shift: 0, gain: 1, cost: 1}
variables: {x: [n]}
maximize: sum(y) * cost - sum(q * ((gain + 0 * y + q) * x - y - shift * q)**2)
subject_to: {cap: x <= most}
method: {algorithm: fista}
`,
		"denoise": `
data: {y: {type: dense, shape: [h, w]}}
variables: {u: [h, w], v: [2, h, w]}
let:
  a: gradient(v[0])
  b: gradient(v[1])
minimize:
  - sum_squares(u - y) / 2 + 0.2 * sum(norm(gradient(u) - v, 2, axis=0))
  - 0.4 * sum(norm(stack([a[0], b[1], (a[1] + b[0]) / sqrt(2)]), 2, axis=0))
method: pddy
`,
		"samples": `
data: {A: {type: sparse, shape: [n, d]}, b: {type: vector, shape: [n]}}
variables: {x: [d], c: []}
minimize: mean(logistic(-b * (A @ x + c))) + sum_squares(x) / 20 + norm(x, 1) / 100
method: vrtos
`,
		"cancelling": `
data: {y: {type: vector, shape: [n]}}
params: {p: 8, q: 4, r: 2, s: 1}
variables: {x: [1], u: [n], v: [n]}
subject_to:
  - concatenate([dct(x), u[-(n - 1):]]) == y
  - p * u[0] - q * u[0] - r * u[0] + s * u[0] == 3
  - (dct(v) - haar(v))[1] == 1
method: conic
`,
		"feasible": `
data: {at: {type: vector, shape: [k]}}
variables: {x: [4]}
subject_to:
  - x[at] == 2
  - norm(x) <= 3
precision: float32
`,
	}
}

func TestExpressionsFollowDataAndParams(t *testing.T) {
	y, q, most := []float64{1, -2, 3}, []float64{1, 2, 0.5}, []float64{math.Inf(1), 5, 1}
	s := solvertest.New(t, "params", solvertest.Data{"y": y, "q": q, "most": most})
	s.Options.Tolerance = 1e-12
	check := func(shift, gain, cost float64) {
		t.Helper()
		s.Set("shift", shift)
		s.Set("gain", gain)
		s.Set("cost", cost)
		result, want, best := s.Converge(t), make([]float64, len(y)), floats.Sum(y)*cost
		for i := range want {
			want[i] = min((y[i]+shift*q[i])/(gain+q[i]), most[i])
			best -= q[i] * math.Pow((gain+q[i])*want[i]-y[i]-shift*q[i], 2)
		}
		if !floats.EqualApprox(result.X, want, 1e-4) || math.Abs(result.Objective-best) > 1e-9 {
			t.Errorf("got %v at %v, want %v at %v", result.Objective, result.X, best, want)
		}
	}
	check(0, 1, 1)
	check(2, 1, 1)
	check(2, 3, -1)
	shift := 0.0
	params := s.Generated().Elem().FieldByName("Params").FieldByName("Shift").Addr().Interface().(*float64)
	if allocations := testing.AllocsPerRun(2, func() { shift++; *params = shift; s.SolveInPlace(t.Context()) }); allocations > 0 {
		t.Errorf("a new offset allocates %v times", allocations)
	}
	y = []float64{4, 0, -1}
	if err := s.Update(solvertest.Data{"y": y, "q": q, "most": most}); err != nil {
		t.Fatal(err)
	}
	check(0, 1, 2)

	const want = "data q has -2 at element 1, but q * ((gain + 0 * y + q) * x - y - shift * q)**2 is convex only if q is at least 0 (params.yaml:5:31)"
	if err := s.Update(solvertest.Data{"y": y, "q": []float64{1, -2, 1}, "most": most}); err == nil || err.Error() != want {
		t.Errorf("got the error %v, want %s", err, want)
	}
	check(1, 1, 1)
}

func TestNamedSplitting(t *testing.T) {
	// Where the image is constant, neither penalty has anything to gain.
	s := solvertest.New(t, "denoise", solvertest.Data{"y": dense(2, 3, 1, 1, 1, 1, 1, 1.06)})
	s.Options.Tolerance = 1e-8
	result := s.Converge(t)
	if u := named(s, "Variables")["u"]; !strings.HasPrefix(result.Method, "pddy") || floats.Max(u)-floats.Min(u) > 0.06 || math.Abs(floats.Sum(u)-6.06) > 1e-4 {
		t.Errorf("%s gives %v", result.Method, u)
	}
	// The constant image at the mean is feasible for the dual, as y less its mean is far smaller than the weights.
	if want := (5*0.01*0.01 + 0.05*0.05) / 2; math.Abs(result.Objective-want) > 1e-6*want {
		t.Errorf("the objective is %v, want %v", result.Objective, want)
	}
}

func TestNamedSampling(t *testing.T) {
	r := solvertest.NewRandom(1)
	a := r.Matrix(60, 5, 0.5)
	b := r.Labels(a, 1)
	b[0], b[1] = 0, 2.5 // a formula multiplies by any number
	s := solvertest.New(t, "samples", solvertest.Data{"A": a, "b": b})
	s.Options.Tolerance = 1e-12
	result := s.Converge(t)
	gradient, along := make([]float64, 5), 0.0
	for i, label := range b {
		slope := -label / (1 + math.Exp(label*(floats.Dot(a.RawRowView(i), result.X)+result.Intercept[0]))) / 60
		floats.AddScaled(gradient, slope, a.RawRowView(i))
		along += slope
	}
	for j, x := range result.X {
		if g := gradient[j] + x/10; x != 0 && math.Abs(g+math.Copysign(0.01, x)) > 1e-5 || math.Abs(g) > 0.01+1e-5 || math.Abs(along) > 1e-5 {
			t.Errorf("%s leaves the slopes %v at x[%d] = %v, and %v at c", result.Method, g, j, x, along)
		}
	}
}

func TestFeasibility(t *testing.T) {
	s := solvertest.New(t, "feasible", solvertest.Data{"at": []float64{0, -1}})
	if r := s.Converge(t); r.Objective != 0 || math.Abs(r.X[0]-2) > 1e-3 || math.Abs(r.X[3]-2) > 1e-3 || floats.Norm(r.X, 2) > 3.001 {
		t.Errorf("got %v at %v", r.Objective, r.X)
	}
	if r := solvertest.New(t, "feasible", solvertest.Data{"at": []float64{0, 1, 2}}).Solve(t); r.Status != solver.Infeasible {
		t.Errorf("three elements of 2 in a ball of radius 3 give %v", r.Status)
	}
	if _, err := solvertest.TryNew("feasible", solvertest.Data{"at": []float64{4}}); err == nil || !strings.Contains(err.Error(), "data at has 4 at element 0, but an index must be") {
		t.Errorf("got the error %v", err)
	}
}

// Before the numbers are known, no equation may seem to have lost its variables.
func TestEquationsDoNotCancelByChance(t *testing.T) {
	y := []float64{0.3, -1, 2, 5}
	s := solvertest.New(t, "cancelling", solvertest.Data{"y": y})
	s.Converge(t)
	got := named(s, "Variables")
	solvertest.Near(t, "x", got["x"], y[:1], 1e-6)
	solvertest.Near(t, "u", got["u"], []float64{1, -1, 2, 5}, 1e-6)
}
