package acceleratedlogistic_test

import (
	"context"
	"fmt"
	"log"

	"gonum.org/v1/gonum/mat"

	logistic "github.com/proxgen/proxgen/generated/accelerated_logistic"
)

// The odds are 1:3 without the feature and 3:1 with it, so the intercept is
// -log 3 and the coefficient is log 9.
func Example() {
	s, err := logistic.NewAcceleratedLogistic(logistic.AcceleratedLogisticData{
		A: mat.NewDense(8, 1, []float64{0, 0, 0, 0, 1, 1, 1, 1}),
		B: []float64{0, 0, 0, 1, 0, 1, 1, 1},
	})
	if err != nil {
		log.Fatal(err)
	}
	s.Params.L2, s.Options.Tolerance = 0, 1e-10
	res, err := s.Solve(context.Background())
	if err != nil {
		log.Fatal(err)
	}
	fmt.Printf("%v %.3f %.3f, accelerated: %v\n", res.Status, res.X, res.Intercept, res.Accepted > 0)
	// Output: converged [2.197] [-1.099], accelerated: true
}
