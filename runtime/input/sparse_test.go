package input

import (
	"math"
	"math/rand/v2"
	"testing"

	"github.com/proxgen/proxgen/runtime/matrix"
)

func TestTheQuickLookAtAPatternAgreesWithTheSlowOne(t *testing.T) {
	r, sound := rand.New(rand.NewPCG(1, 1)), 0
	odd := []int32{-1, 0, 2, 5, 6, math.MinInt32, math.MaxInt32}
	const trials = 20000
	for range trials {
		a := &matrix.Sparse[float64]{Rows: 1 + r.IntN(4), Cols: 6, RowStart: []int{0}}
		for range a.Rows {
			for j := r.Int32N(9); j < 6; j += 1 + r.Int32N(3) {
				a.Col = append(a.Col, j)
			}
			a.RowStart = append(a.RowStart, len(a.Col))
		}
		a.Val = make([]float64, len(a.Col))
		if len(a.Col) > 0 && r.IntN(2) == 0 {
			a.Col[r.IntN(len(a.Col))] = odd[r.IntN(len(odd))]
		}
		if a.Rows > 1 && r.IntN(4) == 0 {
			a.RowStart[1+r.IntN(a.Rows-1)] += r.IntN(5) - 2
		}
		fault := firstFault(a)
		if patternIsSound(a) != (fault == nil) {
			t.Fatalf("%+v has the fault %v", a, fault)
		}
		if fault == nil {
			sound++
		}
	}
	if sound < trials/4 || sound > 3*trials/4 {
		t.Errorf("%d of %d patterns were sound", sound, trials)
	}
}
