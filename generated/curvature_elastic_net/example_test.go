package curvatureelasticnet_test

import (
	"context"
	"fmt"
	"log"

	"gonum.org/v1/gonum/mat"

	elasticnet "github.com/proxgen/proxgen/generated/curvature_elastic_net"
)

// With a diagonal A, each coefficient is max(a b / n - l1, 0) / (a² / n + l2).
func Example() {
	s, err := elasticnet.NewCurvatureElasticNet(elasticnet.CurvatureElasticNetData{
		A: mat.NewDiagDense(4, []float64{1000, 10, 1, 0.1}),
		B: []float64{2000, 30, 4, 1},
	})
	if err != nil {
		log.Fatal(err)
	}
	s.Params.L1, s.Params.L2, s.Options.Tolerance = 0.1, 0.25, 1e-10
	res, err := s.Solve(context.Background())
	if err != nil {
		log.Fatal(err)
	}
	fmt.Printf("%v %.3f\n", res.Status, res.X)
	// Output: converged [2.000 2.966 1.800 0.000]
}
