package deblur_test

import (
	"context"
	"fmt"
	"log"
	"slices"

	"gonum.org/v1/gonum/mat"

	"github.com/proxgen/proxgen/generated/deblur"
)

// y is a bar of two bright pixels, blurred by k.
func Example() {
	k := mat.NewDense(3, 3, []float64{
		0, 0.1, 0,
		0.1, 0.6, 0.1,
		0, 0.1, 0,
	})
	y := mat.NewDense(3, 4, []float64{
		0, 0.1, 0.1, 0,
		0.1, 0.7, 0.7, 0.1,
		0, 0.1, 0.1, 0,
	})
	s, err := deblur.NewDeblur(deblur.DeblurData{Y: y, K: k})
	if err != nil {
		log.Fatal(err)
	}
	s.Params.Tv = 0.001
	s.Options.Tolerance = 1e-10
	res, err := s.Solve(context.Background())
	if err != nil {
		log.Fatal(err)
	}
	fmt.Println(res.Status)
	for row := range slices.Chunk(res.X, 4) {
		fmt.Printf("%.1f\n", row)
	}
	// Output:
	// converged
	// [0.0 0.0 0.0 0.0]
	// [0.0 1.0 1.0 0.0]
	// [0.0 0.0 0.0 0.0]
}
