package sparsegrouplasso_test

import (
	"context"
	"fmt"
	"log"

	"gonum.org/v1/gonum/mat"

	sparsegrouplasso "github.com/proxgen/proxgen/generated/sparse_group_lasso"
	"github.com/proxgen/proxgen/runtime/matrix"
)

// Least squares alone gives (4, 5, 1.5, 0.5). The l1 term takes 1 off each element,
// which leaves groups of length 5 and 0.5, and the group term takes 1 off each length.
func Example() {
	s, err := sparsegrouplasso.NewSparseGroupLasso(sparsegrouplasso.SparseGroupLassoData{
		A:       mat.NewDiagDense(4, []float64{2, 2, 2, 2}),
		B:       []float64{8, 10, 3, 1},
		Members: matrix.Groups{{0, 1}, {2, 3}},
	})
	if err != nil {
		log.Fatal(err)
	}
	s.Params.L1, s.Params.Group = 1, 1
	s.Options.Tolerance = 1e-10
	res, err := s.Solve(context.Background())
	if err != nil {
		log.Fatal(err)
	}
	fmt.Printf("%v %.3f\n", res.Status, res.X)
	// Output: converged [2.400 3.200 0.000 0.000]
}
