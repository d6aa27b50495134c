package pass

import "github.com/proxgen/proxgen/gen/ir"

// distribute makes the scalars of a node those of all rows; see ir.Network. It
// comes after fusion, so that the sums of one sweep travel in one message.
func distribute(p *ir.Program) {
	n := p.Network
	if n == nil || n.Condensed != nil {
		return
	}
	all := map[ir.Expr]ir.Expr{n.Rows.Expr(): n.Total.Expr()}
	for _, f := range p.Funcs() {
		if f.Local {
			continue
		}
		f.Body.Rewrite(func(e ir.Expr) ir.Expr {
			if op, ok := e.(ir.Op); ok && op.Kind == ir.OpToFloat {
				return ir.Substitute(e, all)
			}
			return nil
		})
		f.Body.Transform(func(b ir.Block) (result ir.Block) {
			for _, s := range b {
				result = append(result, s)
				if sweep, ok := s.(*ir.Sweep); ok && n.Shares(sweep.Len) {
					result = append(result, acrossNodes(n, sweep)...)
				}
			}
			return result
		})
	}
}

func acrossNodes(n *ir.Network, sweep *ir.Sweep) (calls ir.Block) {
	results := map[ir.OpKind][]ir.Expr{}
	for _, s := range sweep.Body {
		if r, ok := s.(*ir.Reduce); ok {
			results[r.Kind] = append(results[r.Kind], ir.Address{Of: r.Dst})
		}
	}
	names := map[ir.OpKind]string{ir.OpAdd: "Sums", ir.OpMax: "Maxima", ir.OpMin: "Minima"}
	for _, kind := range []ir.OpKind{ir.OpAdd, ir.OpMax, ir.OpMin} {
		if results[kind] != nil {
			calls = append(calls, &ir.Do{Call: ir.Method(n.Node, names[kind], results[kind]...)})
		}
	}
	return calls
}
