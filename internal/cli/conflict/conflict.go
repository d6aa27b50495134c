// Package conflict says which constraints of an infeasible program contradict each other.
package conflict

import (
	"cmp"
	"math"
	"slices"

	"github.com/proxgen/proxgen/internal/order"
	"github.com/proxgen/proxgen/runtime/conic"
)

// Kind is a sort of constraint.
type Kind string

// The kinds.
const (
	Row   Kind = "row"
	Bound Kind = "bound" // on a variable
	Cone  Kind = "cone"
)

// Member is a constraint that takes part in a conflict.
type Member struct {
	Kind  Kind
	Index int
	// Lower and Upper are the bounds that take part; the others are infinite.
	Lower, Upper float64
	// Weight is its multiplier in the proof; for a cone, the largest in size.
	Weight float64
}

// Members lists the constraints that the proof in r uses: rows, then cones, then
// bounds, each by falling weight. Bounds that cross need no other proof.
func Members(p *conic.Program, r *conic.Result) []Member {
	var rows, cones, bounds []Member
	for j := range p.Q {
		if p.Lower[j] > p.Upper[j] {
			bounds = append(bounds, Member{Bound, j, p.Lower[j], p.Upper[j], 1})
		}
	}
	if bounds != nil {
		return bounds
	}
	rows, bounds = sides(Row, r.RowDuals, p.RowLower, p.RowUpper), sides(Bound, r.BoundDuals, p.Lower, p.Upper)
	duals := r.ConeDuals
	for k, cone := range p.Cones {
		if weight := largest(duals[:cone.Rows()]); weight > 0 {
			cones = append(cones, Member{Cone, k, math.Inf(-1), math.Inf(1), weight})
		}
		duals = duals[cone.Rows():]
	}
	for _, members := range [][]Member{rows, cones, bounds} {
		order.By(members, func(a, b Member) int {
			return cmp.Compare(float32(math.Abs(b.Weight)), float32(math.Abs(a.Weight)))
		})
	}
	return slices.Concat(rows, cones, bounds)
}

// sides lists the bounds that the signs of the duals select.
func sides(kind Kind, duals, lower, upper []float64) (members []Member) {
	for i, y := range duals {
		m := Member{kind, i, lower[i], upper[i], y}
		switch {
		case m.Lower == m.Upper:
		case y > 0:
			m.Lower = math.Inf(-1)
		default:
			m.Upper = math.Inf(1)
		}
		if y != 0 && (!math.IsInf(m.Lower, 0) || !math.IsInf(m.Upper, 0)) {
			members = append(members, m)
		}
	}
	return members
}

func largest(v []float64) (size float64) {
	for _, x := range v {
		size = max(size, math.Abs(x))
	}
	return size
}
