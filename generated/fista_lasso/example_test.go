package fistalasso_test

import (
	"context"
	"fmt"
	"log"

	"gonum.org/v1/gonum/mat"

	fistalasso "github.com/proxgen/proxgen/generated/fista_lasso"
)

// With a diagonal A, each x is (a b - n l1) / a², or 0 if that is negative.
func Example() {
	a := mat.NewDiagDense(3, []float64{1, 2, 1})
	s, err := fistalasso.NewFistaLasso(fistalasso.FistaLassoData{A: a, B: []float64{4, 3.5, 1}})
	if err != nil {
		log.Fatal(err)
	}
	s.Params.L1, s.Options.Tolerance = 1, 1e-10
	res, err := s.Solve(context.Background())
	if err != nil {
		log.Fatal(err)
	}
	fmt.Printf("%v %.3f\n", res.Status, res.X)
	// Output: converged [1.000 1.000 0.000]
}
