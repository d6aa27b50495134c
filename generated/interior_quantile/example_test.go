package interiorquantile_test

import (
	"context"
	"fmt"
	"log"

	"gonum.org/v1/gonum/mat"

	interiorquantile "github.com/proxgen/proxgen/generated/interior_quantile"
)

// Four of the five points lie on the line 2 t + 1, and the median pays no heed to the fifth.
func Example() {
	s, err := interiorquantile.NewInteriorQuantile(interiorquantile.InteriorQuantileData{
		A: mat.NewDense(5, 1, []float64{0, 1, 2, 3, 4}),
		B: []float64{1, 3, 50, 7, 9},
	})
	if err != nil {
		log.Fatal(err)
	}
	res, err := s.Solve(context.Background())
	if err != nil {
		log.Fatal(err)
	}
	fmt.Printf("%v %.3f %.3f\n", res.Status, res.X, res.Intercept)
	// Output: converged [2.000] [1.000]
}
