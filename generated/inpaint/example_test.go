package inpaint_test

import (
	"context"
	"fmt"
	"log"

	"gonum.org/v1/gonum/mat"

	"github.com/proxgen/proxgen/generated/inpaint"
)

// Each hole takes the value of its two neighbours. The step between the halves
// pulls each of them in by tv over its two known pixels.
func Example() {
	s, err := inpaint.NewInpaint(inpaint.InpaintData{
		Y:    mat.NewDense(1, 6, []float64{0.2, 0, 0.2, 0.8, 0, 0.8}),
		Seen: mat.NewDense(1, 6, []float64{1, 0, 1, 1, 0, 1}),
	})
	if err != nil {
		log.Fatal(err)
	}
	s.Params.Tv = 0.1
	res, err := s.Solve(context.Background())
	if err != nil {
		log.Fatal(err)
	}
	fmt.Printf("%v %.2f\n", res.Status, res.X)
	// Output: converged [0.25 0.25 0.25 0.75 0.75 0.75]
}
