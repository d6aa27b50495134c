package scaled

import (
	"fmt"
	"testing"

	"github.com/proxgen/proxgen/internal/testkit/solvertest"
)

// bounded has all of F, R and H, and a gradient that is not linear.
const bounded = `
data: {y: {type: dense, shape: [h, w]}}
params: {rho: 1}
variable: {shape: [h, w]}
objective:
  smooth: [{type: huber, delta: 0.5, target: y, reduce: sum}]
  prox: [{type: total_variation, weight: 0.2}, {type: box, lower: -0.3, upper: 1}]
`

// A relaxation that is a param keeps the iteration as Davis-Yin states it.
const relaxed = ", relaxation: rho"

func TestTwoSweepsGiveTheIteratesOfDavisYin(t *testing.T) {
	r := solvertest.NewRandom(1)
	data, start := solvertest.Data{"y": r.Matrix(7, 9, 1)}, r.Vector(7*9)
	for _, name := range []string{"bounded pddy", "bounded pd3o"} {
		solvers := []*solvertest.Solver{solvertest.New(t, name, data), solvertest.New(t, name+relaxed, data)}
		for k := range 40 {
			var points [2][]float64
			for i, s := range solvers {
				if k == 0 {
					if err := s.Start(start); err != nil {
						t.Fatal(err)
					}
				}
				if err := s.Step(); err != nil {
					t.Fatal(err)
				}
				points[i], _ = s.Point()
			}
			solvertest.Near(t, fmt.Sprint(name, ", step ", k+1), points[0], points[1], 1e-12)
		}
	}
}
