package completion_test

import (
	"context"
	"fmt"
	"log"

	"gonum.org/v1/gonum/mat"

	"github.com/proxgen/proxgen/generated/completion"
)

// Every row is a multiple of (1, 2, 1, 2), so the two missing entries are 2 and 4.
func Example() {
	y := mat.NewDense(4, 4, []float64{
		1, 0, 1, 2,
		2, 4, 2, 4,
		3, 6, 3, 6,
		2, 4, 2, 0,
	})
	seen := new(mat.Dense)
	seen.Apply(func(_, _ int, entry float64) float64 { return min(entry, 1) }, y)
	s, err := completion.NewCompletion(completion.CompletionData{Y: y, Seen: seen})
	if err != nil {
		log.Fatal(err)
	}
	s.Params.Rank = 0.01
	s.Options.Tolerance = 1e-10
	res, err := s.Solve(context.Background())
	if err != nil {
		log.Fatal(err)
	}
	fmt.Printf("%v %.1f %.1f\n", res.Status, res.X[1], res.X[15])
	// Output: converged 2.0 4.0
}
