package contract

import (
	"math"
	"reflect"
	"slices"
	"strings"
	"testing"

	"gonum.org/v1/gonum/mat"

	"github.com/proxgen/proxgen/internal/testkit/solvertest"
	"github.com/proxgen/proxgen/runtime/matrix"
)

func wantError(t *testing.T, err error, want string) {
	t.Helper()
	if err == nil || !strings.Contains(err.Error(), want) {
		t.Errorf("got the error %v, want %q", err, want)
	}
}

func TestBadDataIsNamed(t *testing.T) {
	type data = solvertest.Data
	a, b := mat.NewDense(3, 2, []float64{1, 2, 3, 4, 5, 6}), []float64{0, 1, 1}
	sparse := func(rowStart []int, col []int32, val ...float64) data {
		return data{"A": &matrix.Sparse[float64]{Rows: 3, Cols: 2, RowStart: rowStart, Col: col, Val: val}, "b": b}
	}
	for _, c := range []struct {
		solver, want string
		data         data
	}{
		{"dense", "data A is missing", data{"b": b}},
		{"dense", "data A is missing", data{"A": (*mat.Dense)(nil), "b": b}},
		{"dense", "data A is empty", data{"A": &mat.Dense{}, "b": b}},
		{"dense", "data b is empty", data{"A": a}},
		{"dense", "data b has 2 elements, but n is 3, as in A", data{"A": a, "b": b[:2]}},
		{"dense", "data A has NaN at row 2, column 1", data{"A": mat.NewDense(3, 2, []float64{1, 2, 3, 4, 5, math.NaN()}), "b": b}},
		{"dense", "data b has +Inf at element 1", data{"A": a, "b": []float64{0, math.Inf(1), 1}}},
		{"dense", "data b must hold two classes, but has a third, 7, at element 2", data{"A": a, "b": []float64{0, 1, 7}}},
		{"dense", "every label is 1", data{"A": a, "b": []float64{1, 1, 1}}},
		{"single", "data A has the shape [3 2], but holds 5 elements", data{"A": matrix.Array[float32]{Shape: []int{3, 2}, Data: make([]float32, 5)}, "b": b}},
		{"single", "data A has 1 axes", data{"A": matrix.Array[float32]{Shape: []int{6}, Data: make([]float32, 6)}, "b": b}},
		{"sparse", "data A is missing", data{"b": b}},
		{"sparse", "data A: RowStart has 2 entries", sparse([]int{0, 1}, []int32{0}, 1)},
		{"sparse", "data A: row 0 runs from entry 0 to 9", sparse([]int{0, 9, 1, 1}, []int32{0}, 1)},
		{"sparse", "data A: row 1 has the column 2, outside 0 to 1", sparse([]int{0, 0, 1, 1}, []int32{2}, 1)},
		{"sparse", "data A: row 0 has the column -1", sparse([]int{0, 1, 1, 1}, []int32{-1}, 1)},
		{"sparse", "data A: row 0 has the column 1 after 1", sparse([]int{0, 2, 2, 2}, []int32{1, 1}, 1, 1)},
		{"sparse", "data A: its Col has 1 entries, but Val has 2", sparse([]int{0, 2, 2, 2}, []int32{1}, 1, 1)},
		{"sparse", "data A: NaN at row 2, column 1", sparse([]int{0, 0, 0, 1}, []int32{1}, math.NaN())},
		{"lists", "data lists: ", data{"y": a, "lists": matrix.Groups{{0, 6}}}},
		{"disjoint", "data lists has groups that overlap", data{"y": a, "lists": matrix.Groups{{0, 1}, {1, 2}}}},
	} {
		_, err := solvertest.TryNew(c.solver, c.data)
		wantError(t, err, c.want)
	}
}

func TestBadParamsOptionsAndStartsAreNamedAndCanBeMended(t *testing.T) {
	data := classification(1, 30, 5)
	want := solvertest.New(t, "full", data).Converge(t)
	s := solvertest.New(t, "full", data)
	for _, bad := range []float64{-1, math.NaN(), math.Inf(1)} {
		s.Set("l1", bad)
		_, err := s.TrySolve(t.Context())
		wantError(t, err, "param l1 is")
		wantError(t, s.Step(), "param l1 is")
	}
	s.Set("l1", 0.02)
	s.Options.Tolerance = 0
	_, err := s.TrySolve(t.Context())
	wantError(t, err, "option Tolerance")
	s.Options.Tolerance = 1e-6
	wantError(t, s.Start(make([]float64, 4)), "the start has 4 elements, but x has 5")
	wantError(t, s.Start(make([]float64, 5), 1, 2), "the start has 2 intercepts")
	wantError(t, s.Start(make([]float64, 5), math.NaN()), "NaN at intercept 0")
	solvertest.Near(t, "x", s.Converge(t).X, want.X, 0)

	_, err = solvertest.New(t, "stepped", data).TrySolve(t.Context())
	wantError(t, err, "the step is 100, but must be below")
}

func TestARefusedUpdateKeepsTheOldData(t *testing.T) {
	data := classification(1, 30, 5)
	s := solvertest.New(t, "full", data)
	want := s.Converge(t)
	wantError(t, s.Update(classification(2, 31, 5)), "data A has 31 rows, but n is 30")
	other := classification(2, 30, 5)
	other["b"].([]float64)[7] = 3
	wantError(t, s.Update(other), "has a third")
	solvertest.Promised(t, s.Converge(t), want.Objective, 1e-6)

	data["b"].([]float64)[0] = math.NaN() // the old data is now bad too
	wantError(t, s.Update(data), "NaN")
	wantError(t, s.Step(), "NaN")
}

func TestGonumMatricesAreBorrowedAndNeverWritten(t *testing.T) {
	data := classification(1, 30, 8)
	wide := data["A"].(*mat.Dense)
	view, labels := wide.Slice(0, 30, 1, 6).(*mat.Dense), slices.Clone(data["b"].([]float64))
	before := mat.DenseCopyOf(wide)
	s := solvertest.New(t, "dense", solvertest.Data{"A": view, "b": data["b"]})
	got := s.Converge(t)
	if !mat.Equal(wide, before) || !slices.Equal(labels, data["b"].([]float64)) {
		t.Error("the data was written")
	}
	transposed := solvertest.Data{"A": mat.DenseCopyOf(view.T()).T(), "b": labels}
	solvertest.Near(t, "x", solvertest.New(t, "dense", transposed).Converge(t).X, got.X, 1e-12)
	if held := s.Generated().Elem().FieldByName("a").FieldByName("Data").Index(0).Addr().Pointer(); held != reflect.ValueOf(view.RawMatrix().Data).Pointer() {
		t.Error("the view was copied")
	}
}

// Each coordinate minimises (x - a)² + (x - offset)² / 2 + |x| / 2 within its bounds.
func TestAwkwardNamesGiveAWorkingSolver(t *testing.T) {
	s := solvertest.New(t, "names", solvertest.Data{
		"type": mat.NewDense(3, 3, []float64{1, 0, 0, 0, 1, 0, 0, 0, 1}), "a": []float64{-2, 5, -3},
		"A": []float64{math.Inf(-1), -1, -1}, "x": []float64{1, 0, 0}, "input": []float64{1}, "monitor": []float64{1},
	})
	s.Options.Tolerance = 1e-12
	solvertest.Near(t, "x", s.Converge(t).X, []float64{-2.5 / 3, 0.25, -1}, 1e-5) // the root of twice the gap over the curvature is 4e-6
}
