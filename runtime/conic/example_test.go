package conic_test

import (
	"context"
	"fmt"
	"log"
	"math"

	"gonum.org/v1/gonum/mat"
	"gonum.org/v1/gonum/optimize/convex/lp"

	"github.com/proxgen/proxgen/runtime/conic"
)

// A workshop earns 30 for a table and 20 for a chair. It has 14 hours and 8 boards.
// The multipliers say what one more of each would earn.
func ExampleSolve() {
	r, err := conic.Solve(context.Background(), &conic.Program{
		Q: []float64{-30, -20},
		A: conic.Sparse(mat.NewDense(2, 2, []float64{
			2, 1, // hours
			1, 1, // boards
		})),
		RowUpper: []float64{14, 8},
		Lower:    []float64{0, 0},
	}, conic.Options{})
	if err != nil {
		log.Fatal(err)
	}
	fmt.Printf("%v: make %.2f, earn %.2f, prices %.2f\n", r.Status, r.X, -r.Objective, r.RowDuals)
	// Output: converged: make [6.00 2.00], earn 220.00, prices [10.00 10.00]
}

// The standard form of gonum's lp.Simplex is A x = b with x >= 0.
func ExampleSolve_simplex() {
	c, b := []float64{-1, -2, 0, 0}, []float64{4, 9}
	a := mat.NewDense(2, 4, []float64{-1, 2, 1, 0, 3, 1, 0, 1})
	optimum, x, err := lp.Simplex(c, a, b, 0, nil)
	if err != nil {
		log.Fatal(err)
	}
	fmt.Printf("%.4f at %.4f\n", optimum, x)

	p := &conic.Program{Q: c, A: conic.Sparse(a), RowLower: b, RowUpper: b, Lower: make([]float64, len(c))}
	r, err := conic.Solve(context.Background(), p, conic.Options{})
	if err != nil {
		log.Fatal(err)
	}
	fmt.Printf("%.4f at %.4f\n", r.Objective, r.X)
	// Output:
	// -8.0000 at [2.0000 3.0000 0.0000 0.0000]
	// -8.0000 at [2.0000 3.0000 0.0000 0.0000]
}

// The rows with a multiplier are those that conflict.
func ExampleSolve_infeasible() {
	inf := math.Inf(1)
	r, err := conic.Solve(context.Background(), &conic.Program{
		Q:        []float64{1, 1},
		A:        conic.Sparse(mat.NewDense(3, 2, []float64{1, 1, 1, -1, 2, 2})),
		RowLower: []float64{3, 0, -inf},
		RowUpper: []float64{inf, inf, 4},
	}, conic.Options{})
	if err != nil {
		log.Fatal(err)
	}
	fmt.Printf("%v: %.2f\n", r.Status, r.RowDuals)
	// Output: infeasible: [-1.00 0.00 0.50]
}

// The least t with exp(x) <= t, for a point (x, y) within 1 of (2, 0).
func ExampleCone() {
	r, err := conic.Solve(context.Background(), &conic.Program{
		Q: []float64{0, 0, 1},
		G: conic.Sparse(mat.NewDense(6, 3, []float64{
			0, 0, 0, // 1 >= |(x - 2, y)|
			1, 0, 0,
			0, 1, 0,
			1, 0, 0, // 1 exp(x / 1) <= t
			0, 0, 0,
			0, 0, 1,
		})),
		H:     []float64{1, -2, 0, 0, 1, 0},
		Cones: []conic.Cone{{Kind: conic.SecondOrder, Size: 3}, {Kind: conic.Exponential}},
	}, conic.Options{})
	if err != nil {
		log.Fatal(err)
	}
	fmt.Printf("x = %.4f, t = %.4f\n", r.X[0], r.X[2])
	// Output: x = 1.0000, t = 2.7183
}

// The largest eigenvalue of [2 1; 1 2] is the least t with t I - [2 1; 1 2] semidefinite.
func ExampleCone_semidefinite() {
	r, err := conic.Solve(context.Background(), &conic.Program{
		Q:     []float64{1},
		G:     conic.Sparse(mat.NewDense(3, 1, []float64{1, 0, 1})),
		H:     []float64{-2, -1 * math.Sqrt2, -2}, // entries (0, 0), (1, 0) and (1, 1)
		Cones: []conic.Cone{{Kind: conic.Semidefinite, Size: 2}},
	}, conic.Options{})
	if err != nil {
		log.Fatal(err)
	}
	fmt.Printf("%.4f\n", r.Objective)
	// Output: 3.0000
}

// The portfolio of least variance, for a rising return. Nothing in the loop's solves allocates.
func ExampleSolver_Update() {
	p := &conic.Program{
		P:        conic.Sparse(mat.NewSymDense(3, []float64{4, 1, 0, 1, 9, 2, 0, 2, 16})),
		Q:        make([]float64, 3),
		A:        conic.Sparse(mat.NewDense(2, 3, []float64{1, 1, 1, 2, 5, 8})),
		RowLower: []float64{1, 0},
		RowUpper: []float64{1, math.Inf(1)},
		Lower:    make([]float64, 3),
	}
	s, err := conic.New(p)
	if err != nil {
		log.Fatal(err)
	}
	for _, least := range []float64{5, 7} {
		p.RowLower[1] = least
		if err := s.Update(p); err != nil {
			log.Fatal(err)
		}
		r, err := s.Solve(context.Background())
		if err != nil {
			log.Fatal(err)
		}
		fmt.Printf("return %v: %.2f\n", least, r.X)
	}
	// Output:
	// return 5: [0.34 0.32 0.34]
	// return 7: [0.00 0.33 0.67]
}
