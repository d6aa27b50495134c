package dualsimplex

import (
	"math"
	"slices"

	"github.com/proxgen/proxgen/runtime/conic/internal/proof"
	"github.com/proxgen/proxgen/runtime/solver"
)

// Solve returns the status Converged or Infeasible if it can prove either, and else Unsolved.
// An iteration is a factorisation of the basis, and the pivots until the next.
func (s *Solver) Solve(c proof.Control, patient Patience) solver.Report {
	const loosest, finest = 1e-8, 1e-11
	s.control, s.patient, s.tolerance = c, patient, min(loosest, max(finest, c.Tolerance/100))
	o := s.optimise()
	r := s.claim(o)
	if r.Status == solver.Unsolved && o != abandoned {
		// A row with large terms may ask for more digits, and a proof may have leant on bounds that are only implied.
		s.tolerance = finest
		s.scaleBounds()
		s.setBounds(solving)
		clear(s.Point.Y)
		s.findPrices()
		r = s.claim(s.finish())
	}
	if r.Status != solver.Unsolved {
		s.report(r)
	}
	r.Iterations = s.iterations
	return r
}

// claim returns what the judges accept of an outcome.
func (s *Solver) claim(o outcome) solver.Report {
	r := solver.Report{Objective: math.Inf(1), Violation: math.Inf(1), Residual: math.Inf(1), Gap: math.NaN()}
	if o == optimal {
		if v := s.assess(); v.Settled && !v.Remote {
			r.Status, r.Objective, r.Violation, r.Residual = solver.Converged, v.Objective, v.Violation, v.Error
		}
	} else if o == unlimited && s.provesInfeasible() {
		r.Status = solver.Infeasible
	}
	return r
}

// assess puts the vertex into Point, in the program's units, and judges it.
func (s *Solver) assess() proof.Verdict {
	n := len(s.Column)
	s.keepValues()
	for j, c := range s.Column {
		s.Point.X[j] = c * s.variables[j].value
	}
	// What rounding has left of a zero, or given the wrong sign, would count heavily beside a far bound.
	const rounding = 1e-14
	y := s.Point.Y
	noise := rounding * max(slices.Max(y), -slices.Min(y))
	for i, r := range s.Row {
		if s.variables[n+i].basic || math.Abs(y[i]) <= noise || y[i]*s.moves[n+i] > 0 {
			y[i] = 0
		} else {
			y[i] *= -r / s.Cost
		}
	}
	tolerance := s.control.Tolerance
	v := proof.NewJudge(s.program, nil).Optimal(s.Point, nil, &s.Units, tolerance, s.HasCosts)
	if original := s.control.Original; original != nil && v.Settled {
		return v.Then(original.Optimal(s.Point, nil, &s.Original, tolerance, true), tolerance)
	}
	return v
}

// provesInfeasible judges the row of the inverse for which no variable could enter.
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
			s.Point.Y[i] = -s.row.sign * t * s.Row[i]
		}
	}
	return proof.NewJudge(s.program, nil).Infeasible(s.Point) && (s.control.Original == nil || s.control.Original.Infeasible(s.Point))
}
