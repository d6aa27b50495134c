package sgdridge_test

import (
	"context"
	"fmt"
	"log"

	"gonum.org/v1/gonum/mat"

	sgdridge "github.com/proxgen/proxgen/generated/sgd_ridge"
)

// With a diagonal A and n l2 = 1, each x is a b / (a² + 1).
func Example() {
	a := mat.NewDiagDense(4, []float64{1, 2, 1, 3})
	s, err := sgdridge.NewSgdRidge(sgdridge.SgdRidgeData{A: a, B: []float64{2, 5, -4, 10}})
	if err != nil {
		log.Fatal(err)
	}
	s.Params.L2 = 0.25
	res, err := s.Solve(context.Background())
	if err != nil {
		log.Fatal(err)
	}
	fmt.Printf("%v %.1f\n", res.Status, res.X)
	// Output: converged [1.0 2.0 -2.0 3.0]
}
