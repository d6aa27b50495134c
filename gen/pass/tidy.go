package pass

import (
	"slices"

	"github.com/proxgen/proxgen/gen/ir"
)

// prune removes the branches that cannot be taken, and unrolls the loops of one round.
func prune(b ir.Block) (result ir.Block) {
	known := map[ir.Expr]ir.Expr{} // flags that hold a literal here
	for _, s := range b {
		taken := ir.Block{s}
		switch s := s.(type) {
		case *ir.If:
			if s.Cond = ir.Substitute(s.Cond, known); s.Cond == ir.B(true) {
				taken = s.Then
			} else if s.Cond == ir.B(false) {
				taken = s.Else
			}
		case *ir.While:
			if s.Cond == ir.B(false) {
				taken = nil
			}
		case *ir.For:
			if rounds, fixed := ir.Constant(ir.Sub(s.To, s.From)); fixed && rounds <= 0 {
				taken = nil
			} else if fixed && rounds == 1 && !jumps(s.Body) && !ir.EffectsOf(s.Body...).Conflicts(ir.Reads(s.From)) {
				taken = s.Body
				redirect(taken, ir.VarOf(s.Counter), s.From)
			}
		}
		for _, s := range taken {
			result = append(result, s)
			for flag := range known {
				if ir.EffectsOf(s).Writes(ir.VarOf(flag)) {
					delete(known, flag)
				}
			}
			switch s := s.(type) {
			case *ir.Assign:
				if _, literal := s.Src.(ir.Const); literal && ir.TypeOf(s.Dst) == ir.Bool && isWhole(s.Dst) && !ir.VarOf(s.Dst).IsField() {
					known[s.Dst] = s.Src
				}
			case *ir.Return, *ir.Jump, *ir.Fail:
				return result
			}
		}
	}
	return result
}

func jumps(b ir.Block) (found bool) {
	b.Walk(func(s ir.Stmt) {
		_, jump := s.(*ir.Jump)
		found = found || jump
	})
	return found
}

// tidy takes out of the final code what a person would not have written.
func tidy(p *ir.Program) {
	for _, f := range p.Funcs() {
		f.Body.Transform(func(b ir.Block) ir.Block { return skipRelays(f, prune(b)) })
	}
}

// skipRelays stores a call's result straight where the next statement would copy it.
func skipRelays(f *ir.Func, b ir.Block) ir.Block {
	for i := 0; i+1 < len(b); i++ {
		results := ir.ResultsOf(b[i])
		relay, ok := b[i+1].(*ir.Assign)
		if !ok || len(results) != 1 || relay.Src != results[0] {
			continue
		}
		to, scalar := relay.Dst.(ir.Ref)
		from := ir.VarOf(relay.Src)
		if _, count := lastMention(f.Body, from); scalar && !from.IsField() && count == 2 && to.Var.Type == from.Type && !slices.Contains(f.Params, from) {
			results[0], b = to, slices.Delete(slices.Clone(b), i+1, i+2)
		}
	}
	return b
}
