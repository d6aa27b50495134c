package pass

import (
	"slices"

	"github.com/proxgen/proxgen/gen/ir"
)

// longestChain is the most operands of a sum or an extreme that stay in the order of the text.
const longestChain = 32

// balance regroups longer chains as trees of even depth. An objective of very many terms
// makes such chains, and the later passes take time in proportion to size times depth.
func balance(p *ir.Program) {
	for _, f := range p.Funcs() {
		f.Body.Rewrite(balanced)
	}
}

func balanced(e ir.Expr) ir.Expr {
	top, ok := e.(ir.Op)
	if !ok || top.Kind != ir.OpAdd && top.Kind != ir.OpMax && top.Kind != ir.OpMin {
		return nil
	}
	var operands []ir.Expr
	for link := top; ok && link.Kind == top.Kind; link, ok = e.(ir.Op) {
		operands, e = append(operands, link.Args[1]), link.Args[0]
	}
	if len(operands) < longestChain {
		return nil
	}
	operands = append(operands, e)
	slices.Reverse(operands)
	return tree(top.Kind, operands)
}

func tree(kind ir.OpKind, operands []ir.Expr) ir.Expr {
	if len(operands) == 1 {
		return ir.Rewrite(operands[0], balanced)
	}
	half := len(operands) / 2
	return ir.Make(kind, tree(kind, operands[:half]), tree(kind, operands[half:]))
}
