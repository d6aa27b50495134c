package pass

import (
	"slices"

	"github.com/proxgen/proxgen/gen/ir"
)

// mostStages is parallel.Stages.
const mostStages = 4

// wavefront finds an iteration that holds only scalar work and sweeps that stencils keep
// apart. It queues their launches, so that several iterations share a pass through memory.
// A branch that may need the vectors first runs the queue, and so does the end of the loop.
func wavefront(p *ir.Program) {
	parallel := ir.Runtime("parallel")
	for i, s := range p.Iterate.Body {
		loop, isLoop := s.(*ir.For)
		if !isLoop {
			continue
		}
		launches := stages(loop.Body)
		if launches == nil {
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
		for _, l := range launches {
			l.Round = round
		}
		chain(queue, launches...)
		loop.Body = slices.Insert(loop.Body, 0, ir.Stmt(&ir.Do{Call: ir.Method(queue, "Round"), Results: []ir.Expr{round}}))
		p.Iterate.Body = slices.Insert(p.Iterate.Body, i+1, flush())
		p.Tune.Body = append(p.Tune.Body, &ir.Do{Call: ir.Method(shell("monitor"), "Bundle", ir.Symbol{Pkg: parallel, Name: "Rounds"})})
		return
	}
}

// stages returns the launches of a loop's body, if nothing but a later branch can notice that they run late.
func stages(body ir.Block) (launches []*ir.Launch) {
	branched := false
	for _, s := range body {
		switch s := s.(type) {
		case *ir.Launch:
			if branched || !canWait(s) || readsVectorsEarly(s) {
				return nil
			}
			launches = append(launches, s)
		case *ir.If:
			if branched = true; touchesVectors(ir.Reads(s.Cond)) {
				return nil
			}
		default:
			if !ignoresVectors(s) {
				return nil
			}
		}
	}
	effects := ir.EffectsOf(body...)
	if effects.Jumps || len(launches) > mostStages || lag(launches...) == nil {
		return nil
	}
	for _, l := range launches {
		for _, v := range l.Vectors { // every round must work on the same elements
			view, _ := argument(v)
			if slices.ContainsFunc(ir.Reads(view.Offset).Accesses, func(a ir.Access) bool { return effects.Writes(a.Var) }) {
				return nil
			}
		}
	}
	return launches
}

// ignoresVectors is onScalars, but allows calls that are given no vector.
func ignoresVectors(s ir.Stmt) bool {
	if _, isCall := s.(*ir.Do); isCall {
		return !touchesVectors(ir.EffectsOf(s))
	}
	return onScalars(s)
}

func all(b ir.Block, holds func(ir.Stmt) bool) bool {
	return !slices.ContainsFunc(b, func(s ir.Stmt) bool { return !holds(s) })
}
