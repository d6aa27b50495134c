package dualsimplex

import (
	"math"

	"github.com/proxgen/proxgen/runtime/conic/internal/proof"
	"github.com/proxgen/proxgen/runtime/solver"
)

// Patience is asked now and then whether a solve is to go on, with a forecast of the work that is left, in entries visited.
type Patience func(forecast float64) bool

type Effort struct {
	Work, Pivots, Violations, Phase, Rounds int
}

var Trace []Effort
var Tracing bool

// course is how far a solve has come.
type course struct {
	rounds, pivots int     // a round is a factorisation, and the pivots until the next
	work           int     // beside that of the factors
	nextAsked      int     // the work at which Patience is next asked
	marks          [3]mark // when it was last asked
	raySign        float64
}

type mark struct{ work, pivots int }

// Solve returns the status Converged or Infeasible if it can prove either, and else Unsolved.
// An iteration is a round of pivots.
func (s *Solver) Solve(c proof.Control, patient Patience) solver.Report {
	const loosest, finest = 1e-8, 1e-11
	s.control, s.patient, s.tolerance = c, patient, min(loosest, max(finest, c.Tolerance/100))
	r := solver.Report{Objective: math.Inf(1), Violation: math.Inf(1), Residual: math.Inf(1), Gap: math.NaN()}
	o := s.optimise()
	for tries := 2; o != abandoned; o = s.finish() {
		if o == unlimited {
			if s.provesInfeasible() {
				r.Status = solver.Infeasible
				break
			}
			s.scaleBounds() // the proof may have leant on those that are only implied
			s.setBounds(solving)
		} else if v := s.assess(); v.Settled && !v.Remote {
			r.Status, r.Objective, r.Violation, r.Residual = solver.Converged, v.Objective, v.Violation, v.Error
			break
		} else {
			s.tolerance = finest // a row with large terms asks for more
		}
		if tries--; tries == 0 {
			break
		}
		clear(s.Point.Y)
		s.findPrices()
	}
	if Tracing {
		s.nextAsked = 0
		s.goOn()
	}
	r.Iterations = s.rounds
	return r
}

var Debug bool

func (s *Solver) goOn() bool {
	const growth, longest = 8, 1 << 20
	work := s.work + s.factors.Work
	if work < s.nextAsked {
		return true
	}
	s.nextAsked = work + min(work/growth, longest)
	if Tracing {
		Trace = append(Trace, Effort{work, s.pivots, s.violations(), int(s.phase), s.rounds})
		return s.patient(float64(work))
	}
	return s.patient(s.forecast(work))
}

// forecast guesses the work that is left. Each violation will take some pivots, and a solve seldom has
// fewer pivots than rows. A share of the work so far ends a solve that makes no headway.
func (s *Solver) forecast(work int) float64 {
	perViolation, ofSpent, fewPivots := Tune[0], float64(Tune[1])/100, Tune[3]
	then := s.marks[0]
	copy(s.marks[:], s.marks[1:])
	s.marks[len(s.marks)-1] = mark{work, s.pivots}
	if then.work == 0 {
		return 0
	}
	pivots := perViolation * s.violations()
	if s.phase == seeking {
		pivots += Tune[2] * len(s.members)
	}
	return float64(pivots)*float64(work-then.work)/float64(s.pivots-then.pivots+fewPivots) + ofSpent*float64(work)
}

// report ends an iteration, and returns whether another may follow.
func (s *Solver) report() bool {
	return s.rounds < s.control.MaxIterations
}

// assess puts the vertex into Point, in the program's units, and judges it.
func (s *Solver) assess() proof.Verdict {
	n := len(s.Column)
	for j, c := range s.Column {
		s.Point.X[j] = c * s.variables[j].value
	}
	for _, v := range s.slots {
		if int(v.variable) < n {
			s.Point.X[v.variable] = s.Column[v.variable] * v.value
		}
	}
	for i, r := range s.Row {
		if s.Point.Y[i] *= -r / s.Cost; s.variables[n+i].basic {
			s.Point.Y[i] = 0
		}
	}
	tolerance := s.control.Tolerance
	v := proof.NewJudge(s.program, nil).Optimal(s.Point, nil, &s.Units, tolerance, s.HasCosts)
	if original := s.control.Original; original != nil && v.Settled {
		w := original.Optimal(s.Point, nil, &s.Original, tolerance, true)
		w.Error, w.Remote = max(w.Error, v.Error), v.Remote
		w.Settled = w.Error <= tolerance
		return w
	}
	return v
}

// provesInfeasible judges the row of the inverse that no variable could enter for.
func (s *Solver) provesInfeasible() bool {
	const rounding = 1e-11 // of the largest element
	largest := 0.0
	for _, p := range s.rho.List {
		largest = max(largest, math.Abs(s.rho.Values[p]))
	}
	clear(s.Point.X)
	clear(s.Point.Y)
	for _, p := range s.rho.List {
		if i, t := s.factors.Row[p], s.rho.Values[p]; math.Abs(t) > rounding*largest {
			s.Point.Y[i] = -s.raySign * t * s.Row[i]
		}
	}
	return proof.NewJudge(s.program, nil).Infeasible(s.Point) && (s.control.Original == nil || s.control.Original.Infeasible(s.Point))
}

var Tune = [10]int{6, 100, 1, 10}
var St [9]int
