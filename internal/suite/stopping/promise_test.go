package stopping

import (
	"math"
	"slices"
	"testing"

	"github.com/proxgen/proxgen/internal/testkit/planted"
	"github.com/proxgen/proxgen/internal/testkit/solvertest"
	"github.com/proxgen/proxgen/runtime/solver"
)

// audit has every check of s held against the optimum: any of them could have
// ended a solve with a looser tolerance. Rounding of the data moves the optimum by blur.
func audit(t *testing.T, s *solvertest.Solver, best, blur float64) {
	blur *= math.Abs(best)
	s.Options.Progress = func(r solver.Report) {
		switch claim := max(r.Residual, r.Violation); {
		case t.Failed():
		case r.Objective-r.Gap > best+blur+1e-13*math.Abs(r.Objective):
			t.Errorf("the gap puts the optimum %.15g above %.15g: %+v", best, r.Objective-r.Gap, r)
		case claim <= 1e-3 && math.Abs(r.Objective-best) > 10*claim*math.Abs(best)+blur:
			t.Errorf("the error is %.1e: %+v", r.Objective/best-1, r)
		case r.Status == solver.Infeasible || r.Status == solver.Unbounded:
			t.Errorf("there is a solution: %+v", r)
		}
	}
}

func solverOf(t *testing.T, p planted.Problem, name string, blur float64) *solvertest.Solver {
	s := solvertest.New(t, name, p.Data)
	s.Set("unit", p.Unit)
	s.Set("penalty", p.Penalty)
	audit(t, s, p.Best, blur)
	return s
}

func blur(h planted.Hardship) float64 {
	return 1e-12 + 1e-15*(h.Level+10*h.Mean+10/h.Noise) + 1e-6*h.Angle
}

func eachProblem(t *testing.T, seeds int, test func(t *testing.T, f family, h planted.Hardship, p planted.Problem)) {
	for _, f := range families() {
		for _, h := range planted.Hardships() {
			t.Run(f.name+"/"+h.Name, func(t *testing.T) {
				for seed := range uint64(seeds) {
					test(t, f, h, f.Plant(h, seed))
				}
			})
		}
	}
}

func TestScaledSplittingConvergesAndNoCheckClaimsTooMuch(t *testing.T) {
	eachProblem(t, 9, func(t *testing.T, f family, h planted.Hardship, p planted.Problem) {
		s := solverOf(t, p, f.name, blur(h))
		if f.Loss == "median" && h.Angle > 0 { // an ill-conditioned linear program is beyond it, but must be told truly
			s.Options.MaxPasses = 1e5
			s.Solve(t)
			return
		}
		s.Converge(t)
	})
}

func TestNoCheckClaimsTooMuchOfASlowMethod(t *testing.T) {
	eachProblem(t, 3, func(t *testing.T, f family, h planted.Hardship, p planted.Problem) {
		if f.alsoPlain {
			s := solverOf(t, p, f.name+" plain", blur(h))
			s.Options.MaxPasses, s.Options.Tolerance = 20000, 1e-9
			s.Solve(t)
		}
	})
}

func TestNoCheckClaimsTooMuchOfAStart(t *testing.T) {
	eachProblem(t, 2, func(t *testing.T, f family, h planted.Hardship, p planted.Problem) {
		s, r := solverOf(t, p, f.name, blur(h)), solvertest.NewRandom(1)
		s.Options.MaxPasses = 150
		for _, distance := range []float64{0, 1e-9, 1e-6, 1e-3, 1, 1e3, 1e14} {
			scattered, stretched, flat := slices.Clone(p.X), slices.Clone(p.X), slices.Clone(p.X)
			for j, x := range p.X {
				scattered[j], stretched[j] = x+distance*r.NormFloat64(), x*(1-distance)
			}
			flat[0], flat[1] = stretched[0], stretched[1]
			for _, start := range [][]float64{scattered, stretched, flat} {
				if err := s.Start(start, p.Intercept...); err != nil {
					t.Fatal(err)
				}
				s.Solve(t)
			}
		}
	})
}

func TestSinglePrecisionConverges(t *testing.T) {
	fits := []string{"easy", "columns to 1e6", "times 1e-6", "times 1e6", "tiny data", "wide", "weight of zero"}
	eachProblem(t, 3, func(t *testing.T, f family, h planted.Hardship, p planted.Problem) {
		if f.alsoSingle && slices.Contains(fits, h.Name) {
			solverOf(t, p, f.name+" float32", 3e-6).Converge(t)
		}
	})
}

func TestTightTolerancesConvergeAndImpossibleOnesStallPromptly(t *testing.T) {
	for _, f := range families() {
		t.Run(f.name, func(t *testing.T) {
			p := f.Plant(planted.Hardships()[0], 1)
			limits := map[string][2]float64{f.name: {1e-11, 1e-18}}
			if f.alsoSingle {
				limits[f.name+" float32"] = [2]float64{1e-4, 1e-17}
			}
			for name, tolerances := range limits {
				s := solverOf(t, p, name, max(1e-13, tolerances[0]/30))
				s.Options.Tolerance = tolerances[0]
				reached := s.Converge(t)
				s.Reset()
				s.Options.Tolerance = tolerances[1]
				if r := s.Solve(t); r.Status != solver.Stalled || r.Passes > 30*reached.Passes+3000 {
					t.Errorf("%s: %+v, where %g took %g passes", name, r.Report, tolerances[0], reached.Passes)
				}
			}
		})
	}
}

func TestAGapIsProvenWhereAPenaltyConfinesX(t *testing.T) {
	for _, f := range families() {
		r := solverOf(t, f.Plant(planted.Hardships()[0], 1), f.name, 1e-12).Converge(t)
		if proven := f.Penalty == "l1" || f.Penalty == "ridge"; proven == math.IsNaN(r.Gap) || r.Gap > 1e-6*math.Abs(r.Objective) {
			t.Errorf("%s: %+v", f.name, r.Report)
		}
	}
}

func TestASecondSolveStopsAtItsFirstCheck(t *testing.T) {
	for _, f := range families() {
		s := solverOf(t, f.Plant(planted.Hardships()[0], 1), f.name, 1e-12)
		s.Converge(t)
		if r := s.Converge(t); r.Iterations != 0 {
			t.Errorf("%s: %+v", f.name, r.Report)
		}
	}
}
