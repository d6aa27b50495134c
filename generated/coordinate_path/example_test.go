package coordinatepath_test

import (
	"context"
	"fmt"
	"log"

	"gonum.org/v1/gonum/mat"

	coordinatepath "github.com/proxgen/proxgen/generated/coordinate_path"
)

// The columns are orthogonal and b is 10 + A (3, -1, 0.2), so each coefficient
// loses l1 of its size and is then divided by 1 + l2.
func Example() {
	a := mat.NewDense(4, 3, []float64{
		1, 1, 1,
		1, -1, -1,
		-1, 1, -1,
		-1, -1, 1,
	})
	s, err := coordinatepath.NewElasticNet(coordinatepath.ElasticNetData{A: a, B: []float64{12.2, 13.8, 5.8, 8.2}})
	if err != nil {
		log.Fatal(err)
	}
	s.Params.L2 = 1
	for _, l1 := range []float64{2, 0.5, 0.1} {
		s.Params.L1 = l1
		res, err := s.Solve(context.Background())
		if err != nil {
			log.Fatal(err)
		}
		fmt.Printf("l1 = %.1f: %v %.2f\n", l1, res.Status, res.X)
	}
	// Output:
	// l1 = 2.0: converged [0.50 0.00 0.00]
	// l1 = 0.5: converged [1.25 -0.25 0.00]
	// l1 = 0.1: converged [1.45 -0.45 0.05]
}
