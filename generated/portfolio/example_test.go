package portfolio_test

import (
	"context"
	"fmt"
	"log"

	"gonum.org/v1/gonum/mat"

	"github.com/proxgen/proxgen/generated/portfolio"
)

// Independent assets of equal return are held in inverse proportion to their
// variances, 4 : 2 : 1. The cap stops the first at a half, and the others share the rest.
func Example() {
	s, err := portfolio.NewPortfolio(portfolio.PortfolioData{
		Covariance: mat.NewDiagDense(3, []float64{0.01, 0.02, 0.04}),
		Mean:       []float64{0.05, 0.05, 0.05},
	})
	if err != nil {
		log.Fatal(err)
	}
	s.Params.Cap = 0.5
	s.Options.Tolerance = 1e-10
	res, err := s.Solve(context.Background())
	if err != nil {
		log.Fatal(err)
	}
	fmt.Printf("%v %.3f\n", res.Status, res.X)
	// Output: converged [0.500 0.333 0.167]
}
