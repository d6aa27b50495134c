package cox_test

import (
	"context"
	"fmt"
	"log"
	"math"

	"gonum.org/v1/gonum/mat"

	"github.com/proxgen/proxgen/generated/cox"
)

// Four subjects were treated and four were not. R's coxph finds the same hazard ratio.
func Example() {
	s, err := cox.NewCox(cox.CoxData{
		A:      mat.NewDense(8, 1, []float64{1, 1, 1, 1, 0, 0, 0, 0}),
		Times:  []float64{6, 9, 13, 20, 2, 6, 7, 11},
		Events: []float64{1, 0, 1, 0, 1, 1, 1, 1},
	})
	if err != nil {
		log.Fatal(err)
	}
	s.Params.L1 = 0
	res, err := s.Solve(context.Background())
	if err != nil {
		log.Fatal(err)
	}
	fmt.Printf("%v: the hazard ratio is %.3f\n", res.Status, math.Exp(res.X[0]))
	// Output: converged: the hazard ratio is 0.176
}
