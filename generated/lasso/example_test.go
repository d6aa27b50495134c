package lasso_test

import (
	"context"
	"fmt"
	"log"

	"gonum.org/v1/gonum/mat"

	"github.com/proxgen/proxgen/generated/lasso"
)

// The columns are orthogonal and b is 10 + A (3, -1, 0.2), so the lasso takes l1
// off the size of each of those coefficients.
func Example() {
	a := mat.NewDense(4, 3, []float64{
		1, 1, 1,
		1, -1, -1,
		-1, 1, -1,
		-1, -1, 1,
	})
	s, err := lasso.NewLasso(lasso.LassoData{A: a, B: []float64{12.2, 13.8, 5.8, 8.2}})
	if err != nil {
		log.Fatal(err)
	}
	s.Params.L1 = 0.5
	s.Options.Tolerance = 1e-10
	res, err := s.Solve(context.Background())
	if err != nil {
		log.Fatal(err)
	}
	fmt.Printf("%v %.3f, intercept %.3f\n", res.Status, res.X, res.Intercept)
	// Output: converged [2.500 -0.500 0.000], intercept [10.000]
}
