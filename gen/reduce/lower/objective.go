package lower

import (
	"cmp"
	"slices"

	"github.com/proxgen/proxgen/internal/formula"
	"github.com/proxgen/proxgen/templates/term"
)

// share is an array, and the constant with which its elements are summed into the objective.
type share struct {
	node, weight *formula.Node
	place        *formula.Source
}

// objective hands the weight 1 down from the summands, by the adjoint of each linear operation,
// as reverse differentiation does. What it reaches becomes a term, with the weight that it has gathered.
func (l *lowering) objective() {
	shares, top := map[int]*share{}, l.Number(1)
	give := func(n, weight *formula.Node, place *formula.Source) {
		if s := shares[n.ID]; s != nil {
			s.weight = l.Add(s.weight, weight)
		} else {
			shares[n.ID] = &share{n, weight, cmp.Or(n.Source, place)}
		}
	}
	if l.model.Maximize {
		top = l.Number(-1)
	}
	for _, summand := range l.model.Summands {
		give(summand, top, nil)
	}
	l.result.Constant = l.Number(0)
	var ends []*share
	exponentials, counts := map[int]*share{}, map[*share]*formula.Node{}
	for _, n := range slices.Backward(l.inOrder(l.model.Summands)) {
		s := shares[n.ID]
		if exp := exponentials[n.ID]; s != nil && exp != nil {
			if counts[exp] = l.countsOf(exp, s); counts[exp] != nil {
				continue
			}
		}
		switch simpler := l.simplify(n); {
		case s == nil || s.weight.Is(0) && n.Affine:
		case n.Constant:
			l.result.Constant = l.Add(l.result.Constant, l.Total(l.Mul(s.weight, n)))
		case simpler.ID != n.ID:
			give(simpler, s.weight, s.place)
		case n.Op == formula.Add:
			give(n.Args[0], s.weight, s.place)
			give(n.X(), s.weight, s.place)
		case n.Op.Linear() && l.Adjoint(n, s.weight) != nil:
			give(n.X(), l.Adjoint(n, s.weight), s.place)
		default:
			if ends = append(ends, s); n.Op == formula.Exp {
				exponentials[n.X().ID] = s
			}
		}
	}
	for _, s := range slices.Backward(ends) {
		l.place, l.why = s.place, ""
		switch n := s.node; {
		case n.Op == formula.Variable:
			l.place, l.why = &formula.Source{Pos: s.place.Pos, Text: n.Name}, "all that is linear in it is gathered"
			fallthrough
		case n.Op.Linear():
			l.linear(l.affine(n), s.weight)
		case counts[s] != nil:
			l.add(l.poisson(n, s.weight, counts[s]))
		case n.Convex():
			l.add(l.function(n, s.weight))
		default:
			l.add(l.function(n, l.Neg(s.weight)))
		}
	}
}

// inOrder lists the nodes below the roots, each after those that a weight passes to from it.
func (l *lowering) inOrder(roots []*formula.Node) (order []*formula.Node) {
	seen := map[int]bool{}
	var visit func(n *formula.Node)
	visit = func(n *formula.Node) {
		if seen[n.ID] {
			return
		}
		seen[n.ID] = true
		if simpler := l.simplify(n); simpler.ID != n.ID {
			visit(simpler)
		} else if !n.Constant {
			for _, arg := range n.Args {
				visit(arg)
			}
		}
		order = append(order, n)
	}
	for _, root := range roots {
		visit(root)
	}
	return order
}

func (l *lowering) linear(a affine, weight *formula.Node) {
	l.result.Constant = l.Add(l.result.Constant, l.Total(l.Mul(weight, a.constant)))
	a.constant = l.Filled(a.constant.Shape, 0)
	t := l.term(term.Linear, a)
	t.Smooth, t.Args["coefficients"] = true, l.arg(weight)
	l.add(t)
}

// countsOf returns the data b if exp(z) and z have the weights of exp(z) - b * z, and z is a fit by matrix data.
func (l *lowering) countsOf(exp, z *share) *formula.Node {
	scale, own := exp.weight.Uniform(), z.weight
	if scale == nil || !z.node.Affine || !own.Scaled() || own.X().Op != formula.Data || !slices.ContainsFunc(l.affine(z.node).pieces, hasMatrix) {
		return nil
	}
	if l.tidy(l.Div(own.Args[0], scale)).Is(-1) {
		return own.X()
	}
	return nil
}
