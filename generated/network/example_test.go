package network_test

import (
	"context"
	"fmt"
	"log"
	"sync"

	fit "github.com/proxgen/proxgen/generated/network"
	"github.com/proxgen/proxgen/runtime/matrix"
	"github.com/proxgen/proxgen/runtime/network"
)

// rows returns samples of one feature.
func rows(feature, labels []float64) fit.NetworkData {
	a := &matrix.Sparse[float64]{Rows: len(feature), Cols: 1, RowStart: []int{0}, Col: make([]int32, len(feature)), Val: feature}
	for i := range feature {
		a.RowStart = append(a.RowStart, i+1)
	}
	return fit.NetworkData{A: a, B: labels}
}

// Three labels in four have the sign of the feature, so without a penalty x is log 3.
func Example() {
	s, err := fit.NewNetwork(rows([]float64{1, 1, 1, -1, -1, -1, -1, 1}, []float64{1, 1, 1, 1, -1, -1, -1, -1}))
	if err != nil {
		log.Fatal(err)
	}
	s.Params.L1, s.Params.L2, s.Options.Tolerance = 0, 0, 1e-10
	res, err := s.Solve(context.Background())
	if err != nil {
		log.Fatal(err)
	}
	fmt.Printf("%v %.3f\n", res.Status, res.X)
	// Output: converged [1.099]
}

// The same rows on two nodes, one of which sees a single class. Under MPI each
// node would be a process, and its transport the result of mpi.Init.
func ExampleNewNetworkNode() {
	shares := []fit.NetworkData{
		rows([]float64{1, 1, 1}, []float64{1, 1, 1}),
		rows([]float64{-1, -1, -1, -1, 1}, []float64{1, -1, -1, -1, -1}),
	}
	var nodes sync.WaitGroup
	for rank, transport := range network.Goroutines(len(shares)) {
		nodes.Go(func() {
			s, err := fit.NewNetworkNode(shares[rank], transport)
			if err != nil {
				log.Fatal(err)
			}
			s.Params.L1, s.Params.L2, s.Options.Tolerance = 0, 0, 1e-10
			res, err := s.Solve(context.Background())
			if err != nil {
				log.Fatal(err)
			}
			fmt.Printf("%v %.3f\n", res.Status, res.X)
		})
	}
	nodes.Wait()
	// Output:
	// converged [1.099]
	// converged [1.099]
}
