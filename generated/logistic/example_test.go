package logistic_test

import (
	"context"
	"fmt"
	"log"

	"gonum.org/v1/gonum/mat"

	"github.com/proxgen/proxgen/generated/logistic"
)

// The first feature splits the samples into halves, of which 75% and 50% are positive.
// The penalty moves each fitted chance by l1, to 70% and 55%, whose log-odds are
// 0.524 + 0.323 and 0.524 - 0.323. The second feature says nothing.
func Example() {
	a := mat.NewDense(8, 2, []float64{
		1, 1, 1, -1, 1, 0, 1, 0,
		-1, 1, -1, -1, -1, 0, -1, 0,
	})
	s, err := logistic.NewLogistic(logistic.LogisticData{A: a, B: []float64{1, 1, 1, 0, 1, 1, 0, 0}})
	if err != nil {
		log.Fatal(err)
	}
	s.Params.L1, s.Params.L2 = 0.05, 0
	s.Options.Tolerance = 1e-10
	res, err := s.Solve(context.Background())
	if err != nil {
		log.Fatal(err)
	}
	fmt.Printf("%v %.3f, intercept %.3f\n", res.Status, res.X, res.Intercept)
	// Output: converged [0.323 0.000], intercept [0.524]
}
