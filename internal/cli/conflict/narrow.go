package conflict

import (
	"context"
	"math"
	"slices"

	"github.com/proxgen/proxgen/runtime/conic"
	"github.com/proxgen/proxgen/runtime/matrix"
	"github.com/proxgen/proxgen/runtime/solver"
)

// Narrow replaces the proof in r by one that uses few constraints. If it finds
// none before ctx ends, r stays as it is. The bounds of p may not be nil.
//
// An interior-point method returns a proof that uses every constraint that it can.
// The proofs at the vertices of their set use no constraint that could be spared
// (Gleeson and Ryan, 1990). Such a vertex solves the dual of the program that
// loosens all constraints as little as it must. The constraints that it selects
// are then proved infeasible on their own.
func Narrow(ctx context.Context, p *conic.Program, r *conic.Result, o conic.Options) {
	// Small multipliers must be told from zero, which takes more than the usual accuracy.
	const tolerance = 1e-10
	loose, origins := loosened(p)
	fine := o
	fine.Tolerance = tolerance
	least, err := conic.Solve(ctx, loose, fine)
	if err != nil || least.Status != solver.Converged && least.Status != solver.Stalled {
		return
	}
	vertex := conic.Result{RowDuals: make([]float64, len(p.RowLower)), BoundDuals: least.BoundDuals, ConeDuals: least.ConeDuals}
	for k, i := range origins {
		vertex.RowDuals[i] += least.RowDuals[k]
	}
	for _, negligible := range []float64{1e-5, 1e-8} {
		part, coneRows := selected(p, &vertex, negligible)
		if proof, err := conic.Solve(ctx, part, o); err == nil && proof.Status == solver.Infeasible {
			r.RowDuals, r.BoundDuals, r.ConeDuals = proof.RowDuals, proof.BoundDuals, make([]float64, len(p.H))
			for k, i := range coneRows {
				r.ConeDuals[i] = proof.ConeDuals[k]
			}
			return
		}
	}
}

// loosened returns the program that minimises a last variable t, with every row
// and cone of p loosened in proportion to t. It also returns each row's place in p.
func loosened(p *conic.Program) (loose *conic.Program, origins []int) {
	n, inf := len(p.Q), math.Inf(1)
	loose = &conic.Program{
		Q: make([]float64, n+1), Lower: append(slices.Clone(p.Lower), 0), Upper: append(slices.Clone(p.Upper), inf),
		A: noRows(n + 1), G: noRows(n + 1), H: p.H, Cones: p.Cones,
	}
	loose.Q[n] = 1
	add := func(i int, lower, upper, rate float64) {
		appendRow(&loose.A, &p.A, i, rate)
		loose.RowLower, loose.RowUpper, origins = append(loose.RowLower, lower), append(loose.RowUpper, upper), append(origins, i)
	}
	for i := range p.RowLower {
		rate := uneven(i) * sizeOfRows(&p.A, i, i+1)
		if p.RowLower[i] > -inf {
			add(i, p.RowLower[i], inf, rate)
		}
		if p.RowUpper[i] < inf {
			add(i, -inf, p.RowUpper[i], -rate)
		}
	}
	first := 0
	for k, cone := range p.Cones {
		rate := uneven(len(p.RowLower)+k) * sizeOfRows(&p.G, first, first+cone.Rows())
		for i, inwards := range interior(cone) {
			appendRow(&loose.G, &p.G, first+i, rate*inwards)
		}
		first += cone.Rows()
	}
	return loose, origins
}

// uneven returns factors from 1 to 2 that differ, so that no two conflicts tie.
func uneven(i int) float64 { return 1 + math.Mod(float64(i)*math.Phi, 1) }

// interior returns a point inside a cone.
func interior(cone conic.Cone) []float64 {
	v := make([]float64, cone.Rows())
	switch cone.Kind {
	case conic.Nonnegative:
		v = slices.Repeat([]float64{1}, len(v))
	case conic.SecondOrder:
		v[0] = 1
	case conic.Exponential:
		v[0], v[1], v[2] = -1, 1, 1
	case conic.Power:
		v[0], v[1] = 1, 1
	case conic.Semidefinite:
		for i := range cone.Size {
			v[i*(i+3)/2] = 1
		}
	}
	return v
}

// sizeOfRows returns the largest entry of some rows in size, or 1 if they are empty.
func sizeOfRows(a *matrix.Sparse[float64], from, to int) float64 {
	if size := largest(a.Val[a.RowStart[from]:a.RowStart[to]]); size > 0 {
		return size
	}
	return 1
}

func noRows(cols int) matrix.Sparse[float64] {
	return matrix.Sparse[float64]{Cols: cols, RowStart: []int{0}}
}

// appendRow adds row i of a to dst, with last in a further column unless it is 0.
func appendRow(dst, a *matrix.Sparse[float64], i int, last float64) {
	col, val := a.Row(i)
	if dst.Col, dst.Val = append(dst.Col, col...), append(dst.Val, val...); last != 0 {
		dst.Col, dst.Val = append(dst.Col, int32(a.Cols)), append(dst.Val, last)
	}
	dst.Rows, dst.RowStart = dst.Rows+1, append(dst.RowStart, len(dst.Val))
}

// selected returns p with no objective, and only the constraints whose duals are
// not negligible. Other rows stay, without bounds. It also returns the rows of G that stay.
func selected(p *conic.Program, duals *conic.Result, negligible float64) (part *conic.Program, coneRows []int) {
	n, m, inf := len(p.Q), len(p.RowLower), math.Inf(1)
	part = &conic.Program{
		Q: make([]float64, n), A: p.A, G: noRows(n),
		RowLower: slices.Repeat([]float64{-inf}, m), RowUpper: slices.Repeat([]float64{inf}, m),
		Lower: slices.Repeat([]float64{-inf}, n), Upper: slices.Repeat([]float64{inf}, n),
	}
	pull := make([]float64, n) // of the constraints that stay, on each variable
	addPull := func(a *matrix.Sparse[float64], i int, y float64) {
		col, val := a.Row(i)
		for k, j := range col {
			pull[j] += math.Abs(y * val[k])
		}
	}
	// The loosened program makes the duals, times the sizes of their rows, add up to about 1.
	for i, y := range duals.RowDuals {
		if math.Abs(y)*sizeOfRows(&p.A, i, i+1) > negligible {
			keepSide(part.RowLower, part.RowUpper, p.RowLower, p.RowUpper, i, y)
			addPull(&p.A, i, y)
		}
	}
	first := 0
	for _, cone := range p.Cones {
		end := first + cone.Rows()
		if largest(duals.ConeDuals[first:end])*sizeOfRows(&p.G, first, end) > negligible {
			part.Cones, part.H = append(part.Cones, cone), append(part.H, p.H[first:end]...)
			for i := first; i < end; i++ {
				appendRow(&part.G, &p.G, i, 0)
				addPull(&p.G, i, duals.ConeDuals[i])
				coneRows = append(coneRows, i)
			}
		}
		first = end
	}
	for j, w := range duals.BoundDuals[:n] {
		if pull[j] > 0 && math.Abs(w) > negligible*pull[j] {
			keepSide(part.Lower, part.Upper, p.Lower, p.Upper, j, w)
		}
	}
	return part, coneRows
}

// keepSide copies the bound that the sign of y selects, or both if they are equal.
func keepSide(lower, upper, fromLower, fromUpper []float64, i int, y float64) {
	if y < 0 || fromLower[i] == fromUpper[i] {
		lower[i] = fromLower[i]
	}
	if y > 0 || fromLower[i] == fromUpper[i] {
		upper[i] = fromUpper[i]
	}
}
