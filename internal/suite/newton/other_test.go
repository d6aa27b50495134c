package newton

import (
	"fmt"
	"math"
	"slices"
	"strings"
	"testing"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"github.com/proxgen/proxgen/gen"
	"github.com/proxgen/proxgen/internal/testkit/solvertest"
	"github.com/proxgen/proxgen/runtime/matrix"
)

// structure is a kind of problem beyond one loss and one penalty.
type structure struct {
	algorithm, variable, smooth, prox, more string
}

var structures = map[string]structure{
	"quadratic-simplex": {"newton", "[d]", "{type: quadratic, matrix: Q}, {type: linear, coefficients: c}", "{type: simplex}, {type: box, upper: 0.2}", ""},
	"quadratic-box":     {"coordinate", "[d]", "{type: quadratic, matrix: Q}, {type: linear, coefficients: c}", "{type: box, lower: -0.3, upper: 0.2}", ""},
	"weighted": {
		"coordinate", "[d], intercept: true", "{type: least_squares, operator: A, target: b, weights: w}",
		"{type: l1, weight: 0.05, weights: v, offset: c}, {type: box, lower: -1, upper: 1}", "",
	},
	"listed-groups": {"coordinate", "[d]", "{type: least_squares, operator: A, target: b}", "{type: group_l2, groups: G, weight: 0.3}", ""},
	"two-losses": {
		"newton", "[d], intercept: true",
		"{type: logistic, operator: A, target: s, weights: w}, {type: huber, operator: A, target: b}, {type: squared_l2, operator: {type: diff}}", "", "",
	},
	"stencil": {"coordinate", "[d]", "{type: least_squares, target: c}, {type: squared_l2, operator: {type: diff}, weight: 0.1}", "{type: nonnegative}", ""},
	"nuclear": {"newton", "[d, 3], intercept: true", "{type: multinomial, operator: A, target: k, weights: w}", "{type: nuclear, weight: 0.05}", ""},
	"barrier": {"newton", "[d]", "{type: logistic, operator: A, target: s}", "{type: log_barrier, weight: 0.01}, {type: box, upper: 2}", ""},
	"float32": {"newton", "[d], intercept: true", "{type: logistic, operator: A, target: s}", "{type: l1, weight: 0.02}", "precision: float32"},
}

func (s structure) spec(method string) string {
	objective := fmt.Sprintf("{smooth: [%s], prox: [%s]}", s.smooth, s.prox)
	var data []string
	for _, d := range []string{
		"A: {type: dense, shape: [n, d]}", "Q: {type: dense, shape: [d, d]}", "G: {type: groups, shape: [g]}", "c: {type: vector, shape: [d]}", "v: {type: vector, shape: [d]}",
		"b: {type: vector, shape: [n]}", "s: {type: vector, shape: [n]}", "k: {type: vector, shape: [n]}", "w: {type: vector, shape: [n]}",
	} {
		if strings.Contains(objective, ": "+d[:1]+",") || strings.Contains(objective, ": "+d[:1]+"}") {
			data = append(data, d)
		}
	}
	return fmt.Sprintf("data: {%s}\nvariable: {shape: %s}\nobjective: %s\nmethod: {algorithm: %s}\n%s\n", strings.Join(data, ", "), s.variable, objective, method, s.more)
}

func otherSpecs() solvertest.Specs {
	all := solvertest.Specs{}
	for name, s := range structures {
		all[name] = s.spec(s.algorithm)
		s.more = ""
		all[name+"-pddy"] = s.spec("pddy")
	}
	return all
}

func structureData(n, d int) solvertest.Data {
	r := solvertest.NewRandom(uint64(d))
	a, w, v, classes := r.Matrix(n, d, 1), make([]float64, n), make([]float64, d), make([]float64, n)
	for i := range w {
		w[i], classes[i] = float64(r.IntN(4)), float64(i%3)
	}
	for j := range v {
		v[j] = float64(r.IntN(6))
	}
	var q mat.SymDense
	q.SymOuterK(1/float64(n), a.T())
	return solvertest.Data{
		"A": a, "Q": mat.DenseCopyOf(&q), "b": r.Response(a, 1), "s": r.Labels(a, 3), "k": classes, "w": w, "v": v, "c": r.Vector(d),
		"G": matrix.Groups{{5, 0, 3}, {}, {1, 8}, {7}},
	}
}

func TestOtherStructuresAgreeWithSplitting(t *testing.T) {
	for name, structure := range structures {
		for _, size := range [][2]int{{60, 12}, {600, 220}} {
			t.Run(fmt.Sprint(name, size), func(t *testing.T) {
				data := structureData(size[0], size[1])
				reference := solvertest.New(t, name+"-pddy", data)
				reference.Options.Tolerance, reference.Options.MaxPasses = 1e-7, 2e4
				s := solvertest.New(t, name, data)
				solvertest.Promised(t, s.Solve(t), reference.Converge(t).Objective, s.Options.Tolerance)
				if s.Options.Threads = 1; structure.more == "" {
					s.NoAllocations(t)
				}
			})
		}
	}
}

func TestRefusalsSayWhy(t *testing.T) {
	for want, s := range map[string]structure{
		"must be quadratic":       {"coordinate", "[d]", "{type: logistic, operator: A, target: s}", "", ""},
		"no sum over coordinates": {"coordinate", "[d]", "{type: least_squares, operator: A, target: b}", "{type: simplex}", ""},
		"stands apart":            {"newton", "[d]", "{type: squared_l2}", "{type: hinge, operator: A, target: s}", ""},
	} {
		parsed, err := gen.Parse("refused.yaml", []byte(s.spec(s.algorithm)))
		if err == nil {
			_, err = gen.Generate(parsed, gen.Options{Package: "refused"})
		}
		if err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want an error with %q", err, want)
		}
	}
	data := structureData(60, 12)
	data["G"] = matrix.Groups{{0, 1}, {1, 2}}
	if _, err := solvertest.TryNew("listed-groups", data); err == nil || !strings.Contains(err.Error(), "overlap") {
		t.Errorf("overlapping groups: %v", err)
	}
}

func TestPathMeetsTheOptimalityConditions(t *testing.T) {
	const n, d = 40, 900
	r := solvertest.NewRandom(3)
	a := r.Matrix(n, d, 1)
	b := r.Response(a, 0.1)
	s := solvertest.New(t, variants[0].String(), solvertest.Data{"A": a, "b": b, "o": make([]float64, n)})
	iterations := 0
	for k := range 50 {
		lambda := 20 * math.Pow(0.88, float64(k))
		s.Set("lambda", lambda)
		result := s.Converge(t)
		iterations += result.Iterations
		var residual, pulls mat.VecDense
		residual.MulVec(a, mat.NewVecDense(d, result.X))
		floats.AddConst(result.Intercept[0], residual.RawVector().Data)
		residual.SubVec(mat.NewVecDense(n, b), &residual)
		pulls.MulVec(a.T(), &residual)
		for j, x := range result.X {
			if pull := pulls.AtVec(j) / n / lambda; math.Abs(pull) > 1+1e-4 || x != 0 && math.Abs(pull-math.Copysign(1, x)) > 1e-4 {
				t.Fatalf("lambda %g: x[%d] = %g, but its column pulls with %g times lambda", lambda, j, x, pull)
			}
		}
		if !slices.Contains(result.X, 0) {
			t.Fatal("no element is exactly 0")
		}
	}
	if iterations > 2*50 {
		t.Errorf("50 warm starts took %d iterations", iterations)
	}
}

// These matrices are large enough for a path to screen gradients and grow its Gram matrix. A new solver does neither.
func TestAScreenedPathAgreesWithColdSolves(t *testing.T) {
	for _, c := range []struct {
		variant int
		shape
	}{
		{0, shape{n: 120, d: 1200, density: 1, least: 0.1, most: 10, mean: 3, level: 0.5}},
		{4, shape{n: 120, d: 1200, density: 1, least: 1, most: 1, shared: 1, level: 0.5}},
		{1, shape{n: 300, d: 1200, density: 0.03, least: 0.1, most: 10, level: 0.5}},
		{2, shape{n: 300, d: 1200, density: 0.03, least: 0.1, most: 10, level: 0.5}},
		{15, shape{n: 600, d: 240, density: 1, least: 1, most: 1, level: 0.5}},
	} {
		c.scale = 1
		p := plant(variants[c.variant], c.shape, 1)
		warm := p.tune(solvertest.New(t, p.String(), p.data()))
		for k := range 40 {
			lambda := p.lambda * math.Pow(0.92, float64(k))
			warm.Set("lambda", lambda)
			got := warm.Converge(t)
			if k%6 != 3 {
				continue
			}
			cold := p.tune(solvertest.New(t, p.String(), p.data()))
			cold.Set("lambda", lambda)
			cold.Options.Tolerance = 1e-9
			if want := cold.Converge(t).Objective; !(math.Abs(got.Objective-want) <= 1e-6*math.Abs(want)) || got.Objective-got.Gap > want+1e-12*math.Abs(want) {
				t.Errorf("%v at lambda %g: the objective is %.12g with the gap %g, but the optimum is %.12g", p, lambda, got.Objective, got.Gap, want)
			}
		}
	}
}

// Descent alone takes thousands of passes to shed a support beyond the rank.
func TestWideLassoWithAlmostNoPenaltyIsQuick(t *testing.T) {
	p := plant(variants[0], shape{n: 60, d: 2000, density: 1, least: 100, most: 1e4, shared: 2, mean: 2, level: 1e-2, scale: 1}, 1)
	data := p.data()
	data["o"] = make([]float64, 60)
	s := solvertest.New(t, p.String(), data)
	s.Set("lambda", 1e-4)
	s.Options.MaxPasses = 2000
	if r := s.Converge(t); floats.Count(func(x float64) bool { return x != 0 }, r.X) >= 60 {
		t.Error("the support is beyond the rank")
	}
}
