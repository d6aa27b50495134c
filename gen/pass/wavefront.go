package pass

import (
	"slices"

	"github.com/proxgen/proxgen/gen/ir"
)

// wavefront finds an iteration that is one pipeline and some scalar work, and queues
// its launches, so that several iterations share a pass through memory. A branch that
// may need the vectors first runs the queue, and so does the end of the loop.
func wavefront(p *ir.Program) {
	parallel := ir.Runtime("parallel")
	for i, s := range p.Iterate.Body {
		loop, isLoop := s.(*ir.For)
		if !isLoop {
			continue
		}
		second := solePipeline(loop.Body)
		if second == nil {
			continue
		}
		queue := (&ir.Var{Name: "wavefront", Class: ir.Derived, Type: ir.Object, GoType: parallel.Type("Wavefront")}).Expr()
		flush := func() ir.Stmt { return &ir.Do{Call: ir.Method(queue, "Flush", sharedPool())} }
		for _, s := range loop.Body {
			if branch, ok := s.(*ir.If); ok {
				for _, b := range []*ir.Block{&branch.Then, &branch.Else} {
					if !all(*b, ignoresVectors) {
						*b = slices.Insert(*b, 0, flush())
					}
				}
			}
		}
		round := ir.NewLocal("round", ir.Int)
		second.Pipeline, second.Round, second.Follows.Round = queue, round, round
		loop.Body = slices.Insert(loop.Body, 0, ir.Stmt(&ir.Do{Call: ir.Method(queue, "Round"), Results: []ir.Expr{round}}))
		p.Iterate.Body = slices.Insert(p.Iterate.Body, i+1, flush())
		p.Tune.Body = append(p.Tune.Body, &ir.Do{Call: ir.Method(shell("monitor"), "Bundle", ir.Symbol{Pkg: parallel, Name: "Rounds"})})
		return
	}
}

// solePipeline returns the second launch of the body's pipeline, if nothing else but
// a branch can notice that the two run late.
func solePipeline(body ir.Block) (second *ir.Launch) {
	for _, s := range body {
		switch s := s.(type) {
		case *ir.Launch:
			if s.Follows == nil && !s.Deferred || second != nil {
				return nil
			}
			if s.Follows != nil {
				second = s
			}
		case *ir.If:
			if touchesVectors(ir.Reads(s.Cond)) || second == nil {
				return nil
			}
		default:
			if !ignoresVectors(s) {
				return nil
			}
		}
	}
	effects := ir.EffectsOf(body...)
	if second == nil || effects.Jumps {
		return nil
	}
	for _, l := range []*ir.Launch{second.Follows, second} {
		if slices.ContainsFunc(l.Scalars, func(e ir.Expr) bool { return touchesVectors(ir.Reads(e)) }) {
			return nil
		}
		for _, v := range l.Vectors { // every round must work on the same elements
			view, _ := argument(v)
			if slices.ContainsFunc(ir.Reads(view.Offset).Accesses, func(a ir.Access) bool { return effects.Writes(a.Var) }) {
				return nil
			}
		}
	}
	return second
}

// ignoresVectors is onScalars, but allows calls that are given no vector.
func ignoresVectors(s ir.Stmt) bool {
	if _, isCall := s.(*ir.Do); isCall {
		return !touchesVectors(ir.EffectsOf(s))
	}
	return onScalars(s)
}

func touchesVectors(e ir.Effects) bool {
	return slices.ContainsFunc(e.Accesses, func(a ir.Access) bool { return a.Var.Len != nil })
}

func all(b ir.Block, holds func(ir.Stmt) bool) bool {
	return !slices.ContainsFunc(b, func(s ir.Stmt) bool { return !holds(s) })
}
