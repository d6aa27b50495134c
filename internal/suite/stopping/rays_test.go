package stopping

import (
	"fmt"
	"math"
	"testing"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"github.com/proxgen/proxgen/internal/testkit/solvertest"
	"github.com/proxgen/proxgen/runtime/solver"
)

func raySpecs() solvertest.Specs {
	const cost, below, equal = "{type: linear, coefficients: w}", "{type: less_equal, operator: A, value: b}", "{type: equal, operator: A, value: b}"
	all := solvertest.Specs{
		"inequalities": textOf("shape: [d]", cost, below),
		"standard":     textOf("shape: [d]", cost, equal+", {type: nonnegative}"),
		"in ball":      textOf("shape: [d]", cost, equal+", {type: l2_ball, radius: penalty}"),
		"capped":       textOf("shape: [d]", cost, "{type: simplex}, {type: box, upper: penalty}"),
		"tilted":       textOf("shape: [d]", cost+", {type: least_squares, operator: A, target: b}", "{type: l1, weight: penalty}"),
		"barrier":      textOf("shape: [d]", cost, "{type: log_barrier}"),
	}
	all["inequalities plain"] = all["inequalities"] + "method: " + plain
	for _, name := range []string{"inequalities", "standard", "in ball", "capped", "tilted", "barrier"} {
		all[name] += "method: " + scaled
	}
	return all
}

// program is the data of min w'x subject to A x <= b, or to A x = b and x >= 0.
type program struct {
	a    *mat.Dense
	b, w []float64
}

func (p program) solve(t *testing.T, name string, penalty float64) solver.Result[float64] {
	s := solvertest.New(t, name, dataOf(p.a, p.b, p.w))
	s.Set("penalty", penalty)
	s.Options.MaxPasses = 2e5
	return s.Solve(t)
}

// rescaled multiplies rows and columns by factors up to spread, which changes no outcome.
func (p program) rescaled(r solvertest.Random, spread float64) program {
	for i := range p.b {
		factor := math.Pow(spread, r.Float64()-0.5)
		floats.Scale(factor, p.a.RawRowView(i))
		p.b[i] *= factor
	}
	for j := range p.w {
		factor := math.Pow(spread, r.Float64()-0.5)
		p.w[j] *= factor
		for i := range p.b {
			p.a.Set(i, j, factor*p.a.At(i, j))
		}
	}
	return p
}

// inequalities returns a program with the outcome that is asked for.
func inequalities(r solvertest.Random, outcome solver.Status) program {
	const n, d = 12, 5
	p := program{a: r.Matrix(n, d, 1), w: make([]float64, d)}
	switch outcome {
	case solver.Unbounded: // every row falls along -w
		p.w = r.Vector(d)
		for i := range n {
			floats.Scale(math.Copysign(1, floats.Dot(p.a.RawRowView(i), p.w)), p.a.RawRowView(i))
		}
	case solver.Infeasible: // three rows sum to zero
		floats.AddTo(p.a.RawRowView(0), p.a.RawRowView(1), p.a.RawRowView(2))
		floats.Scale(-1, p.a.RawRowView(0))
	}
	p.b = r.Response(p.a, 0)
	for i := range n {
		p.b[i] += r.Float64()
		if outcome != solver.Unbounded {
			floats.AddScaled(p.w, -r.Float64(), p.a.RawRowView(i))
		}
	}
	if outcome == solver.Infeasible {
		p.b[0] = -p.b[1] - p.b[2] - 0.1
	}
	return p
}

func TestLinearProgramsEndAsTheyWereMade(t *testing.T) {
	for _, want := range []solver.Status{solver.Converged, solver.Infeasible, solver.Unbounded} {
		for _, c := range []struct {
			name   string
			spread float64
		}{{"inequalities", 1}, {"inequalities", 1e4}, {"inequalities plain", 1}} {
			t.Run(fmt.Sprint(want, c), func(t *testing.T) {
				for seed := range uint64(10) {
					r := solvertest.NewRandom(seed)
					if got := inequalities(r, want).rescaled(r, c.spread).solve(t, c.name, 1); got.Status != want {
						t.Errorf("seed %d: %+v", seed, got.Report)
					}
				}
			})
		}
	}
}

func TestNoScalingMakesASolvableProgramLookOtherwise(t *testing.T) {
	// Each x is a million times the one before: at least so in one, and at most in the other.
	const d = 5
	rising, capped := mat.NewDense(d, d, nil), mat.NewDense(d, d, nil)
	for i := range d {
		rising.Set(i, i, -1)
		if i > 0 {
			rising.Set(i, i-1, 1e6)
		}
	}
	capped.Scale(-1, rising)
	programs := []program{
		{rising, []float64{-1, 0, 0, 0, 0}, []float64{0, 0, 0, 0, 1}},
		{capped, []float64{1, 0, 0, 0, 0}, []float64{0, 0, 0, 0, -1}},
		{mat.NewDense(2, 2, []float64{1, -1, -1, 1 - 1e-8}), []float64{-1, 0}, []float64{0, 1}}, // a thin wedge, far away
		{mat.NewDense(1, 1, []float64{1e-30}), []float64{1}, []float64{-1}},
	}
	for seed := range uint64(10) {
		r := solvertest.NewRandom(seed)
		programs = append(programs, inequalities(r, solver.Converged).rescaled(r, 1e16))
	}
	for i, p := range programs {
		for _, name := range []string{"inequalities", "inequalities plain"} {
			if got := p.solve(t, name, 1); got.Status == solver.Infeasible || got.Status == solver.Unbounded {
				t.Errorf("%s, program %d: %+v", name, i, got.Report)
			}
		}
	}
}

func TestEachSideOfAThreshold(t *testing.T) {
	sum, difference := mat.NewDense(1, 2, []float64{1, 1}), mat.NewDense(1, 2, []float64{1, -1})
	for _, c := range []struct {
		name    string
		program program
		penalty float64
		want    solver.Status
	}{
		{"standard", program{sum, []float64{-0.01}, []float64{1, 2}}, 1, solver.Infeasible},
		{"standard", program{sum, []float64{0}, []float64{-1, 2}}, 1, solver.Converged},
		{"standard", program{difference, []float64{1}, []float64{1, -1.01}}, 1, solver.Unbounded},
		{"standard", program{difference, []float64{1}, []float64{1, -1}}, 1, solver.Converged},
		{"in ball", program{sum, []float64{2}, []float64{1, 2}}, 1.4, solver.Infeasible},
		{"in ball", program{sum, []float64{2}, []float64{1, 2}}, 1.42, solver.Converged},
		{"capped", program{sum, []float64{0}, []float64{1, 2}}, 0.49, solver.Infeasible},
		{"capped", program{sum, []float64{0}, []float64{1, 2}}, 0.5, solver.Converged},
		{"tilted", program{difference, []float64{1}, []float64{1, 2}}, 1.49, solver.Unbounded},
		{"tilted", program{difference, []float64{1}, []float64{1, 2}}, 1.51, solver.Converged},
		{"barrier", program{sum, []float64{0}, []float64{1, 0}}, 1, solver.Unbounded},
		{"barrier", program{sum, []float64{0}, []float64{1, 1e-3}}, 1, solver.Converged},
	} {
		if got := c.program.solve(t, c.name, c.penalty); got.Status != c.want {
			t.Errorf("%s with b %v, w %v and %v: %+v, want %v", c.name, c.program.b, c.program.w, c.penalty, got.Report, c.want)
		}
	}
}

func TestTheSearchForRaysNeitherAllocatesNorUpsetsAResume(t *testing.T) {
	p := inequalities(solvertest.NewRandom(1), solver.Infeasible)
	fresh := func() *solvertest.Solver { return solvertest.New(t, "inequalities", dataOf(p.a, p.b, p.w)) }
	fresh().NoAllocations(t)
	solvertest.Resumes(t, fresh)
}

// x and the reduced costs are complementary, and b and w follow from them.
func TestProgramsInStandardFormKeepThePromiseAtAnyScale(t *testing.T) {
	const n, d = 5, 12
	for seed := range uint64(30) {
		r := solvertest.NewRandom(seed)
		p, y, best := program{r.Matrix(n, d, 1), make([]float64, n), make([]float64, d)}, r.Vector(n), 0.0
		for j := range d {
			column := mat.Col(nil, j, p.a)
			if p.w[j] = floats.Dot(column, y); j < n {
				x := r.Float64()
				floats.AddScaled(p.b, x, column)
				best += x * p.w[j]
			} else {
				p.w[j] += r.Float64()
			}
		}
		p = p.rescaled(r, math.Pow(1e3, float64(seed%3)))
		s := solvertest.New(t, "standard", dataOf(p.a, p.b, p.w))
		audit(t, s, best, 1e-12)
		s.Converge(t)
	}
}
