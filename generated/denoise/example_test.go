package denoise_test

import (
	"context"
	"fmt"
	"log"

	"gonum.org/v1/gonum/mat"

	"github.com/proxgen/proxgen/generated/denoise"
)

// Each half of the image becomes flat at its mean, and moves towards the other by
// tv times the length of the edge over its area: 0.2 * 2 / 4.
func Example() {
	y := mat.NewDense(2, 4, []float64{
		0.02, -0.02, 1.03, 0.97,
		0.02, -0.02, 1.03, 0.97,
	})
	s, err := denoise.NewDenoise(denoise.DenoiseData{Y: y})
	if err != nil {
		log.Fatal(err)
	}
	s.Params.Tv = 0.2
	s.Options.Tolerance = 1e-10
	res, err := s.Solve(context.Background())
	if err != nil {
		log.Fatal(err)
	}
	fmt.Printf("%v\n%.2f\n%.2f\n", res.Status, res.X[:4], res.X[4:])
	// Output:
	// converged
	// [0.10 0.10 0.90 0.90]
	// [0.10 0.10 0.90 0.90]
}
