package custom_test

import (
	"context"
	"fmt"
	"log"

	"gonum.org/v1/gonum/mat"

	"github.com/proxgen/proxgen/generated/custom"
)

// With a constant feature, x is the 0.8 expectile of b: 0.8 (10 - x) = 0.2 (3x - 6).
func Example() {
	s, err := custom.NewCustom(custom.CustomData{
		A: mat.NewDense(4, 1, []float64{1, 1, 1, 1}),
		B: []float64{1, 2, 3, 10},
	})
	if err != nil {
		log.Fatal(err)
	}
	s.Params.L1 = 0
	s.Options.Tolerance = 1e-10
	res, err := s.Solve(context.Background())
	if err != nil {
		log.Fatal(err)
	}
	fmt.Printf("%v %.3f\n", res.Status, res.X)
	// Output: converged [6.571]
}
