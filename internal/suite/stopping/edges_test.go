package stopping

import (
	"math"
	"testing"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"github.com/proxgen/proxgen/internal/testkit/solvertest"
	"github.com/proxgen/proxgen/runtime/solver"
)

func edgeSpecs() solvertest.Specs {
	const near = "{type: least_squares, target: w, reduce: sum}"
	columns := func(loss string) string {
		return `
data: {A: {type: dense, shape: [n, d]}, b: {type: vector, shape: [n]}, B: {type: dense, shape: [n, 3]}}
variable: {shape: [d, 3], intercept: true}
objective: {smooth: [` + loss + `, {type: squared_l2}]}
`
	}
	all := solvertest.Specs{
		"subspace": textOf("shape: [d]", near, "{type: equal, operator: A}"),
		"ball":     textOf("shape: [d]", near, "{type: l2_ball, radius: penalty}"),
		"shifted":  textOf("shape: [d]", "{type: least_squares, operator: A, target: b, reduce: sum}", "{type: l1, offset: w, weight: penalty}, {type: box, lower: -9, upper: 9}"),
		"level":    textOf("shape: [d]", "", "{type: l1, operator: {type: diff}}, {type: equal, operator: A, value: b}"),
		"classes":  columns("{type: multinomial, operator: A, target: b, offset: B, reduce: sum}"),
		"outputs":  columns("{type: least_squares, operator: A, target: B, reduce: sum}"),
	}
	for name := range all {
		all[name] += "method: " + scaled
	}
	return all
}

func dataOf(a *mat.Dense, b, w []float64) solvertest.Data {
	return solvertest.Data{"A": a, "b": b, "shift": b, "w": w}
}

func startAt(t *testing.T, s *solvertest.Solver, x []float64) {
	t.Helper()
	if err := s.Start(x); err != nil {
		t.Fatal(err)
	}
}

func TestATinyViolationOfATinyConstraintIsNoConvergence(t *testing.T) {
	// The second row is met at the start, and must not hide the first, which forces x[0] = x[1] = 2.
	a, w := mat.NewDense(2, 4, []float64{1e-9, -1e-9, 0, 0, 0, 0, 1, -1}), []float64{1, 3, 5, 5}
	s := solvertest.New(t, "subspace", dataOf(a, make([]float64, 2), w))
	startAt(t, s, w)
	solvertest.Promised(t, s.Solve(t), 1, 1e-6)

	s = solvertest.New(t, "ball", dataOf(mat.NewDense(1, 2, nil), []float64{0}, []float64{3e-8, 4e-8}))
	s.Set("penalty", 1e-8)
	startAt(t, s, []float64{3e-8, 4e-8})
	solvertest.Promised(t, s.Solve(t), 8e-16, 1e-6)
}

func TestConstraintsThatLeaveOnlyZeroConverge(t *testing.T) {
	r := solvertest.NewRandom(1)
	w := r.Vector(4)
	solvertest.Promised(t, solvertest.New(t, "subspace", dataOf(r.Matrix(6, 4, 1), make([]float64, 6), w)).Solve(t), floats.Dot(w, w)/2, 1e-6)
}

func TestAnOptimumOfZeroConverges(t *testing.T) {
	r := solvertest.NewRandom(1)
	for _, size := range []float64{1e-8, 1, 1e5} {
		a := r.Matrix(12, 5, 1)
		exact, sums := r.Response(a, 0), make([]float64, 2)
		for i := range sums {
			sums[i] = size * floats.Sum(a.RawRowView(i))
		}
		floats.Scale(size, exact)
		for name, limit := range map[string]float64{
			"least squares": 1e-16 * size * size, "least squares plain": 1e-16 * size * size, "least squares float32": 1e-9 * size * size,
			"median": 1e-10 * size, "level": 1e-10 * size,
		} {
			data := dataOf(a, exact, make([]float64, 5))
			if name == "level" { // a constant x meets both rows
				data = dataOf(mat.DenseCopyOf(a.Slice(0, 2, 0, 5)), sums, make([]float64, 5))
			}
			if got := solvertest.New(t, name, data).Solve(t); got.Status != solver.Converged || got.Objective > limit {
				t.Errorf("%s at %g: %+v", name, size, got.Report)
			}
		}
	}
}

// The slopes of each three rows are shifts of one another, so they sum to zero in
// every column. With a ridge of 1, x = -A' slopes is then optimal.
func TestInterceptsOfSeveralColumnsGetATrueGap(t *testing.T) {
	const n, d, k = 30, 5, 3
	for _, name := range []string{"classes", "outputs"} {
		r := solvertest.NewRandom(2)
		a, z, slopes, class, best := r.Matrix(n, d, 1), mat.NewDense(n, k, nil), mat.NewDense(n, k, nil), make([]float64, n), 0.0
		var row []float64
		for i := range n {
			if i%k == 0 {
				row = r.Vector(k)
				floats.AddConst(-floats.Sum(row)/k, row)
			}
			class[i] = float64(i % k)
			for j, v := range row {
				slope, value := v, v*v/2
				if name == "classes" {
					if slope, value = math.Exp(v-floats.LogSumExp(row)), 0; j == 0 {
						slope, value = slope-1, -math.Log(slope)
					}
				}
				z.Set(i, (i+j)%k, v)
				slopes.Set(i, (i+j)%k, slope)
				best += value
			}
		}
		var x, shift mat.Dense
		x.Mul(a.T(), slopes)
		x.Scale(-1, &x)
		shift.Mul(a, &x)
		shift.Apply(func(i, j int, v float64) float64 { return v + float64(j) - z.At(i, j) }, &shift)
		best += math.Pow(mat.Norm(&x, 2), 2) / 2

		s := solvertest.New(t, name, solvertest.Data{"A": a, "b": class, "B": &shift})
		audit(t, s, best, 1e-12)
		got := s.Solve(t)
		if solvertest.Promised(t, got, best, 1e-6); !(got.Gap <= 1e-6*best) {
			t.Errorf("%s: %+v", name, got.Report)
		}
		s.NoAllocations(t)
	}
}

func TestAnOffsetDoesNotMakeEveryObjectiveNegligible(t *testing.T) {
	// exp(x + 100) - 2 (x + 100) is least at x = log 2 - 100, and is 1e43 at x = 0.
	data := solvertest.Data{"A": mat.NewDense(1, 1, []float64{0}), "b": []float64{2}, "shift": []float64{-100}, "w": []float64{1}}
	solvertest.Promised(t, solvertest.New(t, "sparse poisson", data).Solve(t), 2-2*math.Ln2, 1e-6)
}

func TestABoxProvesAGapAtAKinkAwayFromZero(t *testing.T) {
	// The slope of the loss at x = w is (-0.1, -0.2), which the kink holds.
	s := solvertest.New(t, "shifted", dataOf(mat.NewDense(1, 2, []float64{1, 2}), []float64{-1.2}, []float64{0.7, -1}))
	audit(t, s, 0.005, 1e-12)
	if r := s.Converge(t); !(r.Gap <= 5e-9) {
		t.Errorf("%+v", r.Report)
	}
}
