package segaridge_test

import (
	"context"
	"fmt"
	"log"

	"gonum.org/v1/gonum/mat"

	segaridge "github.com/proxgen/proxgen/generated/sega_ridge"
)

// With a diagonal A and n l2 = 1, each x is a b / (a² + 1).
func Example() {
	a := mat.NewDiagDense(4, []float64{1, 2, 1, 3})
	s, err := segaridge.NewSegaRidge(segaridge.SegaRidgeData{A: a, B: []float64{2, 5, -4, 10}})
	if err != nil {
		log.Fatal(err)
	}
	s.Params.L2, s.Options.Tolerance = 0.25, 1e-10
	res, err := s.Solve(context.Background())
	if err != nil {
		log.Fatal(err)
	}
	fmt.Printf("%v %.3f\n", res.Status, res.X)
	// Output: converged [1.000 2.000 -2.000 3.000]
}
