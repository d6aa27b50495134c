package trendfilter_test

import (
	"context"
	"fmt"
	"log"

	trendfilter "github.com/proxgen/proxgen/generated/trend_filter"
)

// The V keeps its mean, 1.2, and its kink. Its slope falls from 1 by 2 * 0.7 / 2.8,
// where 2.8 is the sum of its squared distances from the mean.
func Example() {
	s, err := trendfilter.NewTrendFilter(trendfilter.TrendFilterData{Y: []float64{2, 1, 0, 1, 2}})
	if err != nil {
		log.Fatal(err)
	}
	s.Params.Kinks = 0.7
	s.Options.Tolerance = 1e-10
	res, err := s.Solve(context.Background())
	if err != nil {
		log.Fatal(err)
	}
	fmt.Printf("%v %.3f\n", res.Status, res.X)
	// Output: converged [1.600 1.100 0.600 1.100 1.600]
}
