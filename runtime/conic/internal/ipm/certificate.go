package ipm

import "math"

// Without a solution the iterate runs off along a certificate. The rest of it fades,
// but never to zero, and a certificate must hold entry by entry. So entries below
// each of these shares of the largest are cleared in turn.
func cuts() [5]float64 { return [...]float64{0, 1e-15, 1e-12, 1e-9, 1e-6} }

// A certificate is worth a look once its value exceeds its residual telling times,
// and its size does so outgrown times.
const telling, outgrown = 1e3, 1e6

// cut sets dst to v times its scales, without the entries below a share of the largest.
// It reports whether any lay between that and the share before.
func cut(dst, v, scales []float64, share, before float64) (changed bool) {
	var most uint64
	for _, t := range v {
		most = max(most, magnitude(t))
	}
	largest := math.Float64frombits(most)
	for i, t := range v {
		if dst[i] = t * scales[i]; math.Abs(t) < share*largest {
			dst[i], changed = 0, changed || t != 0 && math.Abs(t) >= before*largest
		}
	}
	return changed || share == 0
}

func (s *Solver) provesInfeasible() bool {
	// The multipliers of a feasible program without an interior run off too, and rounding
	// may then tip their sum below 0. A true conflict shows in the residuals.
	if !(s.support < 0 && -s.support < 4*s.primalNorm*(s.ySum+s.zSum) && s.ySum > outgrown*s.costs) {
		return false
	}
	var most uint64
	for j, r := range s.dual {
		if r -= s.costs * s.q[j]; s.curved != 0 {
			r -= s.px[j]
		}
		most = max(most, magnitude(r))
	}
	if residual := math.Float64frombits(most); !(-s.support > telling*residual && s.ySum > outgrown*residual) {
		return false
	}
	before := 0.0
	for _, share := range cuts() {
		if cut(s.Point.Y, s.multiplier[len(s.q):][:len(s.Row)], s.Row, share, before) && s.infeasible() {
			return true
		}
		before = share
	}
	return false
}

func (s *Solver) infeasible() bool {
	if !s.judge.Infeasible(s.Point) {
		return false
	}
	clear(s.Point.X)
	return s.control.Original == nil || s.control.Original.Infeasible(s.Point)
}

func (s *Solver) provesUnbounded() bool {
	if !(-s.linear > telling*max(1, s.primalNorm) && s.xSum > outgrown*max(1, s.primalNorm)) {
		return false
	}
	s.falling = -s.linear > telling*math.Abs(s.support)
	before := 0.0
	for _, share := range cuts() {
		if cut(s.Ray, s.at.v[:len(s.q)], s.Column, share, before) && s.judge.Unbounded(s.Ray) && (s.control.Original == nil || s.control.Original.Unbounded(s.Ray)) {
			return true
		}
		before = share
	}
	return false
}

// showConflict sets Point to the proof of a conflict that Load found. Bounds that
// cross have none, since each pair of bounds has only one multiplier.
func (s *Solver) showConflict() bool {
	clear(s.Point.X)
	clear(s.Point.Y)
	clear(s.Point.W)
	if s.conflict.sign == 0 {
		return s.control.Original == nil
	}
	s.Point.Y[s.conflict.row] = s.conflict.sign
	return s.infeasible()
}
