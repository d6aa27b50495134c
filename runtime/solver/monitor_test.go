package solver

import (
	"context"
	"math"
	"testing"
	"time"

	"github.com/proxgen/proxgen/runtime/num"
)

// proven is a point whose objective is 1 + gap, with a proof that the optimum is at least 1.
func proven(gap float64) Certificate {
	return Certificate{Objective: 1 + gap, Magnitude: 1 + gap, Size: 1 + gap, Model: 1, Convexity: 1, Radius: math.Inf(1), Ceiling: math.Inf(1), Caution: 1}
}

// script plays the part of generated code: each iteration is a pass, and at returns the check after so many.
type script struct {
	Monitor
	options Options
	checks  int
	kept    Certificate
}

func newScript() *script { return &script{options: DefaultOptions[float64]()} }

func (s *script) solve(t *testing.T, ctx context.Context, at func(k float64) Certificate) Report {
	t.Helper()
	if err := s.Start(ctx, &s.options, num.Epsilon[float64]()); err != nil {
		t.Fatal(err)
	}
	s.Pace(1)
	k := 0
	for s.Running() {
		for count := s.Due(); count > 0; count = s.Due() {
			k, s.Passes = k+count, s.Passes+float64(count)
		}
		c := at(float64(k))
		s.checks, s.Passes = s.checks+1, s.Passes+1
		if s.Judge(&c) {
			s.kept = c
		}
	}
	return s.Finish()
}

func TestChecksAreRareAndOvershootLittle(t *testing.T) {
	for _, needed := range []float64{100, 3000, 100000} {
		s := newScript()
		r := s.solve(t, t.Context(), func(k float64) Certificate { return proven(math.Pow(1e-6, k/needed)) })
		if r.Status != Converged || r.Gap > 1.01e-6 || r.Passes > 1.1*needed+15 || s.checks > 50 {
			t.Errorf("%g iterations are needed: %d checks, %+v", needed, s.checks, r)
		}
	}
}

func TestLimitsEndASolve(t *testing.T) {
	slow := func(k float64) Certificate { return proven(1 / math.Sqrt(1+k)) }
	s := newScript()
	s.options.MaxPasses = 500
	if r := s.solve(t, t.Context(), slow); r.Status != MaxPasses || r.Passes < 500 || r.Passes > 502 {
		t.Errorf("a limit of 500 passes: %+v", r)
	}
	s = newScript()
	s.options.MaxTime = time.Millisecond
	if r := s.solve(t, t.Context(), func(k float64) Certificate { time.Sleep(time.Millisecond); return slow(k) }); r.Status != MaxTime || s.checks > 2 {
		t.Errorf("a limit of time: %d checks, %+v", s.checks, r)
	}
	s = newScript()
	ctx, cancel := context.WithCancel(t.Context())
	s.options.Progress = func(Report) { cancel() }
	if r := s.solve(t, ctx, slow); r.Status != Canceled || s.checks != 2 {
		t.Errorf("a context that ends: %d checks, %+v", s.checks, r)
	}
	if r := s.solve(t, ctx, func(float64) Certificate { return proven(0) }); r.Status != Converged || r.Iterations != 0 {
		t.Errorf("a solution under a context that has ended: %+v", r)
	}
}

func TestTheBestPointOutlivesWorseOnes(t *testing.T) {
	s, infeasible, broken := newScript(), proven(0.01), proven(0)
	infeasible.Violation, broken.Size = 1, math.NaN()
	points := []Certificate{proven(0.5), proven(0.1), proven(0.3), infeasible, broken}
	r := s.solve(t, t.Context(), func(float64) Certificate { return points[s.checks] })
	if r.Status != Diverged || r.Objective != 1.1 || s.kept != points[1] || math.Abs(r.Gap-0.1) > 1e-12 {
		t.Errorf("%+v", r)
	}
}

func TestOnlyAStandstillStalls(t *testing.T) {
	for name, c := range map[string]struct {
		at   func(k float64) Certificate
		want Status
		by   float64
	}{
		"slow": {func(k float64) Certificate { return proven(math.Pow(1+k, -0.1)) }, MaxPasses, 1.1e6},
		"plateau": {func(k float64) Certificate {
			return proven(num.Select(k < 20000, 0.1+0.01*math.Floor(math.Mod(k, 7)), 0))
		}, Converged, 30000},
		"frozen":    {func(float64) Certificate { return proven(0.1) }, Stalled, 3000},
		"precision": {func(k float64) Certificate { return proven(math.Exp(-k/10) + 1e-13*(2+math.Sin(k))) }, Stalled, 2000},
		"nearing": {func(k float64) Certificate {
			c := proven(10 - 1/(1+k))
			c.Violation = 1 / math.Sqrt(1+k)
			return c
		}, MaxPasses, 1.1e6},
	} {
		s := newScript()
		s.options.Tolerance = 1e-14
		if r := s.solve(t, t.Context(), c.at); r.Status != c.want || r.Passes > c.by {
			t.Errorf("%s: %+v", name, r)
		}
	}
}

func TestWhatMustNotConverge(t *testing.T) {
	for name, spoil := range map[string]func(c *Certificate){
		"violation":          func(c *Certificate) { c.Violation = 1e-3 },
		"unknown violation":  func(c *Certificate) { c.Violation = math.NaN() },
		"relative violation": func(c *Certificate) { c.Unmet = 1e-3 },
		"large multiplier":   func(c *Certificate) { c.Excess = 1e-3 },
		"below the bound":    func(c *Certificate) { c.Model = 1.1 },
		"no model":           func(c *Certificate) { c.Model = math.NaN() },
		"outside the domain": func(c *Certificate) { c.Objective = math.Inf(1) },
		"intercept":          func(c *Certificate) { c.Drift = 1e-3 },
		"small, not zero":    func(c *Certificate) { c.Model, c.AtZero = 0.5, 1e13 },
	} {
		s, c := newScript(), proven(0)
		spoil(&c)
		if r := s.solve(t, t.Context(), func(float64) Certificate { return c }); r.Status == Converged {
			t.Errorf("%s: %+v", name, r)
		}
	}
}

func TestARayIsUnboundedOnlyFromAFeasiblePoint(t *testing.T) {
	for violation, want := range map[float64]Status{0: Unbounded, 1: Stalled} {
		s, c := newScript(), proven(1)
		c.Violation = violation
		if r := s.solve(t, t.Context(), func(float64) Certificate { s.FoundRay(); return c }); r.Status != want {
			t.Errorf("violation %g: %+v", violation, r)
		}
	}
}

func TestBalanceClassesShrinksTheClassThatPrevails(t *testing.T) {
	slopes, work, class := []float64{-0.2, 0.2, 0.4, -0.4}, make([]float64, 6), []int32{0, 1}
	fall, ok := BalanceClasses[float64](slopes, work, 2, class, nil, 1, 10)
	if !ok || slopes[2] != 0.2 || slopes[0] != -0.2 || math.Abs(fall+0.5*math.Log(0.6)) > 1e-15 {
		t.Errorf("slopes %v, fall %g, %v", slopes, fall, ok)
	}
	slopes = []float64{-0.2, 0.2, 0, 0}
	if _, ok := BalanceClasses(slopes, work, 2, class, []float64{1, 0}, 1, 10); ok || slopes[0] != -0.2 {
		t.Errorf("with a weight of zero: slopes %v, %v", slopes, ok)
	}
}
