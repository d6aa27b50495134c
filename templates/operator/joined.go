package operator

import (
	"slices"

	"github.com/proxgen/proxgen/gen/ir"
	"github.com/proxgen/proxgen/templates/scope"
)

// Joined returns the map whose result is that of first and then that of second, which have the given sizes.
func Joined(s *scope.Scope, first Sum, firstSize ir.Expr, second Sum, secondSize ir.Expr) (both Sum) {
	for k, block := range s.Blocks {
		in := s.Shape(block.Shape)
		if len(in) == 0 {
			in = []ir.Expr{ir.I(1)}
		}
		parts, read := []Product{zero(s, in, firstSize), zero(s, in, secondSize)}, false
		for i, sum := range []Sum{first, second} {
			if j := slices.IndexFunc(sum, func(m Map) bool { return m.Block == k }); j >= 0 {
				parts[i], read = sum[j].Product, true
			}
		}
		if read {
			l := stacked(in, parts)
			l.Sparsity = min(parts[0].Sparsity(), parts[1].Sparsity(), Local)
			both = append(both, Map{k, Product{Complete(s, l, "joined", in, []ir.Expr{ir.Add(firstSize, secondSize)})}})
		}
	}
	return both
}

// zero returns the map that gives n zeros.
func zero(s *scope.Scope, in []ir.Expr, n ir.Expr) Product {
	out := []ir.Expr{n}
	zeros := func(shape []ir.Expr) func(*ir.Builder, string, scope.Array) scope.Array {
		return func(*ir.Builder, string, scope.Array) scope.Array { return scope.NewArray(shape, ir.F(0)) }
	}
	return Product{Complete(s, Linear{
		Inline: zeros(out), InlineAdjoint: zeros(in), Bound: ir.F(0), Sparsity: Banded,
		Explicit: func() ir.Expr { return Form("Zero", n, scope.Product(in)) },
	}, "0", in, out)}
}
