package overlappinggroups_test

import (
	"context"
	"fmt"
	"log"

	overlappinggroups "github.com/proxgen/proxgen/generated/overlapping_groups"
	"github.com/proxgen/proxgen/runtime/matrix"
)

// Two samples have column 0, and two have column 9, which both groups hold. The
// second pair pulls no harder than the second group resists, so x[9] is 0. That
// leaves 1 / (2 (1 + exp(x[0]))) = 0.1, so x[0] = log 4.
func Example() {
	a := &matrix.Sparse[float64]{
		Rows: 4, Cols: 18,
		RowStart: []int{0, 1, 2, 3, 4}, Col: []int32{0, 0, 9, 9}, Val: []float64{1, -1, 0.2, -0.2},
	}
	s, err := overlappinggroups.NewOverlappingGroups(overlappinggroups.OverlappingGroupsData{A: a, B: []float64{1, 0, 1, 0}})
	if err != nil {
		log.Fatal(err)
	}
	s.Params.Groups, s.Params.L2 = 0.1, 0
	res, err := s.Solve(context.Background())
	if err != nil {
		log.Fatal(err)
	}
	fmt.Printf("%v %.3f %v\n", res.Status, res.X[0], res.X[9])
	// Output: converged 1.386 0
}
