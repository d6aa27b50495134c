package activeset_test

import (
	"context"
	"math"
	"math/rand/v2"
	"os"
	"slices"
	"testing"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"github.com/proxgen/proxgen/runtime/activeset"
	"github.com/proxgen/proxgen/runtime/conic"
	"github.com/proxgen/proxgen/runtime/kkt"
	"github.com/proxgen/proxgen/runtime/solver"
)

func seeds(usual int) int {
	if os.Getenv("PROXGEN_ALL") != "" {
		return 30 * usual
	}
	return usual
}

func seeded(seed int) dice { return dice{rand.New(rand.NewPCG(uint64(seed), 1))} }

func (d *driver) mustSolve(t *testing.T) solver.Report {
	t.Helper()
	r, err := d.solve(context.Background())
	if err != nil {
		t.Fatal(err)
	}
	return r
}

// tally counts the solves that the interior-point method had to finish.
type tally struct{ solves, rescues int }

func (c *tally) expectOptimum(t *testing.T, seed int, d *driver, optimum float64) {
	t.Helper()
	r := d.mustSolve(t)
	if c.solves++; d.qp.Method("own") != "own" {
		c.rescues++
	}
	x, violation := d.qp.Point(), 0.0
	for i, z := range times(d.c, x) {
		violation = max(violation, z-d.upper[i], d.lower[i]-z)
	}
	violation = max(violation, floats.Distance(times(d.a, x), d.b, math.Inf(1)))
	objective, _ := d.measure(x)
	if r.Status != solver.Converged || !(math.Abs(objective-optimum) <= 1e-6*max(math.Abs(optimum), 1e-3) && violation <= 1e-6) {
		t.Errorf("seed %d: %v by %s with the objective %.12g and the violation %.2g; the optimum is %.12g", seed, r.Status, d.qp.Method("active_set"), objective, violation, optimum)
	}
}

func (c *tally) expectRescues(t *testing.T, share float64) {
	t.Helper()
	if t.Logf("%+v", *c); float64(c.rescues) > share*float64(c.solves) {
		t.Errorf("the interior-point method had to finish %d of %d solves", c.rescues, c.solves)
	}
}

func TestPlantedOptimaAreFoundColdAndWarm(t *testing.T) {
	for name, c := range map[string]struct {
		draw    func(dice) *program
		rescues float64
	}{
		"definite":     {func(d dice) *program { n := 1 + d.IntN(30); return d.dense(n, n+3) }, 0},
		"semidefinite": {func(d dice) *program { n := 2 + d.IntN(30); return d.dense(n, 1+d.IntN(n-1)) }, 0.01},
		"linear":       {func(d dice) *program { return d.dense(1+d.IntN(30), 0) }, 0},
	} {
		t.Run(name, func(t *testing.T) {
			var count tally
			for seed := range seeds(100) {
				dice := seeded(seed)
				d := newDriver(c.draw(dice))
				for range 5 {
					count.expectOptimum(t, seed, d, dice.plant(d.program, dice.Float64()))
				}
			}
			count.expectRescues(t, c.rescues)
		})
	}
}

func TestStagesAreFoundInAnyOrder(t *testing.T) {
	var count tally
	for seed := range seeds(6) {
		dice := seeded(seed)
		d := newDriver(dice.staged(4+12*(seed%6), 2+dice.IntN(3), 1+dice.IntN(2)))
		for range 3 {
			count.expectOptimum(t, seed, d, dice.plant(d.program, 0.2))
			d.qp.Shift(2, 3)
		}
	}
	count.expectRescues(t, 0)
}

func TestUnitsDoNotMatter(t *testing.T) {
	var count tally
	for seed := range seeds(150) {
		dice := seeded(seed)
		n := 2 + dice.IntN(20)
		p := dice.dense(n, n+3-seed%2*4)
		optimum := dice.plant(p, 0.4)
		dice.rescale(p, 3)
		count.expectOptimum(t, seed, newDriver(p), optimum)
	}
	count.expectRescues(t, 0)
}

func TestNewMatricesKeepTheWorkingSet(t *testing.T) {
	dice := seeded(1)
	d := newDriver(dice.dense(20, 25))
	dice.plant(d.program, 0.3)
	cold := d.mustSolve(t)
	d.f.Scale(1.001, d.f)
	warm := d.mustSolve(t)
	if want := newDriver(d.program).mustSolve(t); warm.Status != solver.Converged || math.Abs(warm.Objective/want.Objective-1) > 1e-10 || 2*warm.Iterations > cold.Iterations {
		t.Errorf("warm: %+v\ncold: %+v", warm, want)
	}
}

// A smooth curve passes over three bumps, which come two places closer with each solve.
func TestAMovingWorkingSetIsForeseen(t *testing.T) {
	const n = 40
	p := &program{f: mat.NewDense(n, n, nil), a: mat.NewDense(1, n, nil), c: mat.NewDense(n, n, nil), q: make([]float64, n), b: []float64{0}}
	for i := range n {
		p.f.Set(i, i, 1)
		for j := max(i-2, 0); j <= i; j++ {
			p.c.Set(i, j, 1)
		}
	}
	p.upper = slices.Repeat([]float64{math.Inf(1)}, n)
	d := newDriver(p)
	for step := range 6 {
		p.lower = slices.Repeat([]float64{-1}, n)
		p.lower[20-2*step], p.lower[27-2*step], p.lower[35-2*step] = 3, 3, 3 // each bump lifts three unknowns to 1
		if r := d.mustSolve(t); math.Abs(r.Objective-4.5) > 1e-12 || (r.Iterations == 1) != (step >= 2) {
			t.Errorf("step %d: %+v", step, r)
		}
	}
}

// The bounds are drawn with no regard for each other, so about half of the programs have no point.
func TestStatusesAgreeWithTheInteriorPointMethod(t *testing.T) {
	statuses, count := map[solver.Status]int{}, tally{}
	for seed := range seeds(60) {
		dice := seeded(seed)
		n := 2 + dice.IntN(12)
		d := newDriver(dice.dense(n, n+2-seed%3/2*3))
		for range 5 {
			dice.plant(d.program, 0.3)
			for range dice.IntN(4) {
				i, by := dice.IntN(len(d.lower)), 3*dice.NormFloat64()
				d.lower[i], d.upper[i] = d.lower[i]+by, d.upper[i]+by
			}
			want, err := conic.Solve(context.Background(), d.cones(), conic.Options{Tolerance: 1e-9})
			if statuses[want.Status]++; err != nil || want.Status == solver.Stalled {
				continue
			}
			if want.Status == solver.Converged {
				count.expectOptimum(t, seed, d, want.Objective)
				continue
			}
			if r := d.mustSolve(t); r.Status != want.Status {
				t.Errorf("seed %d: %v, but the interior-point method says %v", seed, r.Status, want.Status)
			} else if count.solves++; d.qp.Method("own") != "own" {
				count.rescues++
			} else {
				d.expectRay(t, seed)
			}
		}
	}
	if count.expectRescues(t, 0); 10*min(statuses[solver.Converged], statuses[solver.Infeasible]) < count.solves {
		t.Errorf("the statuses are too much alike: %v", statuses)
	}
}

func (d *driver) expectRay(t *testing.T, seed int) {
	t.Helper()
	nu, y := d.qp.Multipliers(1), d.qp.Multipliers(2)
	sum, support := times(d.a.T(), nu), floats.Dot(nu, d.b)
	floats.Add(sum, times(d.c.T(), y))
	for i, v := range y {
		if v > 0 {
			support += v * d.upper[i]
		} else if v < 0 {
			support += v * d.lower[i]
		}
	}
	if tilt := floats.Norm(sum, 1); !(support < -1e6*tilt) || d.qp.Conflicts() == nil {
		t.Errorf("seed %d: the multipliers prove nothing: the rows sum to %g, and the bounds to %g", seed, tilt, support)
	}
}

func TestAnUnboundedProgramIsToldSo(t *testing.T) {
	d := newDriver(&program{
		f: mat.NewDense(1, 3, []float64{1, 0, 0}), q: []float64{0, -1, 0},
		a: mat.NewDense(1, 3, []float64{0, 1, -1}), b: []float64{1},
		c: mat.NewDense(1, 3, []float64{1, 1, 0}), lower: []float64{0}, upper: []float64{math.Inf(1)},
	})
	if r := d.mustSolve(t); r.Status != solver.Unbounded {
		t.Errorf("the status is %v", r.Status)
	}
	d.upper[0] = 4 // x = (-1, 5, 4)
	new(tally).expectOptimum(t, 0, d, -4.5)
}

func TestLimitsAreKept(t *testing.T) {
	dice := seeded(2)
	d := newDriver(dice.dense(25, 30))
	optimum := dice.plant(d.program, 0.4)
	d.options.MaxIterations = 4
	var statuses []solver.Status
	for len(statuses) < 100 && !slices.Contains(statuses, solver.Converged) {
		r := d.mustSolve(t)
		if statuses = append(statuses, r.Status); r.Iterations > 4 || r.Status == solver.Converged && math.Abs(r.Objective/optimum-1) > 1e-6 {
			t.Fatalf("%+v", r)
		}
	}
	if statuses[0] != solver.MaxPasses || !slices.Contains(statuses, solver.Converged) {
		t.Errorf("short solves, each from where the last stopped, end as %v", statuses)
	}

	ctx, cancel := context.WithCancel(context.Background())
	cancel()
	if r, _ := newDriver(d.program).solve(ctx); r.Status != solver.Canceled || r.Iterations > 1 {
		t.Errorf("%+v", r)
	}
}

func TestAConcaveObjectiveIsRefused(t *testing.T) {
	system := activeset.NewSystem(2, activeset.Symmetric)
	system.Set(0, kkt.Sparse(conic.Sparse(mat.NewDense(2, 2, []float64{1, 2, 2, 1}))))
	if system.Factor() == nil {
		t.Error("no error")
	}
}

// The least of |x - (3, 0)|² / 2, with x + y <= h[0] and -x - y <= h[1].
func TestOppositeRowsKeepTheirOwnMultipliers(t *testing.T) {
	d := newDriver(&program{
		f: mat.NewDense(2, 2, []float64{1, 0, 0, 1}), q: []float64{-3, 0}, a: mat.NewDense(1, 2, nil), b: []float64{0},
		c: mat.NewDense(2, 2, []float64{1, 1, -1, -1}), lower: []float64{math.Inf(-1), math.Inf(-1)},
	})
	for _, c := range []struct {
		h, y   []float64
		status solver.Status
	}{
		{[]float64{1, 1}, []float64{1, 0}, solver.Converged},
		{[]float64{9, -7}, []float64{0, 2}, solver.Converged},
		{[]float64{1, -2}, []float64{1, 1}, solver.Infeasible},
		{[]float64{1, -1 - 1e-15}, []float64{1, 0}, solver.Converged}, // an equality, but for rounding
		{[]float64{4, 4}, []float64{0, 0}, solver.Converged},
	} {
		d.upper = c.h
		if r, y := d.mustSolve(t), d.qp.Multipliers(2); r.Status != c.status || !floats.EqualApprox(y, c.y, 1e-12) {
			t.Errorf("h = %v: %v with the multipliers %v, want %v with %v", c.h, r.Status, y, c.status, c.y)
		}
	}
	d.upper = []float64{1, -1}
	for _, slope := range []float64{-2, -1} { // the rows part, and pair again
		d.c.Set(1, 1, slope)
		want := newDriver(d.program).mustSolve(t)
		new(tally).expectOptimum(t, 0, d, want.Objective)
	}
}

func TestEmptyRowsMayBeViolatedByRounding(t *testing.T) {
	none := math.Inf(-1)
	d := newDriver(&program{
		f: mat.NewDense(1, 1, []float64{1}), q: []float64{-3}, a: mat.NewDense(1, 1, nil), b: []float64{0},
		c: mat.NewDense(2, 1, nil), lower: []float64{none, none}, upper: []float64{-7e-18, 0},
	})
	new(tally).expectOptimum(t, 0, d, -4.5)
	d.upper[0] = -1e-3
	if r := d.mustSolve(t); r.Status != solver.Infeasible {
		t.Errorf("0 <= -0.001 ends as %v", r.Status)
	}
}
