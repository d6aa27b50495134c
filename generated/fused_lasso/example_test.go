package fusedlasso_test

import (
	"context"
	"fmt"
	"log"

	"gonum.org/v1/gonum/mat"

	fusedlasso "github.com/proxgen/proxgen/generated/fused_lasso"
)

// With A = I, the penalty merges each pair into its mean, and moves the two
// means towards each other by n l1 / 2 = 0.5 each.
func Example() {
	a := mat.NewDiagDense(4, []float64{1, 1, 1, 1})
	s, err := fusedlasso.NewFusedLasso(fusedlasso.FusedLassoData{A: a, B: []float64{0.9, 1.1, 5.1, 4.9}})
	if err != nil {
		log.Fatal(err)
	}
	s.Params.L1, s.Params.L2 = 0.25, 0
	res, err := s.Solve(context.Background())
	if err != nil {
		log.Fatal(err)
	}
	fmt.Printf("%v %.3f\n", res.Status, res.X)
	// Output: converged [1.500 1.500 4.500 4.500]
}
