package firstorder

import (
	"math"
	"slices"
	"testing"

	"github.com/proxgen/proxgen/internal/testkit/solvertest"
)

// rateLoss is the Poisson loss of a rate z. Below 0 it is NaN, while its slope looks harmless.
func rateLoss(z, b float64) float64  { return z - b*math.Log(z) }
func rateSlope(z, b float64) float64 { return 1 - b/z }

// Only the generated solvers call them.
var _, _ = rateLoss, rateSlope

func domainSpecs() solvertest.Specs {
	const loss, bound = "{type: custom_loss, target: c, value: rateLoss, slope: rateSlope, reduce: sum}", ", {type: box, lower: 1e-4}"
	return solvertest.Specs{
		"domain-fista":         spec(loss, l1, "fista"),
		"domain-fista-bounded": spec(loss, l1+bound, "fista"),
		"domain-dys":           spec(loss, l1+", {type: box, upper: 50}", "dys, preconditioner: none, step: adaptive"),
		"domain-dys-bounded":   spec(loss, l1+bound, "dys, preconditioner: none, step: adaptive"),
	}
}

// Small rates, approached from far above, make steps and momentum cross zero.
func TestBacktrackingRecoversFromLeavingTheDomain(t *testing.T) {
	data := newSample()
	data.c = []float64{0.01, 0.02, 0.1, 0.5, 1, 2, 3, 5}
	for name, start := range map[string]float64{"domain-fista": 40, "domain-dys": 40, "domain-fista-bounded": 0, "domain-dys-bounded": 0} {
		t.Run(name, func(t *testing.T) {
			s := data.solver(t, name, 1e-10)
			if start > 0 { // otherwise the bound must lead into the domain
				if err := s.Start(slices.Repeat([]float64{start}, 8)); err != nil {
					t.Fatal(err)
				}
			}
			solvertest.Near(t, "x", s.Converge(t).X, scaled(1/1.05, data.c), 1e-5)
			s.NoAllocations(t)
		})
	}
}
