package factor

import (
	"math"
	"testing"
)

func TestFloorsFollowTheirRowsAndSigns(t *testing.T) {
	a, err := Analyze(3, []int{0, 1, 2, 3}, []int32{0, 1, 2})
	if err != nil {
		t.Fatal(err)
	}
	f, x := NewSparseLDL(a, nil), []float64{1, 1, 1}
	raised, ok := f.FactorFloored([]float64{4, 1e-9, -1e-9}, []int8{1, 1, -1}, []float64{1, 0.5, 0.25})
	f.Solve(x)
	if !ok || raised != 2 || math.Abs(x[0]-0.25)+math.Abs(x[1]-2)+math.Abs(x[2]+4) > 1e-15 {
		t.Errorf("raised %d pivots, ok %v, and solved to %v", raised, ok, x)
	}
}
