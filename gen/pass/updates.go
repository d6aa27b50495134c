package pass

import (
	"maps"
	"slices"

	"github.com/proxgen/proxgen/gen/ir"
)

// updates finds what each input and param reaches, by program slicing (Weiser, 1984). An input that
// shapes no object gets a function that takes it alone, and the costly statements of Prepare and
// Tune are put under the condition that one of their sources has changed.
func updates(p *ir.Program) {
	if p.Network != nil {
		return
	}
	solving := ir.OnFields(slices.Concat(p.Restart.Body, p.Iterate.Body, p.Extract.Body, p.Check.Body, p.Conclude.Body))
	bind, analyse, prepare, tune := stageOf(p.Bind, solving), stageOf(p.Analyse, solving), stageOf(p.Prepare, solving), stageOf(p.Tune, solving)
	var sources []*source
	shells := shellsOf(p)
	for i := range p.Inputs {
		in := &p.Inputs[i]
		changed := shells.at("data." + in.GoName)
		load := slices.Concat(bind.statements(bind.slice(changed, false)), analyse.statements(analyse.slice(changed, false)))
		if reshapes(load) || slices.ContainsFunc(ir.EffectsOf(p.Build.Body...).Accesses, func(a ir.Access) bool { return changed[a.Var] }) {
			continue
		}
		in.Load = &ir.Func{Name: "load" + in.GoName, Doc: "checks " + in.GoName + " and sets up what follows from it alone.", Fails: true, Cold: true, Body: load}
		s := &source{name: in.GoName, flag: &in.Flag, prepare: prepare.slice(changed, true)}
		s.tune, in.Prepares = tune.slice(changed, true), slices.Contains(s.prepare, true)
		sources = append(sources, s)
	}
	for i, param := range p.Params {
		sources = append(sources, &source{name: param.GoName, flag: &p.Params[i].Flag, tune: tune.slice(shells.at("params."+param.GoName), true)})
	}
	preparing := slices.DeleteFunc(slices.Clone(sources), func(s *source) bool { return !slices.Contains(s.prepare, true) })
	p.Tune.Body.Walk(func(s ir.Stmt) {
		if call, ok := s.(*ir.Invoke); ok && call.Func == p.Prepare { // it then wants all of it
			preparing = nil
		}
	})
	p.Guarded = prepare.guard(preparing, func(s *source) []bool { return s.prepare })
	p.Guarded = tune.guard(sources, func(s *source) []bool { return s.tune }) || p.Guarded
}

// source is an input or a param that can change alone, and the statements that it reaches.
type source struct {
	name          string
	flag          *bool
	prepare, tune []bool
}

type variables map[*ir.Var]bool

// shells holds the variables that stand for the fields of the solver's data and params, by their paths.
type shells map[string][]*ir.Var

// shellsOf looks only at the functions that set a solver up, as no others are sliced.
func shellsOf(p *ir.Program) shells {
	all := shells{}
	for _, f := range []*ir.Func{p.Bind, p.Build, p.Analyse, p.Prepare, p.Tune} {
		for _, a := range ir.EffectsOf(f.Body...).Accesses {
			if a.Var.Class == ir.Shell {
				all[a.Var.Name] = append(all[a.Var.Name], a.Var)
			}
		}
	}
	return all
}

func (s shells) at(path string) variables {
	set := variables{}
	for _, v := range s[path] {
		set[v] = true
	}
	return set
}

// reshapes reports whether statements set an object or a length, on which anything may depend unseen.
func reshapes(b ir.Block) bool {
	return slices.ContainsFunc(b, func(s ir.Stmt) bool {
		return slices.ContainsFunc(stepOf(false, s).writes, func(v *ir.Var) bool {
			return v.IsField() && v.Class != ir.Borrowed && (v.Type == ir.Object || v.Type == ir.Int && v.Len == nil)
		})
	})
}

// step is a statement of a function's own body, with the comments above it and the count of work below.
type step struct {
	body          ir.Block
	reads, writes []*ir.Var
}

// stepOf finds what a step touches. With products, calls of stateless objects count as reads.
func stepOf(products bool, body ...ir.Stmt) step {
	s, sizes := step{body: body}, variables{}
	s.body.Visit(func(e ir.Expr) bool { // a size is only checked, once the first data has set it
		if address, ok := e.(ir.Address); ok && ir.TypeOf(address.Of) == ir.Int {
			sizes[ir.VarOf(address.Of)] = true
		}
		return true
	})
	for _, a := range ir.EffectsOf(body...).Accesses {
		if s.reads = append(s.reads, a.Var); a.Write && a.Var.Class != ir.Shell && !sizes[a.Var] && !(products && a.Var.Stateless) {
			s.writes = append(s.writes, a.Var)
		}
	}
	return s
}

// stage is one of the functions that set a solver up.
type stage struct {
	f       *ir.Func
	steps   []step
	solving ir.Effects
	returns bool // early, so that no statement can be left out
}

func stageOf(f *ir.Func, solving ir.Effects) *stage {
	g := &stage{f: f, solving: solving}
	f.Body.Walk(func(s ir.Stmt) {
		_, returns := s.(*ir.Return)
		g.returns = g.returns || returns
	})
	first := 0
	for i, s := range f.Body {
		if _, comment := s.(*ir.Comment); !comment && (i+1 == len(f.Body) || !countsWork(f.Body[i+1])) {
			g.steps, first = append(g.steps, stepOf(true, f.Body[first:i+1]...)), i+1
		}
	}
	return g
}

func countsWork(s ir.Stmt) bool {
	assign, ok := s.(*ir.Assign)
	return ok && ir.VarOf(assign.Dst).Class == ir.Shell && ir.VarOf(assign.Dst).Name == "monitor"
}

// slice returns which steps must run again, and adds what they set to changed. All that set one variable
// run together. With resets, so do those that set what solving goes on to change.
func (g *stage) slice(changed variables, resets bool) []bool {
	chosen, needed := make([]bool, len(g.steps)), variables{}
	among := func(vars []*ir.Var, set variables) bool {
		return slices.ContainsFunc(vars, func(v *ir.Var) bool { return set[v] })
	}
	for again := true; again; {
		again = false
		for i, s := range g.steps {
			reached := g.returns || among(s.reads, changed) || resets && slices.ContainsFunc(s.writes, g.solving.Writes)
			if !reached && !among(s.writes, needed) {
				continue
			}
			count := len(changed) + len(needed)
			for _, v := range s.writes {
				if reached || v.IsField() {
					changed[v] = true
				}
			}
			for _, v := range s.reads {
				if !v.IsField() || g.writesAfter(i, v) { // its value of that time is gone
					needed[v] = true
				}
			}
			chosen[i], again = true, again || count < len(changed)+len(needed)
		}
	}
	maps.DeleteFunc(changed, func(v *ir.Var, _ bool) bool { return !v.IsField() })
	return chosen
}

func (g *stage) writesAfter(i int, v *ir.Var) bool {
	return slices.ContainsFunc(g.steps[i+1:], func(s step) bool { return slices.Contains(s.writes, v) })
}

func (g *stage) statements(chosen []bool) (b ir.Block) {
	for i, s := range g.steps {
		if chosen[i] {
			b = append(b, s.body...)
		}
	}
	return b
}
