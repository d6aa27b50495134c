package pass

import (
	"slices"

	"github.com/proxgen/proxgen/gen/ir"
)

// coalesce computes a temporary in place, in the field that it is later copied to,
// where nothing needs the field's old value meanwhile.
func coalesce(p *ir.Program) {
	for _, f := range p.Funcs() {
		transformIndexed(f, func(b ir.Block, where func(*ir.Var) (mention, bool)) ir.Block {
			for _, s := range b {
				field, temp := copiedPair(s)
				if temp == nil {
					continue
				}
				m, only := where(temp)
				if life := b[m.first : m.last+1]; only && len(life) <= longestCoalesced && fitsInPlace(life, field, temp) {
					redirect(life, temp, field.Expr())
				}
			}
			return slices.DeleteFunc(slices.Clone(b), func(s ir.Stmt) bool {
				declare, ok := s.(*ir.Declare)
				return ok && ir.VarOf(declare.Vector).IsField()
			})
		})
	}
	simplify(p)
}

// copiedPair returns the variables of a copy from a temporary to the same place in a field.
func copiedPair(s ir.Stmt) (field, temp *ir.Var) {
	assign, ok := s.(*ir.Assign)
	if !ok {
		return nil, nil
	}
	dst, _ := assign.Dst.(ir.View)
	src, _ := assign.Src.(ir.View)
	if dst.Var == nil || src.Var == nil || !dst.Var.IsField() || !src.Var.IsTemporary() ||
		dst.Var.Len != src.Var.Len || dst.Var.Type != src.Var.Type || dst.Offset != src.Offset {
		return nil, nil
	}
	return dst.Var, src.Var
}

// longestCoalesced bounds the life of a temporary, in statements, so that very many terms leave the pass linear.
const longestCoalesced = 256

func fitsInPlace(life ir.Block, field, temp *ir.Var) bool {
	var written []ir.View // the parts of the field that would hold the temporary by now
	copied := ir.I(0)
	for _, s := range life {
		if _, ok := s.(*ir.Declare); ok {
			continue
		}
		if to, from := copiedPair(s); to == field && from == temp {
			copied = ir.Add(copied, ir.LenOf(s.(*ir.Assign).Dst))
			continue
		}
		effects := ir.EffectsOf(s)
		writes := effects.Writes(temp)
		if len(written) == 0 && !writes {
			continue
		}
		if copied == field.Len && !writes && !effects.Writes(field) {
			continue
		}
		if effects.Jumps || effects.Writes(field) || writes && !ir.Is(copied, 0) {
			return false
		}
		target := temp.Expr().(ir.View)
		assign, elementwise := s.(*ir.Assign)
		if elementwise = elementwise && ir.LenOf(assign.Dst) != nil; elementwise && writes {
			target = assign.Dst.(ir.View)
		}
		for _, a := range effects.Accesses {
			if a.Var != field {
				continue
			}
			read, ok := a.Place.(ir.View)
			inStep := elementwise && read.Offset == target.Offset && read.Len == target.Len
			if !ok || writes && !inStep && !ir.Disjoint(read, target) ||
				slices.ContainsFunc(written, func(w ir.View) bool { return !ir.Disjoint(read, w) }) {
				return false
			}
		}
		if writes {
			written = append(written, target)
		}
	}
	return copied == field.Len
}
