package proof

import (
	"math"

	"github.com/proxgen/proxgen/runtime/conic/internal/model"
	"github.com/proxgen/proxgen/runtime/internal/kernel"
)

// A certificate is exact for data that differs by at most the share perturbation in
// each entry, whatever the scales of rows and columns. Its strict inequality holds
// by the share margin of its terms, so rounded data is not taken for a conflict.
const (
	perturbation = 1e-10
	margin       = 1e-10
)

// Infeasible reports whether p.Y weighs the constraints into one that no x can
// meet. If so it sets W, and scales both so that the bounds sum to -1.
func (j *Judge) Infeasible(p model.Point) bool {
	g := j.program
	var support, terms float64
	add := func(t float64) { support, terms = support+t, terms+math.Abs(t) }
	for i, lower := range g.RowLower {
		if bound := held(p.Y[i], lower, g.RowUpper[i]); math.IsInf(bound, 0) {
			p.Y[i] = 0
		} else {
			add(p.Y[i] * bound)
		}
	}
	for k, y := range p.Y[len(g.RowLower):] {
		add(-y * g.H[k])
		j.rows[k], j.give[k] = -y, noise*math.Abs(y)
	}
	clear(j.sum)
	clear(j.size)
	j.weigh(p.Y)
	for k, sum := range j.sum {
		p.W[k] = 0
		if !(math.Abs(sum) <= perturbation*j.size[k]) {
			p.W[k] = -sum
			add(-sum * held(-sum, g.Lower[k], g.Upper[k]))
		}
	}
	if !(support < -margin*terms) || !j.inCones(true) {
		return false
	}
	kernel.Scale(p.Y, -1/support, p.Y)
	kernel.Scale(p.W, -1/support, p.W)
	return true
}

// Unbounded reports whether every constraint allows the ray, while the objective
// falls along it. It clears entries that a bound forbids, and scales the slope to -1.
func (j *Judge) Unbounded(ray []float64) bool {
	g := j.program
	var slope, terms float64
	for k, d := range ray {
		if !math.IsInf(held(d, g.Lower[k], g.Upper[k]), 0) {
			ray[k] = 0
		}
		slope, terms = slope+g.Q[k]*ray[k], terms+math.Abs(g.Q[k]*ray[k])
	}
	if !(slope < -margin*terms) {
		return false
	}
	for k := range ray {
		if curve, size := product(&g.P, k, ray); !(math.Abs(curve) <= perturbation*size) {
			return false
		}
	}
	for i := range g.A.Rows {
		value, size := product(&g.A, i, ray)
		if k := i - len(g.RowLower); k >= 0 {
			j.rows[k], j.give[k] = value, perturbation*size
		} else if !(math.Abs(value) <= perturbation*size || math.IsInf(held(value, g.RowLower[i], g.RowUpper[i]), 0)) {
			return false
		}
	}
	if !j.inCones(false) {
		return false
	}
	kernel.Scale(ray, -1/slope, ray)
	return true
}

func (j *Judge) inCones(dual bool) bool {
	rows, give := j.rows, j.give
	for k, c := range j.cones {
		size := j.program.Cones[k].Rows
		if !c.Contains(rows[:size], give[:size], dual) {
			return false
		}
		rows, give = rows[size:], give[size:]
	}
	return true
}
