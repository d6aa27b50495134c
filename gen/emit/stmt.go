package emit

import (
	"slices"
	"strings"

	"github.com/dave/jennifer/jen"

	"github.com/proxgen/proxgen/gen/ir"
)

// body prints the statements of a function, and declares each local in the
// innermost block that holds all its uses.
type body struct {
	*printer
	fails    bool
	total    map[*ir.Var]int // mentions of each local
	read     map[*ir.Var]bool
	declared map[*ir.Var]bool
}

func (p *printer) newBody(b ir.Block, params []*ir.Var, fails bool) *body {
	result := &body{printer: p, fails: fails, read: map[*ir.Var]bool{}, declared: map[*ir.Var]bool{}}
	_, result.total = localsOf(b)
	ir.EachAccess(b, func(a ir.Access) {
		if _, element := a.Place.(ir.View); !a.Var.IsField() && (!a.Write || element) {
			result.read[a.Var] = true
		}
	})
	b.Visit(func(e ir.Expr) bool {
		if index, ok := e.(ir.Index); ok && !index.Var.IsField() {
			result.read[index.Var] = true
		}
		return true
	})
	for _, v := range params {
		result.declared[v] = true
		p.local(v)
	}
	return result
}

// localsOf returns the locals of b in the order of the text, and how often each is mentioned.
func localsOf(b ir.Block) (locals []*ir.Var, count map[*ir.Var]int) {
	count = map[*ir.Var]int{}
	b.Visit(func(e ir.Expr) bool {
		if _, member := e.(ir.Member); !member && ir.VarOf(e) != nil && !ir.VarOf(e).IsField() {
			v := ir.VarOf(e)
			if count[v]++; count[v] == 1 {
				locals = append(locals, v)
			}
		}
		return true
	})
	return locals, count
}

func (b *body) block(stmts ir.Block) func(*jen.Group) {
	return func(g *jen.Group) {
		for i := 0; i < len(stmts); i++ {
			s := stmts[i]
			if _, isComment := s.(*ir.Comment); isComment && i > 0 {
				g.Line()
			}
			if i+1 < len(stmts) && b.inlines(s, stmts[i+1]) {
				continue
			}
			b.declareFor(g, s)
			b.statement(g, s)
		}
	}
}

// inlines reports whether s is a call whose result is only the condition of next. The call is then printed there.
func (b *body) inlines(s, next ir.Stmt) bool {
	results := ir.ResultsOf(s)
	branch, ok := next.(*ir.If)
	if !ok || len(results) != 1 || branch.Cond != results[0] && branch.Cond != ir.Not(results[0]) {
		return false
	}
	v := ir.VarOf(results[0])
	if v.IsField() || b.total[v] != 2 || b.declared[v] {
		return false
	}
	switch s := s.(type) {
	case *ir.Do:
		b.inlined[v] = b.expr(s.Call)
	case *ir.Invoke:
		b.inlined[v] = b.invocation(s)
	}
	b.declared[v] = true
	return true
}

func (b *body) invocation(s *ir.Invoke) *jen.Statement {
	if s.Shared {
		method := jen.Parens(jen.Op("*").Id(b.u.Name)).Dot(b.u.methods[s.Func])
		return qualified(ir.Runtime("support"), "Share").Call(append(each(s.Args, b.expr), jen.Id("s"), method)...)
	}
	return self(b.u.methods[s.Func]).Call(each(s.Args, b.expr)...)
}

// declareFor declares the locals that s is the first to mention, but does not itself define.
func (b *body) declareFor(g *jen.Group, s ir.Stmt) {
	locals, _ := localsOf(ir.Block{s})
	locals = slices.DeleteFunc(locals, func(v *ir.Var) bool { return b.declared[v] || !b.read[v] || v.IsTemporary() })
	if len(locals) == 0 {
		return
	}
	var inner []map[*ir.Var]int
	ir.EachBlock(s, func(block *ir.Block) {
		_, count := localsOf(*block)
		inner = append(inner, count)
	})
	for _, v := range locals {
		within := slices.ContainsFunc(inner, func(count map[*ir.Var]int) bool { return count[v] == b.total[v] })
		if within || slices.Contains(defines(s), v) {
			continue
		}
		b.declared[v] = true
		g.Var().Id(b.local(v)).Add(b.u.typeOf(v))
	}
}

func defines(s ir.Stmt) (vars []*ir.Var) {
	exprs := ir.ResultsOf(s)
	switch s := s.(type) {
	case *ir.Assign:
		if _, scalar := s.Dst.(ir.Ref); scalar && !ir.Reads(s.Src).Touches(ir.VarOf(s.Dst)) {
			exprs = []ir.Expr{s.Dst}
		}
	case *ir.Point:
		exprs = []ir.Expr{s.Vector}
	case *ir.For:
		exprs = []ir.Expr{s.Counter}
	}
	for _, e := range exprs {
		vars = append(vars, ir.VarOf(e))
	}
	return vars
}

func (u *unit) typeOf(v *ir.Var) *jen.Statement {
	switch {
	case v.Type == ir.Object:
		return goType(v.GoType)
	case v.Len == nil:
		return scalarType(v.Type)
	case u.isArray(v):
		return jen.Index(literal(v.Len.(ir.Const), 0)).Add(scalarType(v.Type))
	}
	return goType(v.Type.SliceType())
}

// results returns the left side that stores into whole variables, with its = or :=.
func (b *body) results(g *jen.Group, exprs []ir.Expr) *jen.Statement {
	var list []jen.Code
	var fresh []*ir.Var
	stored := 0
	for _, e := range exprs {
		v := ir.VarOf(e)
		if !v.IsField() && !b.read[v] {
			list = append(list, jen.Id("_"))
			continue
		}
		list, stored = append(list, b.variable(v)), stored+1
		if !v.IsField() && !b.declared[v] {
			fresh, b.declared[v] = append(fresh, v), true
		}
	}
	switch {
	case stored == 0:
		return jen.Null()
	case len(fresh) == stored:
		return jen.List(list...).Op(":=")
	}
	for _, v := range fresh {
		g.Var().Id(b.local(v)).Add(b.u.typeOf(v))
	}
	return jen.List(list...).Op("=")
}

func (b *body) statement(g *jen.Group, s ir.Stmt) {
	switch s := s.(type) {
	case *ir.Assign:
		b.assign(g, s.Dst, s.Src)
	case *ir.Reduce:
		b.assign(g, s.Dst, ir.Op{Kind: s.Kind, Args: [3]ir.Expr{s.Dst, s.Src}})
	case *ir.Point:
		g.Add(b.results(g, []ir.Expr{s.Vector}), b.expr(s.Src))
	case *ir.Do:
		b.do(g, s)
	case *ir.Invoke:
		call := b.invocation(s)
		if s.Func.Fails {
			g.Add(returnIfError(call, jen.Err()))
		} else {
			g.Add(b.results(g, s.Results), call)
		}
	case *ir.Launch:
		b.launch(g, s)
	case *ir.If:
		g.Add(b.branch(s))
	case *ir.For:
		g.For(b.loopHead(s)...).BlockFunc(b.block(s.Body))
	case *ir.While:
		if s.Cond == ir.B(true) {
			g.For().BlockFunc(b.block(s.Body))
		} else {
			g.For(b.expr(s.Cond)).BlockFunc(b.block(s.Body))
		}
	case *ir.Jump:
		if s.Continue {
			g.Continue()
		} else {
			g.Break()
		}
	case *ir.Return:
		if b.fails {
			g.Return(jen.Nil())
		} else {
			g.Return(each(s.Values, b.expr)...)
		}
	case *ir.Fail:
		g.Return(b.expr(s.Err))
	case *ir.Comment:
		comment(g, s.Text)
	}
}

func returnIfError(call jen.Code, values ...jen.Code) *jen.Statement {
	return jen.If(jen.Err().Op(":=").Add(call), jen.Err().Op("!=").Nil()).Block(jen.Return(values...))
}

func (b *body) assign(g *jen.Group, dst, src ir.Expr) {
	v := ir.VarOf(dst)
	var place *jen.Statement
	switch dst := dst.(type) {
	case ir.Ref:
		if !v.IsField() && !b.declared[v] {
			g.Add(b.results(g, []ir.Expr{dst}), b.expr(src))
			return
		}
		place = b.variable(v)
	case ir.Index:
		place = b.element(dst)
	case ir.View:
		place = b.variable(v).Index(jen.Id("i"))
	default:
		place = b.expr(dst)
	}
	if v.Type.Widened() != v.Type {
		g.Add(place).Op("=").Add(scalarType(v.Type).Call(b.expr(src)))
		return
	}
	if ir.TypeOf(dst) == ir.Int && !ir.Reads(ir.Sub(src, dst)).Touches(v) {
		src = ir.Op{Kind: ir.OpAdd, Args: [3]ir.Expr{dst, ir.Sub(src, dst)}} // whatever order the normal form has
	}
	op, ok := src.(ir.Op)
	symbol, precedence := op.Kind.Syntax()
	switch {
	case !ok || op.Args[0] != dst || precedence != 4 && precedence != 5:
		g.Add(place).Op("=").Add(b.operand(src, 1))
	case op.Kind == ir.OpAdd && ir.Is(op.Args[1], 1):
		g.Add(place).Op("++")
	case op.Kind == ir.OpAdd && ir.Is(op.Args[1], -1):
		g.Add(place).Op("--")
	default:
		g.Add(place).Op(symbol + "=").Add(b.operand(op.Args[1], 1))
	}
}

func (b *body) do(g *jen.Group, s *ir.Do) {
	call := b.expr(s.Call)
	switch {
	case !s.Checked:
		g.Add(b.results(g, s.Results), call)
	case len(s.Results) == 0:
		g.If(jen.Err().Op("=").Add(call), jen.Err().Op("!=").Nil()).Block(jen.Return(jen.Err()))
	default:
		list := each(s.Results, func(e ir.Expr) *jen.Statement {
			if v := ir.VarOf(e); v.IsField() || b.read[v] {
				return b.variable(v)
			}
			return jen.Id("_")
		})
		g.If(jen.List(append(list, jen.Err())...).Op("=").Add(call), jen.Err().Op("!=").Nil()).Block(jen.Return(jen.Err()))
	}
}

func (b *body) branch(s *ir.If) *jen.Statement {
	if len(s.Then) == 0 {
		s = &ir.If{Cond: ir.Not(s.Cond), Then: s.Else}
	}
	code := jen.If(b.expr(s.Cond)).BlockFunc(b.block(s.Then))
	if len(s.Else) > 0 {
		code.Else().BlockFunc(b.block(s.Else))
	}
	return code
}

func (b *body) loopHead(s *ir.For) []jen.Code {
	v := ir.VarOf(s.Counter)
	b.declared[v] = true
	if !ir.Is(s.From, 0) {
		i := b.local(v)
		return []jen.Code{jen.Id(i).Op(":=").Add(b.expr(s.From)), jen.Id(i).Op("<").Add(b.expr(s.To)), jen.Id(i).Op("++")}
	}
	if !b.read[v] {
		return []jen.Code{jen.Range().Add(b.expr(s.To))}
	}
	return []jen.Code{jen.Id(b.local(v)).Op(":=").Range().Add(b.expr(s.To))}
}

func (b *body) launch(g *jen.Group, s *ir.Launch) {
	const widest = 90 // the kernel has the longer ones in full
	for _, formula := range s.Formulas.Lines() {
		if name, _, _ := strings.Cut(formula, " = "); len(formula) > widest {
			formula = name + " = ..."
		}
		g.Comment("// " + formula)
	}
	callee, args := jen.Id(s.Kernel.Name), []jen.Code{jen.Lit(0), b.expr(s.Len)}
	if s.Threaded {
		callee, args[0] = b.taskField(s).Dot("run"), jen.Op("&").Add(self("pool"))
	}
	for _, v := range s.Vectors {
		if out, ok := v.(ir.Output); ok {
			v = out.View
		}
		args = append(args, b.from(v.(ir.View)))
	}
	args = append(args, each(s.Scalars, b.expr)...)
	if !s.Deferred && s.Follows == nil {
		g.Add(b.results(g, s.Results), callee.Call(args...))
		return
	}
	g.Add(b.taskField(s)).Dot("set").Call(args[1:]...)
	if s.Follows == nil {
		return
	}
	var loops []jen.Code
	cost := 0
	for _, l := range append(slices.Clone(s.Follows), s) {
		loops, cost = append(loops, jen.Op("&").Add(b.taskField(l))), cost+l.Kernel.Cost()
	}
	pool, sizes := []jen.Code{jen.Op("&").Add(self("pool"))}, []jen.Code{b.expr(s.Len), b.expr(s.Lag), jen.Lit(cost)}
	if s.Round != nil {
		g.Add(b.expr(s.Pipeline)).Dot("Queue").Call(slices.Concat(pool, sizes, loops)...)
	} else {
		g.Add(b.expr(s.Pipeline)).Dot("Run").Call(slices.Concat(pool, loops, sizes)...)
	}
}

// taskField returns where the arguments of a threaded launch are held.
func (b *body) taskField(s *ir.Launch) *jen.Statement {
	if s.Round != nil {
		return self(b.u.taskOf(s)).Index(b.expr(s.Round))
	}
	return self(b.u.taskOf(s))
}
