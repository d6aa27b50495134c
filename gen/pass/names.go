package pass

import (
	"math"
	"slices"

	"github.com/proxgen/proxgen/gen/ir"
)

// name makes names distinct wherever a reader could confuse them: within a scope of
// Go, and within the formulas of one sweep. Templates need not care. The earlier of
// two variables keeps its name, and the later says what it is made from.
func name(p *ir.Program) {
	definitions := map[*ir.Var]ir.Expr{}
	for _, f := range p.Funcs() {
		define(f.Body, definitions)
	}
	fields := newNamer(definitions)
	always := []span{{0, math.MaxInt}}
	public := map[*ir.Var]bool{}
	for _, v := range p.Public() {
		fields.hold(v, always)
		public[v] = true
	}
	for _, param := range p.Params {
		fields.hold(&ir.Var{Name: param.GoName}, always)
	}
	for _, v := range p.Fields() {
		if !v.Scratch && !public[v] {
			fields.rename(v, always)
		}
	}
	for _, f := range p.Funcs() {
		nameLocals(f.Body, f.Params, definitions)
	}
}

// define notes the first formula that each variable is set to.
func define(b ir.Block, definitions map[*ir.Var]ir.Expr) {
	note := func(dst, src ir.Expr) {
		if out, ok := dst.(ir.Output); ok {
			dst = out.View
		}
		if _, literal := src.(ir.Const); !literal && definitions[ir.VarOf(dst)] == nil {
			definitions[ir.VarOf(dst)] = src
		}
	}
	b.Walk(func(s ir.Stmt) {
		define(formulasOf(s), definitions)
		switch s := s.(type) {
		case *ir.Assign:
			note(s.Dst, s.Src)
		case *ir.Reduce:
			note(s.Dst, s.Src)
		case *ir.Do:
			for _, e := range slices.Concat(s.Results, s.Call.(*ir.Call).Args) {
				if _, out := e.(ir.Output); out || slices.Contains(s.Results, e) {
					note(e, s.Call)
				}
			}
		}
	})
}

func formulasOf(s ir.Stmt) ir.Block {
	switch s := s.(type) {
	case *ir.Sweep:
		return s.Formulas
	case *ir.Launch:
		return s.Formulas
	}
	return nil
}

// span is a run of statements, numbered in the order of the text.
type span struct{ first, last int }

func (s span) meets(t span) bool { return s.first <= t.last && t.first <= s.last }

// namer knows who holds each name, and where.
type namer struct {
	definitions map[*ir.Var]ir.Expr
	holders     map[string][]holder
	counted     map[string]int // for FirstFreeFrom
}

type holder struct {
	v *ir.Var
	span
}

func newNamer(definitions map[*ir.Var]ir.Expr) namer {
	return namer{definitions, map[string][]holder{}, map[string]int{}}
}

func (n namer) hold(v *ir.Var, spans []span) {
	for _, s := range spans {
		n.holders[v.Plain()] = append(n.holders[v.Plain()], holder{v, s})
	}
}

// rename gives v a name that nothing else holds within its spans.
func (n namer) rename(v *ir.Var, spans []span) {
	rival := func(name string) *ir.Var {
		for _, h := range n.holders[name] {
			if slices.ContainsFunc(spans, h.meets) {
				return h.v
			}
		}
		return nil
	}
	if own := v.Plain(); rival(own) != nil {
		names := []string{own}
		switch other := rival(own); {
		case v.Class == ir.Borrowed:
			names = append(names, own+"Data")
		case v.Type == ir.Int && !v.IsField() && len(own) == 1: // an index
			names = append(names, "i", "j", "k", "l", "m")
		case v.Type == ir.Int && v.IsField():
			names = append(names, own+"Count")
		case v.Len == nil && other.Len != nil && !v.IsField():
			names = append(names, own+"New")
		case v.Len != nil && other.Len == nil:
			names = append(names, own+"Vector")
		}
		v.Name = ir.FirstFreeFrom(func(name string) bool { return rival(name) == nil }, n.counted, append(names, variations(own, n.definitions[v])...)...)
	}
	n.hold(v, spans)
}

// nameLocals names what a body declares. Its params are known throughout.
func nameLocals(body ir.Block, params []*ir.Var, definitions map[*ir.Var]ir.Expr) {
	u := &uses{of: map[*ir.Var]*use{}}
	for _, v := range params {
		u.note(v)
	}
	u.scan(body, nil)
	n := newNamer(definitions)
	for _, use := range u.order {
		if use.v.IsField() {
			n.hold(use.v, use.comments)
		}
	}
	for _, use := range u.order {
		switch v := use.v; {
		case v.IsField():
		case slices.Contains(params, v), v.IsTemporary() && use.scopes != nil: // buffers are named at the top
			n.rename(v, []span{{0, math.MaxInt}})
		case use.scopes != nil:
			n.rename(v, append(use.comments, span{use.first, use.scopes[len(use.scopes)-1].last}))
		default:
			n.rename(v, use.comments)
		}
	}
}

// uses holds where the variables of a body are mentioned.
type uses struct {
	now   int
	order []*use
	of    map[*ir.Var]*use
}

type use struct {
	v        *ir.Var
	scopes   []*span // the blocks that hold all mentions in code, outermost first
	first    int     // the first mention in code
	comments []span
}

// scan reads a block within others.
func (u *uses) scan(b ir.Block, outer []*span) {
	own := &span{first: u.now + 1}
	path := append(slices.Clone(outer), own)
	for _, s := range b {
		u.now++
		formulasOf(s).Visit(func(e ir.Expr) bool {
			if use := u.note(ir.VarOf(e)); use != nil {
				use.comments = append(use.comments, span{u.now, u.now})
			}
			return true
		})
		within, whole := path, &span{first: u.now}
		if loop, ok := s.(*ir.For); ok {
			within = append(slices.Clone(path), whole)
			u.mention(loop.Counter, within)
			u.mention(loop.From, path)
			u.mention(loop.To, path)
		} else {
			s.Places(func(e *ir.Expr) { u.mention(*e, path) })
		}
		if sweep, ok := s.(*ir.Sweep); ok { // its lanes are named with its kernel
			sweep.Body.Visit(func(e ir.Expr) bool {
				if ref, scalar := e.(ir.Ref); !scalar || !isLane(sweep, ref) {
					u.mentionVar(e, path)
				}
				return true
			})
			continue
		}
		ir.EachBlock(s, func(inner *ir.Block) { u.scan(*inner, within) })
		whole.last = u.now
	}
	own.last = u.now
}

func isLane(s *ir.Sweep, e ir.Expr) bool {
	return slices.ContainsFunc(s.Body, func(s ir.Stmt) bool { assign, ok := s.(*ir.Assign); return ok && assign.Dst == e })
}

func (u *uses) note(v *ir.Var) *use {
	if v == nil {
		return nil
	}
	known := u.of[v]
	if known == nil {
		known = &use{v: v}
		u.order, u.of[v] = append(u.order, known), known
	}
	return known
}

func (u *uses) mention(e ir.Expr, path []*span) {
	ir.Visit(e, func(e ir.Expr) bool { u.mentionVar(e, path); return true })
}

func (u *uses) mentionVar(e ir.Expr, path []*span) {
	use := u.note(ir.VarOf(e))
	if use == nil {
		return
	}
	known, common := use.scopes, 0
	for common < min(len(known), len(path)) && known[common] == path[common] {
		common++
	}
	if use.scopes = path; known != nil {
		use.scopes = path[:common]
	} else {
		use.first = u.now
	}
}
