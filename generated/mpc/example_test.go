package mpc_test

import (
	"context"
	"fmt"
	"log"

	"gonum.org/v1/gonum/mat"

	"github.com/proxgen/proxgen/generated/mpc"
)

// The input is a cart's speed. If effort is free, the cart goes at full speed
// until one step takes it to its goal, and then stays.
func Example() {
	const horizon, goal = 8, 3.0
	response := mat.NewDense(horizon, horizon, nil)
	for i := range horizon {
		for j := range i + 1 {
			response.Set(i, j, 1)
		}
	}
	data := mpc.MPCData{Response: response, Gap: make([]float64, horizon)}
	s, err := mpc.NewMPC(data)
	if err != nil {
		log.Fatal(err)
	}
	s.Params.Effort = 0
	s.Options.Tolerance = 1e-10
	position := 0.5
	for range 4 {
		for i := range data.Gap {
			data.Gap[i] = goal - position
		}
		if err := s.UpdateGap(data.Gap); err != nil {
			log.Fatal(err)
		}
		res, err := s.Solve(context.Background()) // starts from the last plan
		if err != nil {
			log.Fatal(err)
		}
		position += res.X[0]
		fmt.Printf("%v %.2f\n", res.Status, position)
	}
	// Output:
	// converged 1.50
	// converged 2.50
	// converged 3.00
	// converged 3.00
}
