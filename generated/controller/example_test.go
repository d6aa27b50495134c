package controller_test

import (
	"context"
	"fmt"
	"log"
	"math"

	"gonum.org/v1/gonum/mat"

	"github.com/proxgen/proxgen/generated/controller"
)

// A cart is to come to rest at 0, from 6 away. It may change its speed by 1 in a tick, and
// go no faster than 2. As effort is nearly free, it speeds up, cruises, and brakes at the last moment.
func Example() {
	state := []float64{6, 0} // its position and speed
	s, err := controller.NewController(controller.ControllerData{
		A:     mat.NewDense(2, 2, []float64{1, 1, 0, 1}),
		B:     mat.NewDense(2, 1, []float64{1, 1}),
		Now:   state,
		Cost:  []float64{1, 0},
		Limit: []float64{math.Inf(1), 2},
	})
	if err != nil {
		log.Fatal(err)
	}
	s.Params.Effort = 1e-6
	s.Options.MaxIterations = 50 // a tick must end
	for range 4 {
		if err := s.UpdateNow(state); err != nil {
			log.Fatal(err)
		}
		res, err := s.Solve(context.Background())
		if err != nil {
			log.Fatal(err)
		}
		state[1] += s.Variables().U.Row(0)[0]
		state[0] += state[1]
		fmt.Printf("%v: at %.1f with speed %.1f\n", res.Status, math.Abs(state[0]), state[1])
		s.Shift()
	}
	// Output:
	// converged: at 5.0 with speed -1.0
	// converged: at 3.0 with speed -2.0
	// converged: at 1.0 with speed -2.0
	// converged: at 0.0 with speed -1.0
}
