package newtonpoisson_test

import (
	"context"
	"fmt"
	"log"
	"math"

	"gonum.org/v1/gonum/mat"

	newtonpoisson "github.com/proxgen/proxgen/generated/newton_poisson"
)

// The counts double every ten years. The column is left as it comes, far from centred.
func Example() {
	years := mat.NewDense(4, 1, []float64{1990, 2000, 2010, 2020})
	s, err := newtonpoisson.NewPoisson(newtonpoisson.PoissonData{A: years, B: []float64{5, 10, 20, 40}})
	if err != nil {
		log.Fatal(err)
	}
	s.Params.L2 = 0
	res, err := s.Solve(context.Background())
	if err != nil {
		log.Fatal(err)
	}
	fmt.Printf("%v: doubling in %.2f years, and %.1f in 2030\n", res.Status, math.Ln2/res.X[0], math.Exp(res.Intercept[0]+2030*res.X[0]))
	// Output: converged: doubling in 10.00 years, and 80.0 in 2030
}
