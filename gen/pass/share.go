package pass

import "github.com/proxgen/proxgen/gen/ir"

// share gives a local to each float that straight-line code computes twice. The
// code must not change what it reads.
func share(body ir.Block) (result ir.Block) {
	uses := map[ir.Expr]int{}
	body.Visit(func(e ir.Expr) bool {
		if !shareable(e) {
			return !shortCircuits(e)
		}
		uses[e]++
		return uses[e] == 1
	})
	locals := map[ir.Expr]ir.Expr{}
	var replace func(e ir.Expr) ir.Expr
	replace = func(e ir.Expr) ir.Expr {
		if shortCircuits(e) {
			return e
		}
		if !shareable(e) || uses[e] < 2 {
			return nil
		}
		if locals[e] == nil {
			uses[e] = 0
			value := ir.Rewrite(e, replace)
			uses[e], locals[e] = 2, ir.NewLocal(noun(e), ir.Float)
			result = append(result, &ir.Assign{Dst: locals[e], Src: value})
		}
		return locals[e]
	}
	for _, s := range body {
		ir.Block{s}.Rewrite(replace)
		result = append(result, s)
	}
	return result
}

func shareable(e ir.Expr) bool {
	switch e := e.(type) {
	case ir.Op:
		if e.Kind == ir.OpNeg || e.Kind == ir.OpToFloat {
			_, nested := e.Args[0].(ir.Op)
			return nested && e.Kind == ir.OpNeg && ir.TypeOf(e) == ir.Float
		}
		return ir.TypeOf(e) == ir.Float
	case *ir.Call:
		return e.Type == ir.Float
	}
	return false
}

// shortCircuits reports whether e may guard an index, which must then stay behind it.
func shortCircuits(e ir.Expr) bool {
	op, ok := e.(ir.Op)
	return ok && (op.Kind == ir.OpAnd || op.Kind == ir.OpOr)
}
