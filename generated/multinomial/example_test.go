package multinomial_test

import (
	"context"
	"fmt"
	"log"
	"math"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"github.com/proxgen/proxgen/generated/multinomial"
)

// With one two-valued feature and no penalty, the fitted chances are the classes'
// frequencies among the samples that share a value.
func Example() {
	s, err := multinomial.NewMultinomial(multinomial.MultinomialData{
		A: mat.NewDense(9, 1, []float64{0, 0, 0, 0, 1, 1, 1, 1, 1}),
		B: []float64{1, 1, 2, 3, 1, 2, 3, 3, 3},
	})
	if err != nil {
		log.Fatal(err)
	}
	s.Params.L2 = 0
	s.Options.Tolerance = 1e-10
	res, err := s.Solve(context.Background())
	if err != nil {
		log.Fatal(err)
	}
	fmt.Println(res.Status)
	for _, feature := range []float64{0, 1} {
		chances := make([]float64, 3)
		for class := range chances {
			chances[class] = math.Exp(feature*res.X[class] + res.Intercept[class])
		}
		floats.Scale(1/floats.Sum(chances), chances)
		fmt.Printf("%.2f\n", chances)
	}
	// Output:
	// converged
	// [0.50 0.25 0.25]
	// [0.20 0.20 0.60]
}
