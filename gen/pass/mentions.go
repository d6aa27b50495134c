package pass

import "github.com/proxgen/proxgen/gen/ir"

// mention says which statements of a block are the first and last to mention a variable, and how often all do.
type mention struct{ first, last, count int }

// mentionsIn indexes a block, so that a pass need not search it for each variable.
func mentionsIn(b ir.Block) map[*ir.Var]mention {
	all := make(map[*ir.Var]mention, len(b))
	for i := range b {
		b[i : i+1].Visit(func(e ir.Expr) bool {
			if _, member := e.(ir.Member); !member && ir.VarOf(e) != nil {
				m, seen := all[ir.VarOf(e)]
				if !seen {
					m.first = i
				}
				all[ir.VarOf(e)] = mention{m.first, i, m.count + 1}
			}
			return true
		})
	}
	return all
}

// transformIndexed is Transform for a pass that asks where a variable is mentioned. Only says
// that it is in no other block. The answers are those from before change began on this block,
// and change must ask before it adds or removes a mention of a local.
func transformIndexed(f *ir.Func, change func(b ir.Block, where func(*ir.Var) (m mention, only bool)) ir.Block) {
	var totals map[*ir.Var]mention // both are found only if they are asked for
	f.Body.Transform(func(b ir.Block) ir.Block {
		var before map[*ir.Var]mention
		outermost := len(b) > 0 && &b[0] == &f.Body[0]
		changed := change(b, func(v *ir.Var) (mention, bool) {
			if before == nil {
				before = mentionsIn(b)
			}
			if totals == nil && !outermost {
				totals = mentionsIn(f.Body)
			}
			return before[v], outermost || before[v].count == totals[v].count
		})
		if before == nil || outermost { // that comes last
			return changed
		}
		for v, m := range before {
			totals[v] = mention{count: totals[v].count - m.count}
		}
		for v, m := range mentionsIn(changed) {
			totals[v] = mention{count: totals[v].count + m.count}
		}
		return changed
	})
}
