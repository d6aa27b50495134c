package pass

import "github.com/proxgen/proxgen/gen/ir"

// threads has a solver whose sweeps can use threads decide, by the length of x, whether they do.
func threads(p *ir.Program) {
	shared := false
	for _, f := range p.Funcs() {
		f.Body.Walk(func(s ir.Stmt) {
			l, isLaunch := s.(*ir.Launch)
			shared = shared || isLaunch && l.Threaded
		})
	}
	if !shared {
		return
	}
	least := ir.Symbol{Pkg: ir.Runtime("parallel"), Name: "MixedSweeps"}
	if dividedAlike(p.Iterate.Body, p.X.Len) {
		least.Name = "AlikeSweeps"
	}
	decide := ir.Method(shell("pool"), "ShareSweeps", p.X.Len, least)
	p.Analyse.Body = append(p.Analyse.Body, &ir.Do{Call: decide})
}

// dividedAlike reports whether all the work on vectors that every iteration does is in threaded launches of length n.
func dividedAlike(b ir.Block, n ir.Expr) bool {
	return all(b, func(s ir.Stmt) bool {
		switch s := s.(type) {
		case *ir.Launch:
			return s.Threaded && s.Len == n
		case *ir.For:
			return dividedAlike(s.Body, n)
		case *ir.Invoke:
			return dividedAlike(s.Func.Body, n)
		case *ir.If:
			return true
		}
		return ignoresVectors(s)
	})
}
