package path_test

import (
	"context"
	"errors"
	"math"
	"slices"
	"testing"

	"github.com/google/go-cmp/cmp"
	"github.com/google/go-cmp/cmp/cmpopts"

	"github.com/proxgen/proxgen/runtime/matrix"
	"github.com/proxgen/proxgen/runtime/path"
	"github.com/proxgen/proxgen/runtime/solver"
)

// shrinker solves the lasso of an identity matrix and, like a generated solver, reuses its x.
type shrinker struct {
	b, x   []float64
	l1     float64
	solved func()
}

func (s *shrinker) Solve(ctx context.Context) (solver.Result[float64], error) {
	if s.l1 < 0 {
		return solver.Result[float64]{}, errors.New("negative weight")
	}
	s.x = s.x[:0]
	for _, b := range s.b {
		s.x = append(s.x, math.Copysign(max(math.Abs(b)-s.l1, 0), b))
	}
	r := solver.Result[float64]{X: s.x, Report: solver.Report{Status: solver.Converged}}
	if ctx.Err() != nil {
		r.Status = solver.Canceled
	}
	if s.solved != nil {
		s.solved()
	}
	return r, nil
}

func same[T any](t *testing.T, got, want T) {
	t.Helper()
	if diff := cmp.Diff(want, got, cmpopts.EquateApprox(1e-12, 0)); diff != "" {
		t.Error(diff)
	}
}

func TestSweepKeepsEachSolution(t *testing.T) {
	s := &shrinker{b: []float64{1, -3, 2}}
	points, err := path.Sweep(t.Context(), s, &s.l1, []float64{3, 1.5, 0, -1})
	if err == nil || err.Error() != "at the value -1: negative weight" {
		t.Errorf("got the error %v", err)
	}
	var got [][]float64
	for _, p := range points {
		got = append(got, append(p.X(), p.Value))
	}
	same(t, got, [][]float64{{0, 0, 0, 3}, {0, -1.5, 0.5, 1.5}, {1, -3, 2, 0}})
	same(t, points[1].Index, []int{1, 2})
}

func TestSweepEndsWithTheCanceledPoint(t *testing.T) {
	ctx, cancel := context.WithCancel(t.Context())
	s := &shrinker{b: []float64{1}, solved: cancel}
	points, err := path.Sweep(ctx, s, &s.l1, []float64{3, 2, 1})
	if err != nil || len(points) != 2 || points[1].Status != solver.Canceled {
		t.Errorf("got %v and %v", points, err)
	}
}

func TestGrid(t *testing.T) {
	same(t, path.Grid(8, 0.5, 5), []float64{8, 4, 2, 1, 0.5})
	same(t, path.Grid(1, 100, 3), []float64{1, 10, 100})
	same(t, path.Grid(3, 1, 1), []float64{3})
}

func TestThreshold(t *testing.T) {
	for _, start := range []float64{0, 1e-7, 2.9, 3, 1e9} {
		s := &shrinker{b: []float64{1, -3, 2}, l1: start}
		if got, err := path.Threshold(t.Context(), s, &s.l1); err != nil || got < 3 || got > 3.03 {
			t.Errorf("from %g: got %g and %v, want 3", start, got, err)
		}
	}
	for _, b := range []float64{0, 1e300} {
		s := &shrinker{b: []float64{b}}
		if _, err := path.Threshold(t.Context(), s, &s.l1); !errors.Is(err, path.ErrNoThreshold) {
			t.Errorf("for %g: got %v", b, err)
		}
	}
}

func TestFoldsHoldOutEachSampleOnceAndSpreadTheClasses(t *testing.T) {
	const n, k = 23, 4
	classes := make([]float64, n)
	classes[3], classes[4], classes[11], classes[20] = 1, 1, 1, 1
	for seed := range uint64(20) {
		folds, err := path.Folds(n, k, seed, classes)
		if err != nil {
			t.Fatal(err)
		}
		heldOut := make([]int, n)
		for _, f := range folds {
			rare := 0.0
			for _, i := range f.Test {
				heldOut[i]++
				rare += classes[i]
			}
			all := slices.Compact(slices.Sorted(slices.Values(slices.Concat(f.Train, f.Test))))
			if rare != 1 || len(f.Test) < n/k || len(f.Test) > n/k+1 || len(all) != n || len(f.Train)+len(f.Test) != n {
				t.Fatalf("seed %d: bad fold %v", seed, f)
			}
		}
		same(t, heldOut, slices.Repeat([]int{1}, n))
	}
	a, _ := path.Folds(n, k, 1, nil)
	b, _ := path.Folds(n, k, 2, nil)
	again, _ := path.Folds(n, k, 1, nil)
	if cmp.Equal(a, b) || !cmp.Equal(a, again) {
		t.Error("the folds do not follow the seed")
	}
	for _, k := range []int{1, n + 1} {
		if _, err := path.Folds(n, k, 0, nil); err == nil {
			t.Errorf("%d folds were accepted", k)
		}
	}
}

func TestCrossValidateChoosesWithinOneStandardError(t *testing.T) {
	folds := []path.Fold{{Test: []int{0}}, {Test: []int{1}}, {Test: []int{2}}}
	scores := [][]float64{{9, 3.5, 2, 4, math.NaN()}, {9, 3.5, 3, 4, 0}, {9, 3.5, 4, 4, 0}}
	score := func(f path.Fold) ([]float64, error) { return scores[f.Test[0]], nil }
	v, err := path.CrossValidate([]float64{8, 4, 2, 1, 0.5}, folds, score)
	if err != nil {
		t.Fatal(err)
	}
	same(t, v.Mean[:4], []float64{9, 3.5, 3, 4})
	same(t, v.StandardError[2], 1/math.Sqrt(3))
	same(t, [2]int{v.Best, v.OneStandardError}, [2]int{2, 1})

	if v, err = path.CrossValidate([]float64{1, 2, 4, 8, 16}, folds, score); err != nil || v.OneStandardError != 2 {
		t.Errorf("with rising values: got %v and %v", v, err)
	}
}

func TestRows(t *testing.T) {
	same(t, path.Rows([]float32{1, 2, 3, 4, 5, 6}, 2, []int{0, 2}), []float32{1, 2, 5, 6})
	a := &matrix.Sparse[float64]{Rows: 3, Cols: 4, RowStart: []int{0, 1, 1, 3}, Col: []int32{2, 0, 3}, Val: []float64{7, 8, 9}}
	same(t, path.SparseRows(a, []int{1, 2}), &matrix.Sparse[float64]{Rows: 2, Cols: 4, RowStart: []int{0, 0, 2}, Col: []int32{0, 3}, Val: []float64{8, 9}})
}
