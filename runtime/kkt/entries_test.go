package kkt

import (
	"math"
	"slices"
	"testing"

	"github.com/proxgen/proxgen/runtime/internal/numtest"
	"github.com/proxgen/proxgen/runtime/matrix"
)

func TestEntriesLeavesOutTheZeros(t *testing.T) {
	r := numtest.Rand()
	for _, shape := range [][2]int{{1, 1}, {7, 3}, {9, 22}, {130, 101}} { // the last is counted first
		for _, density := range []float64{0, 0.1, 0.9, 1} {
			a := numtest.Dense[float64](t, r, shape[0], shape[1])
			want := numtest.Thin(r, a, density)
			if a.Row(0)[0] == 0 {
				a.Row(0)[0] = math.Copysign(0, -1)
			}
			if density == 1 && shape[0] > 1 { // without gaps between the rows it is copied whole
				a = matrix.Dense[float64]{Rows: a.Rows, Cols: a.Cols, Stride: a.Cols, Data: slices.Clone(want.Val)}
			}
			got, ok := Entries(Dense(a), math.MaxInt32)

			Entries(randomDense(r, 5, 5), math.MaxInt32) // must not share its memory
			if !ok || !slices.Equal(got.RowStart, want.RowStart) || !slices.Equal(got.Col, want.Col) || !slices.Equal(got.Val, want.Val) {
				t.Errorf("shape %v, density %g: got %v, want %v", shape, density, got, want)
			}
		}
	}
}
