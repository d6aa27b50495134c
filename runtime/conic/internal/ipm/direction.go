package ipm

import (
	"github.com/proxgen/proxgen/runtime/conic/internal/cones"
	"github.com/proxgen/proxgen/runtime/internal/kernel"
)

// factorize sets the Newton system from the stiffness and the cones, and factorises it.
//
// A variable or a multiplier with nothing to hold it gets the curvature of a barrier
// that is far away beside its own size. That is a proximal term, which fades with
// mu and changes no solution.
func (s *Solver) factorize(mu float64) bool {
	const (
		mostMu              = 0.01
		onVariable, onBlock = 1e-2, 1e-4 // shares of a barrier; a semidefinite slack may have to run far
		onMultiplier        = 1e-6
		unplanned           = 1e-9
	)
	n, linear, diagonal := len(s.q), len(s.program.RowLower), s.system.Diagonal
	x, stiffness, curve := s.at.v[:n], s.stiffness[:n], s.diagonal[:n]
	unit := 1 + s.at.kappa // it grows as the inverse of tau
	unitX, unitY := unit+s.outS, unit+s.outZ
	mu = min(mu, mostMu*(unit+s.outS+s.outZ))
	loose := onVariable * mu
	if len(s.blocks) > 0 {
		loose = onBlock * mu
	}
	for j, d := range stiffness {
		d += s.costs * curve[j]
		if reach := unitX*unitX + x[j]*x[j]; d*reach < loose {
			d = loose / reach
		}
		diagonal[j] = d
	}
	give := s.stiffness[n : n+linear]
	for i, d := range give {
		give[i] = 1 / d
		diagonal[n+i] = -give[i]
	}
	loose = onMultiplier * mu
	for _, i := range s.equations {
		y := s.at.v[n+int(i)]
		give[i], diagonal[n+int(i)] = 0, -loose/(unitY*unitY+y*y)
		if s.safe[n+int(i)] { // it was an inequality when the pivots were planned
			diagonal[n+int(i)] -= unplanned
		}
	}
	for _, c := range s.placed {
		if c.explicit != nil {
			c.explicit.Entries(diagonal[n+linear+c.first:n+linear+c.end], s.changes[c.entry:])
		}
	}
	for _, c := range s.blocks {
		c.block.Condense(diagonal, s.changes[c.entry:])
	}
	for i := n + len(s.Row); i < len(diagonal); i += 2 {
		diagonal[i], diagonal[i+1] = 1, -1
	}
	s.system.Set(s.varying, s.changes)
	var ok bool
	s.raised, ok = s.system.Factor(s.regularization())
	return ok
}

// aimAt sets what a step should do to the products of slacks and multipliers.
func (s *Solver) aimAt(aim []float64, t cones.Target, earlier *point) {
	sides := len(s.sides)
	slacks, duals := s.at.s[:sides], s.at.z[:sides]
	if dst := aim[:sides]; t.Weight == 0 {
		for k := range dst {
			dst[k] = t.Mu - t.Drop*slacks[k]*duals[k]
		}
	} else {
		ds, dz := earlier.s[:sides], earlier.z[:sides]
		for k := range dst {
			dst[k] = t.Mu - t.Drop*slacks[k]*duals[k] - t.Weight*ds[k]*dz[k]
		}
	}
	for k, c := range s.placed {
		first, end := sides+c.first, sides+c.end
		s.cones[k].Aim(aim[first:end], t, earlier.s[first:end], earlier.z[first:end])
	}
}

// reach is the inverses of the longest steps that keep the slacks, and the multipliers, in their cones.
type reach struct {
	primal, dual         float64
	primalSide, dualSide int // that block the steps, or -1
}

// direct sets d to the Newton step that meets an aim and takes a share off the
// residuals, with tau fixed. It returns the reach on the sides.
func (s *Solver) direct(d *point, aim []float64, of *residuals, share float64, refine bool) reach {
	n, linear, sides := len(s.q), len(s.program.RowLower), s.sides
	v := d.v
	kernel.Scale(v, -share, of.dual)
	clear(v[n:])
	addSides(v, sides, aim, s.at.z, of.residual, share)
	rows, give, change := v[n:n+linear], s.stiffness[n:n+linear], s.work[n:n+linear]
	for i := range rows {
		rows[i] *= give[i]
		change[i] = rows[i]
	}
	for _, i := range s.equations {
		rows[i] = -share * of.missed[i]
	}
	s.coneSide(v, aim[len(sides):], of.residual[len(sides):], share)

	if refine {
		excess, steps := s.system.Solve(v)
		s.excess = max(s.excess, excess)
		s.refinements += steps
	} else {
		s.system.Estimate(v)
	}

	// The change of a row follows from that of its multiplier, so an error in the
	// solution shows in the row's residual and nowhere else.
	for i, dy := range rows {
		change[i] += dy * give[i]
	}
	copy(s.work, v[:n])
	r := stepSides(d, sides, s.work, aim, s.at.z, of.residual, share)
	s.coneSteps(d, aim[len(sides):], of.residual[len(sides):], share)
	d.tau, d.kappa = 0, 0
	return r
}

// coneSide adds the cones' share to the right-hand side v.
func (s *Solver) coneSide(v, aim, residual []float64, share float64) {
	n, linear := len(s.q), len(s.program.RowLower)
	for _, c := range s.placed {
		if c.explicit != nil {
			for k := c.first; k < c.end; k++ {
				v[n+linear+k] = aim[k] - share*residual[k]
			}
		}
	}
	for _, c := range s.blocks {
		c.block.AddSide(v, aim[c.first:c.end], residual[c.first:c.end], share)
	}
}

// coneSteps completes d on the cones' rows.
func (s *Solver) coneSteps(d *point, aim, residual []float64, share float64) {
	if len(s.placed) == 0 {
		return
	}
	n, linear, sides := len(s.q), len(s.program.RowLower), len(s.sides)
	ds, dz := d.s[sides:], d.z[sides:]
	for _, c := range s.blocks { // first, since they may complete d.v
		c.block.Step(ds[c.first:c.end], dz[c.first:c.end], d.v, aim[c.first:c.end], residual[c.first:c.end], share)
	}
	for _, c := range s.placed {
		if c.explicit != nil {
			for k := c.first; k < c.end; k++ {
				col, val := s.a.Row(linear + k)
				ds[k], dz[k] = kernel.SparseDot(col, val, d.v)+share*residual[k], -d.v[n+linear+k]
			}
		}
	}
}

// solve sets d to a whole Newton step, and returns its reach.
func (s *Solver) solve(d *point, aim []float64, kappaAim, share float64, refine bool) reach {
	r := s.direct(d, aim, &s.residuals, share, refine && !s.receding)
	if s.embedded {
		r = s.addRadial(d, aim, kappaAim, share, refine)
	}
	for k, c := range s.placed {
		first, end := len(s.sides)+c.first, len(s.sides)+c.end
		r.primal, r.dual = s.cones[k].ReachBeyond(d.s[first:end], d.z[first:end], r.primal, r.dual)
	}
	if s.embedded || s.far() {
		r.primal = max(r.primal, r.dual)
		r.dual = r.primal
	}
	return r
}
