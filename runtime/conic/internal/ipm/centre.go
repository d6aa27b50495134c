package ipm

import "math"

// affordableCorrectors returns how many centrality correctors an iteration may try.
// The dearer a factorisation is beside a solve, the more of them pay.
func (s *Solver) affordableCorrectors() int {
	const most, perDoubling, timePerSide = 4, 0.7, 10
	if len(s.blocks) > 0 || len(s.sides) <= len(s.placed) {
		return 0
	}
	ratio := s.plan.FactorTime() / (s.plan.SolveTime() + timePerSide*float64(len(s.sides)))
	return int(min(most, perDoubling*math.Log2(1+ratio)))
}

// recentre adds Gondzio's correctors to the step. Each looks at a longer step, and
// aims the products that would be far from mu back towards it.
func (s *Solver) recentre(r reach, mu, kappaAim, share float64) reach {
	const (
		longEnough       = 0.9
		stretch, further = 1.1, 0.3 // make the longer step
		spread           = 10       // how far from mu a product may be, either way
		worthAnother     = 0.1      // the share of the hoped-for gain
		tolerableLoss    = 0.9      // in the shorter of the two steps
	)
	sides := len(s.sides)
	for range s.correctors {
		primal, dual := r.lengths(1)
		if min(primal, dual) > longEnough {
			break
		}
		s.provideTrial()
		farP, farD := min(1, stretch*primal+further), min(1, stretch*dual+further)
		low, high := mu/spread, mu*spread
		slacks, duals, ds, dz := s.at.s[:sides], s.at.z[:sides], s.step.s[:sides], s.step.z[:sides]
		copy(s.trialAim, s.aim)
		aim := s.trialAim[:sides]
		for k := range aim {
			if product := (slacks[k] + farP*ds[k]) * (duals[k] + farD*dz[k]); product < low {
				aim[k] += low - product
			} else if product > 2*high {
				aim[k] -= high
			} else if product > high {
				aim[k] += high - product
			}
		}
		next := s.solve(&s.trial, s.trialAim, kappaAim, share, s.excess > safe || s.refinements > 0)
		nextP, nextD := next.lengths(1)
		if !(nextP+nextD > primal+dual) || min(nextP, nextD) < tolerableLoss*min(primal, dual) {
			break
		}
		s.step, s.trial, s.aim, s.trialAim, r = s.trial, s.step, s.trialAim, s.aim, next
		if nextP+nextD < primal+dual+worthAnother*(farP+farD-primal-dual) {
			break
		}
	}
	return r
}
