package licosgdbudget_test

import (
	"context"
	"fmt"
	"log"

	"gonum.org/v1/gonum/mat"

	licosgdbudget "github.com/proxgen/proxgen/generated/licosgd_budget"
)

// With A = I and a sum of 3 where b sums to 6, each element gives up 1.
func Example() {
	a, sum := mat.NewDiagDense(3, []float64{1, 1, 1}), mat.NewDense(1, 3, []float64{1, 1, 1})
	s, err := licosgdbudget.NewLicosgdBudget(licosgdbudget.LicosgdBudgetData{A: a, B: []float64{0.5, 2, 3.5}, C: sum, V: []float64{3}})
	if err != nil {
		log.Fatal(err)
	}
	s.Options.Tolerance = 1e-10
	res, err := s.Solve(context.Background())
	if err != nil {
		log.Fatal(err)
	}
	fmt.Printf("%v %.3f\n", res.Status, res.X)
	// Output: converged [-0.500 1.000 2.500]
}
