package scaling

import (
	"math"
	"testing"

	"gonum.org/v1/gonum/floats"

	"github.com/proxgen/proxgen/runtime/groups"
	"github.com/proxgen/proxgen/runtime/matrix"
)

func near(t *testing.T, what string, got []float64, want ...float64) {
	t.Helper()
	if !floats.EqualApprox(got, want, 1e-12) {
		t.Errorf("%s = %v, want %v", what, got, want)
	}
}

// forms returns a matrix with an ordinary, a constant and an empty column.
func forms() []Matrix[float64] {
	return []Matrix[float64]{
		Dense(&matrix.Dense[float64]{Rows: 3, Cols: 3, Stride: 3, Data: []float64{0, 2, 0, 3, 2, 0, 6, 2, 0}}),
		Sparse(&matrix.Sparse[float64]{Rows: 3, Cols: 3, RowStart: []int{0, 1, 3, 5}, Col: []int32{1, 0, 1, 0, 1}, Val: []float64{2, 3, 2, 6, 2}}),
	}
}

func TestScalesOfCentredColumnsAndRows(t *testing.T) {
	for _, a := range forms() {
		centre, v, weights := make([]float64, 3), make([]float64, 3), []float64{2, 0, 1}
		Means(centre, a, weights)
		near(t, "means", centre, 2, 2, 0)
		ColumnSquares(v, a, centre, weights)
		near(t, "squares", v, 24, 12, 12)
		ColumnPeaks(v, a, centre)
		near(t, "peaks", v, 16, 4, 4)
		RowSquares(v, a, centre, []float64{2, 1, 1})
		near(t, "rows", v, 2, 0.5, 8)
		Diagonal(v, a)
		near(t, "diagonal", v, 2, 2, 2)
	}
}

func TestEquilibrateUndoesTheScalesOfRows(t *testing.T) {
	a := Dense(&matrix.Dense[float64]{Rows: 2, Cols: 2, Stride: 2, Data: []float64{1, 100, -3, 300}})
	weights, squares := make([]float64, 2), make([]float64, 2)
	Equilibrate(weights, squares, make([]float64, 2), a, false)
	near(t, "weights", weights, 1.8, 0.2)
	near(t, "squares", squares, 3.6, 36000)
}

func TestLevelMakesGroupsEven(t *testing.T) {
	scales := []float64{1, 5, 4, 2, 3}
	Level(scales, groups.Windows(5, 2, 0))
	near(t, "scales", scales, 5, 5, 4, 4, 3)
}

func TestEpochsEndOnProgressOrGrow(t *testing.T) {
	var e Epochs
	length := func(residual func(age int) float64) int {
		for {
			due := e.Tick()
			if age := e.Age; due && e.Over(residual(age)) {
				return age
			}
		}
	}
	e.Reset(8)
	total := 0
	for range 12 {
		total += length(func(int) float64 { return 1 })
	}
	if total < 500 {
		t.Errorf("12 epochs without progress took only %d iterations", total)
	}
	if got := length(func(age int) float64 { return 1 / float64(age) }); got != 8 {
		t.Errorf("an epoch with progress took %d iterations, want 8", got)
	}
}

func TestBalanceGoesHalfWayAndStaysFinite(t *testing.T) {
	var e Epochs
	near(t, "tau", []float64{
		e.Balance(1, 1, 16, 0), e.Balance(1, 0, 1, 0), e.Balance(1, 1, 0, 0), e.Balance(1, 1, 0, 0.5), e.Balance(1, 0, 0, math.NaN()),
	}, 2, 10, 0.1, 0.5, 1)
	near(t, "nu", []float64{Raise(1, 2), Raise(1, math.Inf(1)), Raise(1, math.NaN())}, 2.5, 10, 10)
}
