package adaptivepoisson_test

import (
	"context"
	"fmt"
	"log"

	"gonum.org/v1/gonum/mat"

	adaptivepoisson "github.com/proxgen/proxgen/generated/adaptive_poisson"
)

// With A = I, the penalty moves the two rates towards each other by n l1 = 1 each: x is
// the logarithm of 2 and of 8.
func Example() {
	a := mat.NewDiagDense(2, []float64{1, 1})
	s, err := adaptivepoisson.NewAdaptivePoisson(adaptivepoisson.AdaptivePoissonData{A: a, B: []float64{1, 9}})
	if err != nil {
		log.Fatal(err)
	}
	s.Params.L1, s.Options.Tolerance = 0.5, 1e-10
	res, err := s.Solve(context.Background())
	if err != nil {
		log.Fatal(err)
	}
	fmt.Printf("%v %.3f\n", res.Status, res.X)
	// Output: converged [0.693 2.079]
}
