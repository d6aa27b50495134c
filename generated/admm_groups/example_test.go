package admmgroups_test

import (
	"context"
	"fmt"
	"log"

	"gonum.org/v1/gonum/mat"

	admmgroups "github.com/proxgen/proxgen/generated/admm_groups"
)

// With A = I, the positive part of each pair of b is shortened by 1: (3, 4) from
// 5 to 4, and (0.5, 0) to nothing.
func Example() {
	s, err := admmgroups.NewAdmmGroups(admmgroups.AdmmGroupsData{
		A: mat.NewDense(4, 4, []float64{1, 0, 0, 0, 0, 1, 0, 0, 0, 0, 1, 0, 0, 0, 0, 1}),
		B: []float64{3, 4, 0.5, -2},
	})
	if err != nil {
		log.Fatal(err)
	}
	s.Options.Tolerance = 1e-10
	res, err := s.Solve(context.Background())
	if err != nil {
		log.Fatal(err)
	}
	fmt.Printf("%v %.3f\n", res.Status, res.X)
	// Output: converged [2.400 3.200 0.000 0.000]
}
