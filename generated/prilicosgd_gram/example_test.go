package prilicosgdgram_test

import (
	"context"
	"fmt"
	"log"

	"gonum.org/v1/gonum/mat"

	prilicosgdgram "github.com/proxgen/proxgen/generated/prilicosgd_gram"
)

// The Laplacian of a path, with c = 0, makes all elements agree: on the mean of b.
func Example() {
	a, laplacian := mat.NewDiagDense(3, []float64{1, 1, 1}), mat.NewDense(3, 3, []float64{1, -1, 0, -1, 2, -1, 0, -1, 1})
	s, err := prilicosgdgram.NewPrilicosgdGram(prilicosgdgram.PrilicosgdGramData{A: a, B: []float64{1, 2, 6}, W: laplacian, C: make([]float64, 3)})
	if err != nil {
		log.Fatal(err)
	}
	s.Options.Tolerance = 1e-10
	res, err := s.Solve(context.Background())
	if err != nil {
		log.Fatal(err)
	}
	fmt.Printf("%v %.3f\n", res.Status, res.X)
	// Output: converged [3.000 3.000 3.000]
}
