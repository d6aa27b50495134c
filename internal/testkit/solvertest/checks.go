package solvertest

import (
	"math"
	"slices"
	"testing"

	"github.com/proxgen/proxgen/runtime/solver"
)

// Near fails the test unless got is within tolerance of want, relative to want's largest element or 1.
func Near(t testing.TB, what string, got, want []float64, tolerance float64) {
	t.Helper()
	if len(got) != len(want) {
		t.Fatalf("%s has %d elements, want %d", what, len(got), len(want))
	}
	scale := 1.0
	for _, v := range want {
		scale = max(scale, math.Abs(v))
	}
	for i := range want {
		if !(math.Abs(got[i]-want[i]) <= tolerance*scale) {
			t.Fatalf("%s[%d] = %.15g, want %.15g", what, i, got[i], want[i])
		}
	}
}

// Promised fails the test unless r converged, to within ten times tolerance of the optimum.
func Promised(t testing.TB, r solver.Result[float64], optimum, tolerance float64) {
	t.Helper()
	if r.Status != solver.Converged || !(math.Abs(r.Objective-optimum) <= 10*tolerance*math.Abs(optimum)) || !(r.Violation <= 10*tolerance) {
		t.Fatalf("%s: %+v, but the optimum is %.12g", r.Method, r.Report, optimum)
	}
}

// NoAllocations fails the test if Solve or Step allocates, from a cold start.
func (s *Solver) NoAllocations(t testing.TB) {
	t.Helper()
	ctx, limit := t.Context(), s.Options.MaxPasses
	defer func() { s.Options.MaxPasses = limit }()
	s.Options.MaxPasses = 60
	var failure error
	count := testing.AllocsPerRun(3, func() {
		s.Reset()
		if failure = s.Step(); failure == nil {
			_, failure = s.SolveInPlace(ctx)
		}
	})
	if count != 0 || failure != nil {
		t.Fatalf("Step and Solve made %v allocations, with the error %v", count, failure)
	}
}

// Resumes fails the test unless a solve that is saved at its second check, and
// loaded into a new solver, ends exactly as the unbroken one does.
func Resumes(t testing.TB, fresh func() *Solver) {
	t.Helper()
	whole, saved, checks := fresh(), &snapshot{}, 0
	whole.Options.Progress = func(r solver.Report) {
		if checks++; checks <= 2 && r.Status == solver.Unsolved {
			saved = &snapshot{}
			if err := whole.State(saved); err != nil {
				t.Error(err)
			}
		}
	}
	want := whole.Solve(t)
	if len(saved.restore) == 0 {
		t.Fatal("the solve ended at its first check, so nothing was saved")
	}
	resumed := fresh()
	saved.loading = true
	if err := resumed.State(saved); err != nil {
		t.Fatal(err)
	}
	got := resumed.Solve(t)
	if !slices.Equal(got.X, want.X) || got.Iterations != want.Iterations || got.Status != want.Status {
		t.Fatalf("resumed: %+v; unbroken: %+v", got.Report, want.Report)
	}
}

// snapshot holds a solver's state in memory.
type snapshot struct {
	loading bool
	restore []any
}

func visit[T any](s *snapshot, v []T) {
	if !s.loading {
		s.restore = append(s.restore, slices.Clone(v))
		return
	}
	copy(v, s.restore[0].([]T))
	s.restore = s.restore[1:]
}

func visitOne[T any](s *snapshot, v *T) {
	one := []T{*v}
	visit(s, one)
	*v = one[0]
}

func (s *snapshot) Float64s(_ string, v []float64) { visit(s, v) }
func (s *snapshot) Float32s(_ string, v []float32) { visit(s, v) }
func (s *snapshot) Ints(_ string, v []int)         { visit(s, v) }
func (s *snapshot) Int32s(_ string, v []int32)     { visit(s, v) }
func (s *snapshot) Bools(_ string, v []bool)       { visit(s, v) }
func (s *snapshot) Float(_ string, v *float64)     { visitOne(s, v) }
func (s *snapshot) Int(_ string, v *int)           { visitOne(s, v) }
func (s *snapshot) Uint64(_ string, v *uint64)     { visitOne(s, v) }
func (s *snapshot) Bool(_ string, v *bool)         { visitOne(s, v) }
