package pass

import (
	"slices"

	"github.com/proxgen/proxgen/gen/ir"
)

// guard puts each run of steps under the sources that reach it, and reports whether any got a condition.
func (g *stage) guard(sources []*source, chosen func(*source) []bool) (guarded bool) {
	reaching := func(i int) []*source {
		return slices.DeleteFunc(slices.Clone(sources), func(s *source) bool { return !chosen(s)[i] })
	}
	g.f.Body = nil
	for first, end := 0, 1; first < len(g.steps); first, end = end, end+1 {
		causes := reaching(first)
		for !g.harmless(first, end) && end < len(g.steps) && slices.Equal(reaching(end), causes) {
			end++
		}
		var run ir.Block
		for _, s := range g.steps[first:end] {
			run = append(run, s.body...)
		}
		if len(causes) < len(sources) && !g.harmless(first, end) {
			changed := flag("all")
			for _, s := range causes {
				*s.flag, changed = true, ir.Or(changed, flag(s.name))
			}
			run, guarded = ir.Block{&ir.If{Cond: changed, Then: run}}, true
		}
		g.f.Body = append(g.f.Body, run...)
	}
	return guarded
}

func flag(name string) ir.Expr {
	return ir.Ref{Var: &ir.Var{Name: "changed." + name, Class: ir.Shell, Type: ir.Bool}}
}

// harmless reports whether a run of steps is a little arithmetic or a check, and gives the same whenever it runs.
func (g *stage) harmless(first, end int) bool {
	writtenBefore := func(v *ir.Var) bool {
		return slices.ContainsFunc(g.steps[:first], func(s step) bool { return slices.Contains(s.writes, v) })
	}
	unsettled := func(v *ir.Var) bool {
		return v.Len != nil || !v.IsField() && writtenBefore(v) || g.writesAfter(end-1, v)
	}
	return !slices.ContainsFunc(g.steps[first:end], func(s step) bool {
		return !cheap(s.body) || slices.ContainsFunc(s.writes, writtenBefore) || slices.ContainsFunc(s.reads, unsettled)
	})
}

// cheap reports whether b has no loop, and calls only checks and the monitor.
func cheap(b ir.Block) bool {
	is := true
	b.Walk(func(s ir.Stmt) {
		switch s := s.(type) {
		case *ir.Do:
			call := s.Call.(*ir.Call)
			is = is && (call.Pkg == ir.Runtime("input") || call.Receiver != nil && ir.VarOf(call.Receiver) != nil && ir.VarOf(call.Receiver).Class == ir.Shell)
		case *ir.Assign, *ir.If, *ir.Fail, *ir.Comment:
			is = is && !countsWork(s)
		default:
			is = false
		}
	})
	return is
}
