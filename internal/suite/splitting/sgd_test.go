package splitting

import (
	"fmt"
	"math"
	"testing"

	"gonum.org/v1/gonum/floats"

	"github.com/proxgen/proxgen/internal/testkit/solvertest"
	"github.com/proxgen/proxgen/runtime/solver"
)

func sgdVariants() (list []variant) {
	for i, p := range preconditioners {
		list = append(list, variant{p, "sgd", []string{"dense", "sparse"}[i%2], 1 + i/2, 1, samplings[i%3]})
	}
	return list
}

func plus(x []float64, alpha float64, v []float64) []float64 {
	return floats.AddScaledTo(make([]float64, len(x)), x, alpha, v)
}

func clip(v []float64, limit float64) []float64 {
	clipped := make([]float64, len(v))
	for i := range v {
		clipped[i] = min(max(v[i], -limit), limit)
	}
	return clipped
}

// listing does one step as the paper lists it. It returns the new state, and the duals that go with it.
func (n *naive) listing(name string, gamma float64, p, y []float64, g func([]float64) []float64) (_, _ []float64) {
	back := func(x, y []float64) []float64 { return plus(x, -gamma, mulVec(n.l.T(), y)) }
	ascend := func(x []float64) []float64 { return clip(plus(y, n.tau, mulVec(n.l, x)), n.l1) }
	reflect := func(x, p []float64) []float64 { return plus(x, 1, plus(x, -1, p)) }
	switch name {
	case "pddy":
		y = ascend(back(p, y))
		x := back(p, y)
		return plus(plus(p, -1, x), 1, clip(plus(reflect(x, p), -gamma, g(x)), n.bound)), y
	case "pd3o":
		x := clip(p, n.bound)
		w := plus(x, -gamma, g(x))
		y = ascend(back(plus(plus(w, 1, x), -1, p), y))
		return back(w, y), y
	case "condat_vu":
		x := clip(back(plus(p, -gamma, g(p)), y), n.bound)
		return x, ascend(reflect(x, p))
	case "condat_vu_2":
		d := ascend(p)
		return clip(back(plus(p, -gamma, g(p)), reflect(d, y)), n.bound), d
	}
	x := clip(p, n.bound)
	w := plus(reflect(x, p), -gamma, g(x))
	p = plus(plus(p, -1, x), 1, plus(w, -1, clip(w, gamma*n.l1)))
	return p, plus(make([]float64, len(p)), 1/gamma, plus(p, -1, clip(p, n.bound)))
}

// sgdAnswer returns the averaged answer after so many steps, from weights written out in full.
func (n *naive) sgdAnswer(v variant, seed uint64, steps int) []float64 {
	m, d := n.l.Dims()
	if v.preconditioner == "none" {
		m = d
	}
	epochs := float64(v.batch) / float64(len(n.b))
	if v.sampling != "importance" {
		epochs *= 1 - epochs
	}
	estimate, total := n.estimator(v, seed), float64(steps*(steps+1)*(steps+2)*(steps+3)/4)
	p, y := make([]float64, d), make([]float64, m)
	moved, meanY := make([]float64, d), make([]float64, m)
	for k := range steps {
		weight := float64((k+1)*(k+2)*(k+3)) / total
		gamma := n.gamma / max(math.Sqrt(1+epochs*float64(k)/8), 1+n.gamma*n.ridge*float64(k)/2)
		p, y = n.listing(v.preconditioner, gamma, p, y, func(x []float64) []float64 {
			g := estimate(x)
			floats.AddScaled(moved, weight, plus(x, -n.gamma, g))
			return g
		})
		floats.AddScaled(meanY, weight, y)
	}
	if v.preconditioner == "none" {
		w := plus(moved, -n.gamma, meanY)
		return plus(w, -1, clip(w, n.gamma*n.l1))
	}
	return clip(plus(moved, -n.gamma, mulVec(n.l.T(), meanY)), n.bound)
}

func TestSGDMatchesTheListingsWithAFallingStep(t *testing.T) {
	for _, v := range sgdVariants() {
		t.Run(v.String(), func(t *testing.T) {
			n, data := problem()
			s := solvertest.New(t, v.String(), data)
			s.Options.Seed = 7
			for k := 1; k <= 60; k++ {
				if err := s.Step(); err != nil {
					t.Fatal(err)
				}
				x, _ := s.Point()
				solvertest.Near(t, fmt.Sprint("step ", k, ": x"), x, n.sgdAnswer(v, 7, k), 1e-11)
			}
		})
	}
}

func TestSGDClaimsOnlyWhatItReached(t *testing.T) {
	for _, v := range sgdVariants() {
		t.Run(v.String(), func(t *testing.T) {
			_, data := problem()
			exact := solvertest.New(t, variant{v.preconditioner, "full", "dense", 1, 1, ""}.String(), data)
			exact.Options.Tolerance = 1e-12
			fresh := func() *solvertest.Solver {
				s := solvertest.New(t, v.String(), data)
				s.Options.Tolerance, s.Options.MaxPasses = 1e-3, 1e6
				return s
			}
			s := fresh()
			solvertest.Promised(t, s.Solve(t), exact.Converge(t).Objective, 1e-3)
			s.NoAllocations(t)
			solvertest.Resumes(t, fresh)

			s.Reset()
			s.Options.Tolerance, s.Options.MaxPasses = 1e-10, 500
			if r := s.Solve(t); r.Status != solver.MaxPasses {
				t.Errorf("noise that has not faded gave %+v", r.Report)
			}
		})
	}
}
