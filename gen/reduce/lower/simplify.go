package lower

import "github.com/proxgen/proxgen/internal/formula"

// simplify returns a function that no term has as an affine part plus one that a term does have, or else n itself.
func (l *lowering) simplify(n *formula.Node) *formula.Node {
	if n.Constant || n.Op != formula.Maximum && n.Op != formula.RelEntr && n.Op != formula.KLDiv {
		return n
	}
	if l.simplified[n.ID] == nil {
		simpler := *l.simpler(n)
		simpler.Source = n.Source
		l.simplified[n.ID] = &simpler
	}
	return l.simplified[n.ID]
}

func (l *lowering) simpler(n *formula.Node) *formula.Node {
	x, y := n.Args[0], n.X()
	if x.Scalar() != y.Scalar() {
		x, y = l.Broadcast(x, n.Shape), l.Broadcast(y, n.Shape)
	}
	switch oneVaries := x.Constant || y.Constant; {
	case n.Op == formula.RelEntr && oneVaries && y.Affine: // kl_div does not fall with y, so it takes no bound on y
		return l.Add(l.Function(formula.KLDiv, x, y), l.Sub(x, y))
	case n.Op == formula.KLDiv && !oneVaries:
		return l.Add(l.Function(formula.RelEntr, x, y), l.Sub(y, x))
	case n.Op != formula.Maximum:
		return n
	case len(n.Args) == 2 && (y.Is(0) || l.quantileOf(n) != nil):
		return n
	case len(n.Args) == 2 && (y.Affine || x.Affine):
		if !y.Affine {
			x, y = y, x
		}
		return l.Add(y, l.Function(formula.Maximum, l.Sub(x, y), l.Number(0)))
	}
	planes := make([]*formula.Node, len(n.Args))
	for i, arg := range n.Args {
		planes[i] = l.Broadcast(arg, n.Shape)
	}
	return l.Reduction(formula.Max, []int{0}, l.Stack(0, planes...))
}

// quantileOf returns q if n is maximum(q * r, (q - 1) * r) for an affine r, and q may be a quantile.
func (l *lowering) quantileOf(n *formula.Node) *formula.Node {
	q, r := l.factored(n.Args[0])
	other, same := l.factored(n.X())
	if r.ID != same.ID || !r.Affine {
		return nil
	}
	multiples := map[int]float64{}
	gap := l.gather(multiples, q, 1, mostFactors) + l.gather(multiples, other, -1, mostFactors)
	for _, times := range multiples {
		if times != 0 {
			return nil
		}
	}
	if gap < 0 {
		q = other
	}
	const rounding = 1e-15
	if level := q.Uniform(); gap*gap < 1-rounding || gap*gap > 1+rounding || level != nil && (level.Value < 0 || level.Value > 1) {
		return nil
	}
	return q
}

// gather adds a multiple of a constant to a sum of multiples of its parts, and returns its literal part.
func (l *lowering) gather(multiples map[int]float64, n *formula.Node, times float64, budget int) float64 {
	switch {
	case n.Op == formula.Number:
		return times * n.Value
	case budget == 0:
	case n.Op == formula.Add:
		return l.gather(multiples, n.Args[0], times, budget/2) + l.gather(multiples, n.X(), times, budget/2)
	case n.Op == formula.Mul && n.Args[0].Op == formula.Number:
		return l.gather(multiples, n.X(), times*n.Args[0].Value, budget-1)
	case n.Uniform() != nil && !n.Scalar():
		return l.gather(multiples, n.Uniform(), times, budget-1)
	case (n.Op == formula.Broadcast || n.Op == formula.Reshape) && l.inwards(n).ID != n.ID:
		return l.gather(multiples, l.inwards(n), times, budget-1)
	}
	multiples[n.ID] += times
	return 0
}

// inwards moves a broadcast or a change of shape into the sum that it is applied to.
func (l *lowering) inwards(n *formula.Node) *formula.Node {
	x := n.X()
	if x.Op == formula.Reshape {
		x = l.inwards(x)
	}
	if x.Op != formula.Add {
		return n
	}
	return l.Add(l.Redo(n, x.Args[0]), l.Redo(n, x.X()))
}
