// Package realtime tests solvers that run in a loop: quick updates, and the method active_set.
package realtime

import (
	"context"
	"maps"
	"math"
	"runtime"
	"slices"
	"testing"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"github.com/proxgen/proxgen/internal/testkit/solvertest"
	"github.com/proxgen/proxgen/runtime/solver"
)

func TestMain(m *testing.M) { solvertest.Main(m, specs) }

const unknowns, rows, stages, states, inputs = 8, 20, 40, 4, 2

const dense = `
data:
  F: {type: dense, shape: [k, 8]}
  G: {type: dense, shape: [20, 8]}
  q: {type: vector, shape: [8]}
  h: {type: vector, shape: [20]}
sizes: {k: 10}
params: {tilt: 1}
variables: {x: [8]}
minimize: sum_squares(F @ x) + q @ x
subject_to:
  rows: G @ x <= h
  level: x[0] + tilt * x[1] == 0
  box: abs(x) <= 3
`

const staged = `
data:
  A: {type: dense, shape: [nx, nx]}
  B: {type: dense, shape: [nx, nu]}
  q: {type: vector, shape: [nx]}
  h: {type: vector, shape: [nx]}
sizes: {T: 40}
params: {tilt: 1}
variables: {x: [T + 1, nx], u: [T, nu]}
minimize: sum_squares(x) + 0.1 * sum_squares(u)
subject_to:
  start: x[0] == q
  dynamics: x[1:] == x[:-1] @ A.T + tilt * (u @ B.T)
  forces: abs(u) <= 0.3
  rows: x[1:] <= h
`

func specs() solvertest.Specs {
	const cones = "method: {algorithm: conic}"
	return solvertest.Specs{"dense": dense, "dense cones": dense + cones, "dense32": dense + "precision: float32", "staged": staged, "staged cones": staged + cones,
		"horizon 30": horizon(30), "horizon 300": horizon(300)}
}

// loop is what all the solvers here have.
type loop interface {
	UpdateQ([]float64) error
	UpdateH([]float64) error
	Solve(context.Context) (solver.Result[float64], error)
}

// degenerateRows has a repeated row, an opposed one, a sum of two, and an empty one.
func degenerateRows(r solvertest.Random) *mat.Dense {
	g := r.Matrix(rows, unknowns, 0.7)
	g.SetRow(1, g.RawRowView(0))
	floats.ScaleTo(g.RawRowView(3), -1, g.RawRowView(2))
	floats.AddTo(g.RawRowView(6), g.RawRowView(4), g.RawRowView(5))
	clear(g.RawRowView(7))
	return g
}

// drawDense walks q about. In turn, h leaves room, puts every row through one point, or has rows that exclude each other.
func drawDense(r solvertest.Random, data solvertest.Data, step int) {
	floats.AddScaled(data["q"].([]float64), 0.7, r.Vector(unknowns))
	point, h := r.Vector(unknowns), data["h"].([]float64)
	point[0], point[1] = 0, 0
	floats.Scale(0.3, point)
	mat.NewVecDense(rows, h).MulVec(data["G"].(*mat.Dense), mat.NewVecDense(unknowns, point))
	for i := 0; i < rows && step%4 != 2; i++ {
		h[i] += r.Float64()
	}
	if step%8 == 3 {
		h[[]int{2, 7}[step/8%2]] -= 5
	}
}

// drawStaged walks the start about. At times it lies too far out, or the limits close in on 0.
func drawStaged(r solvertest.Random, data solvertest.Data, step int) {
	for i := range states {
		data["q"].([]float64)[i] = r.NormFloat64() * []float64{0.5, 1, 0, 9}[step%4]
		data["h"].([]float64)[i] = []float64{2, 1, 0, 1}[step%4]
	}
}

type sequence struct {
	spec string
	data solvertest.Data
	draw func(solvertest.Random, solvertest.Data, int)
}

func sequences() map[string]sequence {
	r := solvertest.NewRandom(1)
	fit := func(rank int) sequence {
		return sequence{"dense", solvertest.Data{"F": r.Matrix(rank, unknowns, 1), "G": degenerateRows(r), "q": r.Vector(unknowns), "h": make([]float64, rows)}, drawDense}
	}
	a := r.Matrix(states, states, 1)
	a.Scale(0.4, a)
	return map[string]sequence{
		"definite": fit(10), "semidefinite": fit(3),
		"staged": {"staged", solvertest.Data{"A": a, "B": r.Matrix(states, inputs, 1), "q": r.Vector(states), "h": make([]float64, states)}, drawStaged},
	}
}

// allocations counts those of one call, where testing.AllocsPerRun would make an uncounted one first.
func allocations(f func()) uint64 {
	defer runtime.GOMAXPROCS(runtime.GOMAXPROCS(1))
	var before, after runtime.MemStats
	runtime.ReadMemStats(&before)
	f()
	runtime.ReadMemStats(&after)
	return after.Mallocs - before.Mallocs
}

func TestEveryStepEqualsANewSolvers(t *testing.T) {
	for name, c := range sequences() {
		t.Run(name, func(t *testing.T) {
			s, r, tilt := solvertest.New(t, c.spec, c.data), solvertest.NewRandom(2), 1.0
			quick, statuses := s.Generated().Interface().(loop), map[solver.Status]int{}
			q, h := c.data["q"].([]float64), c.data["h"].([]float64)
			for step := range 300 {
				if c.draw(r, c.data, step); step%7 == 6 {
					tilt = float64(r.IntN(4))
					s.Set("tilt", tilt)
				}
				var got solver.Result[float64]
				var errs [3]error
				shifter, shifts := quick.(interface{ Shift() })
				if count := allocations(func() {
					if shifts && step%3 == 1 {
						shifter.Shift()
					}
					errs[0], errs[1] = quick.UpdateQ(q), quick.UpdateH(h)
					got, errs[2] = quick.Solve(context.Background())
				}); count > 0 || errs != [3]error{} || got.Method != "active_set" || shifts != (c.spec == "staged") {
					t.Fatalf("step %d by %s made %d allocations, with the errors %v", step, got.Method, count, errs)
				}
				statuses[got.Status]++
				others := []string{c.spec}
				if step%5 == 0 {
					others = append(others, c.spec+" cones")
				}
				for _, other := range others {
					fresh := solvertest.New(t, other, c.data)
					fresh.Set("tilt", tilt)
					fresh.Options.Tolerance = 1e-8
					want := fresh.Solve(t)
					if want.Status == solver.Stalled && other != c.spec { // a program without an inside is hard on interior points
						continue
					}
					if got.Status != want.Status || got.Status == solver.Converged && math.Abs(got.Objective-want.Objective) > 1e-6*max(math.Abs(want.Objective), 1) {
						t.Fatalf("step %d: %+v\nbut a new %q has %+v", step, got.Report, other, want.Report)
					}
					if got.Status == solver.Converged && name != "semidefinite" && other == c.spec {
						solvertest.Near(t, "x", got.X, want.X, 1e-8)
					}
				}
			}
			if len(statuses) != 2 || statuses[solver.Converged] < 100 || statuses[solver.Infeasible] < 20 {
				t.Errorf("the statuses are %v", statuses)
			}
		})
	}
}

func TestARefusedVectorLeavesTheOld(t *testing.T) {
	c := sequences()["definite"]
	c.draw(solvertest.NewRandom(3), c.data, 0)
	s := solvertest.New(t, c.spec, c.data)
	want, quick := s.Converge(t), s.Generated().Interface().(loop)
	for text, q := range map[string][]float64{
		"data q has 2 elements, but the spec says 8": {1, 2},
		"data q has NaN at element 7":                append(make([]float64, 7), math.NaN()),
	} {
		if err := quick.UpdateQ(q); err == nil || err.Error() != text {
			t.Errorf("the error is %v, not %q", err, text)
		}
		solvertest.Near(t, "x", s.Converge(t).X, want.X, 1e-12)
	}
}

func TestAConflictIsNamed(t *testing.T) {
	c := sequences()["definite"]
	c.draw(solvertest.NewRandom(3), c.data, 11) // the empty row cannot hold
	r, err := solvertest.New(t, c.spec, c.data).Generated().Interface().(loop).Solve(t.Context())
	if err != nil || r.Status != solver.Infeasible || len(r.Conflicts) != 1 || r.Conflicts[0][:4] != "rows" {
		t.Errorf("%v, %v, %q", err, r.Status, r.Conflicts)
	}
}

func TestAHardBoundGivesAPointWithinItsBox(t *testing.T) {
	c := sequences()["staged"]
	data := maps.Clone(c.data)
	data["q"], data["h"] = []float64{6, -6, 6, -6}, []float64{99, 99, 99, 99}
	s := solvertest.New(t, c.spec, data)
	s.Options.MaxIterations = 2
	r := s.Solve(t)
	forces := r.X[(stages+1)*states:]
	if r.Status != solver.MaxPasses || r.Iterations != 2 || r.Violation <= 1e-6 || slices.Max(forces) > 0.3 || slices.Min(forces) < -0.3 {
		t.Errorf("%+v, with forces from %g to %g", r.Report, slices.Min(forces), slices.Max(forces))
	}
}

func TestFloat32AgreesWithFloat64(t *testing.T) {
	for _, name := range []string{"definite", "semidefinite"} {
		c := sequences()[name]
		c.draw(solvertest.NewRandom(4), c.data, 0)
		single := solvertest.New(t, "dense32", c.data).Solve(t)
		if solvertest.Promised(t, single, solvertest.New(t, "dense cones", c.data).Converge(t).Objective, 1e-5); single.Method != "active_set" {
			t.Errorf("%s: the method is %s", name, single.Method)
		}
	}
}

func TestUpdatesAreAlike(t *testing.T) {
	for _, c := range sequences() {
		c.draw(solvertest.NewRandom(5), c.data, 0)
		solvertest.UpdatesAlike(t, c.spec, c.data)
	}
}
