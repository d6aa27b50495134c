package ipm

import (
	"math"

	"github.com/proxgen/proxgen/runtime/internal/unchecked"
)

// The loops over all sides are functions of their own, so that they keep their vectors in registers.

// side is one finite bound on a node's value v. Its slack is sign v - bound.
type side struct {
	node       int
	sign       float64
	perS, perZ float64 // the inverses of its slack and its multiplier
}

// weighSides sets the inverses, adds each side to its node's multiplier and stiffness, and returns the sum of the duals.
func weighSides(sides []side, slacks, duals, multiplier, stiffness []float64) (sum float64) {
	slacks, duals = slacks[:len(sides)], duals[:len(sides)]
	pull, hold := unchecked.Of(multiplier), unchecked.Of(stiffness)
	for k := range sides {
		b, s, z := &sides[k], slacks[k], duals[k]
		per, node := 1/(s*z), uint32(b.node)
		b.perS, b.perZ = z*per, s*per
		pull[node] -= b.sign * z
		hold[node] += z * z * per
		sum += z
	}
	return sum
}

// sideResiduals sets the residuals at the nodes' values, and returns the largest magnitude.
func sideResiduals(residual []float64, sides []side, bounds, slacks, values []float64) (most uint64) {
	const negligible = 1e-9 // the slack takes that in, or a far bound would seem violated
	residual, bounds, slacks = residual[:len(sides)], bounds[:len(sides)], slacks[:len(sides)]
	value := unchecked.Of(values)
	for k := range sides {
		b := &sides[k]
		r := b.sign*value[uint32(b.node)] - bounds[k] - slacks[k]
		// Whether it is negligible differs from side to side, so a branch would often be mispredicted.
		bits := math.Float64bits(r)
		kept := uint64(int64(math.Float64bits(negligible*slacks[k])-1-magnitude(r)) >> 63)
		slacks[k] += math.Float64frombits(bits &^ kept)
		residual[k], most = math.Float64frombits(bits&kept), max(most, magnitude(r)&kept)
	}
	return most
}

// addSides adds to a right-hand side what the sides' aims and a share of their residuals ask.
func addSides(rhs []float64, sides []side, aim, duals, residual []float64, share float64) {
	aim, duals, residual = aim[:len(sides)], duals[:len(sides)], residual[:len(sides)]
	v := unchecked.Of(rhs)
	for k := range sides {
		b := &sides[k]
		v[uint32(b.node)] += b.sign * b.perS * (aim[k] - share*duals[k]*residual[k])
	}
}

// stepSides completes d on the sides from the changes of the nodes, and returns its reach.
func stepSides(d *point, sides []side, changes, aim, duals, residual []float64, share float64) reach {
	aim, duals, residual = aim[:len(sides)], duals[:len(sides)], residual[:len(sides)]
	ds, dz, change := d.s[:len(sides)], d.z[:len(sides)], unchecked.Of(changes)
	var primal, dual float64
	primalSide, dualSide := -1, -1
	for k := range sides {
		b := &sides[k]
		slack := b.sign*change[uint32(b.node)] + share*residual[k]
		multiplier := (aim[k] - duals[k]*slack) * b.perS
		ds[k], dz[k] = slack, multiplier
		if t := slack * b.perS; t < primal {
			primal, primalSide = t, k
		}
		if t := multiplier * b.perZ; t < dual {
			dual, dualSide = t, k
		}
	}
	return reach{-primal, -dual, primalSide, dualSide}
}
