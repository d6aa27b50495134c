package emit

import (
	"fmt"
	"math"
	"strings"

	"github.com/dave/jennifer/jen"

	"github.com/proxgen/proxgen/gen/ir"
)

// printer prints the body of one function.
type printer struct {
	u       *unit
	scope   names
	locals  map[string]string          // the passes have made names distinct where that matters
	inlined map[*ir.Var]*jen.Statement // calls that stand in for their results
	kernel  bool                       // views are read at the index i
}

func (u *unit) newPrinter(reserved ...string) *printer {
	scope := newNames(u.reserved...)
	for _, name := range reserved {
		scope[name] = true
	}
	return &printer{u: u, scope: scope, locals: map[string]string{}, inlined: map[*ir.Var]*jen.Statement{}}
}

func self(path string) *jen.Statement {
	s := jen.Id("s")
	for name := range strings.SplitSeq(path, ".") {
		s.Dot(name)
	}
	return s
}

func (p *printer) local(v *ir.Var) string {
	if p.locals[v.Plain()] == "" {
		p.locals[v.Plain()] = p.scope.take(v.Name)
	}
	return p.locals[v.Plain()]
}

func (p *printer) variable(v *ir.Var) *jen.Statement {
	switch {
	case v.Class == ir.Shell:
		return self(v.Name)
	case v.IsField():
		return self(p.u.names[v])
	case p.inlined[v] != nil:
		return p.inlined[v]
	}
	return jen.Id(p.local(v))
}

// longestArray bounds the vectors of fixed length that lie inside the solver struct.
const longestArray = 1 << 14

func (u *unit) isArray(v *ir.Var) bool {
	n, fixed := ir.Constant(v.Len)
	return fixed && n <= longestArray && (v.Class == ir.State || v.Class == ir.Derived) && u.padded[v] == ""
}

// slice returns the whole of the vector v.
func (p *printer) slice(v *ir.Var) *jen.Statement {
	if p.u.isArray(v) {
		return p.variable(v).Index(jen.Op(":"))
	}
	return p.variable(v)
}

// from returns a slice that starts where view does, and is no shorter.
func (p *printer) from(view ir.View) *jen.Statement {
	switch {
	case view.Reach != nil:
		return self(p.u.padded[storage(view.Var)]).Index(p.pastHalo(view.Offset), jen.Empty())
	case ir.Is(view.Offset, 0):
		return p.slice(view.Var)
	}
	return p.variable(view.Var).Index(p.expr(view.Offset), jen.Empty())
}

func (p *printer) pastHalo(offset ir.Expr) *jen.Statement {
	return p.expr(ir.Add(ir.Ref{Var: &ir.Var{Name: "halo", Class: ir.Shell, Type: ir.Int}}, offset))
}

func (p *printer) view(view ir.View) *jen.Statement {
	switch {
	case p.kernel:
		return widen(p.variable(view.Var).Index(jen.Id("i")), view.Var.Type)
	case view.Reach == nil && ir.Add(view.Offset, view.Len) == view.Var.Len:
		return p.from(view)
	case view.Reach == nil && ir.Is(view.Offset, 0):
		return p.variable(view.Var).Index(jen.Empty(), p.expr(view.Len))
	}
	return p.from(view).Index(jen.Empty(), p.expr(view.Len))
}

// throughHalo reports whether e is printed on padded storage. Any computed index
// of a padded vector is, since it may be a stencil's.
func (u *unit) throughHalo(e ir.Expr) bool {
	switch e := e.(type) {
	case ir.View:
		return e.Reach != nil
	case ir.Index:
		_, computed := e.At.(ir.Op)
		return computed && u.padded[storage(e.Var)] != ""
	}
	return false
}

func (p *printer) element(e ir.Index) *jen.Statement {
	if p.u.throughHalo(e) {
		return self(p.u.padded[storage(e.Var)]).Index(p.pastHalo(e.At))
	}
	return p.variable(e.Var).Index(p.expr(e.At))
}

func widen(code *jen.Statement, stored ir.Type) *jen.Statement {
	if stored.Widened() == stored {
		return code
	}
	return scalarType(stored.Widened()).Call(code)
}

func scalarType(t ir.Type) *jen.Statement { return goType(t.GoType()) }

func goType(t ir.GoType) *jen.Statement {
	code := jen.Null()
	if t.Slice {
		code.Index()
	}
	if t.Pointer {
		code.Op("*")
	}
	code.Add(qualified(ir.Package(t.Pkg), t.Name))
	if len(t.Args) > 0 {
		code.Types(each(t.Args, goType)...)
	}
	return code
}

func qualified(pkg ir.Package, name string) *jen.Statement {
	if pkg == "" {
		return jen.Id(name)
	}
	return jen.Qual(string(pkg), name)
}

func each[T any](list []T, code func(T) *jen.Statement) []jen.Code {
	result := make([]jen.Code, len(list))
	for i, item := range list {
		result[i] = code(item)
	}
	return result
}

func (p *printer) expr(e ir.Expr) *jen.Statement { return p.operand(e, 0) }

// operand prints e where an operator of the given precedence binds it.
func (p *printer) operand(e ir.Expr, context int) *jen.Statement {
	switch e := e.(type) {
	case ir.Const:
		return literal(e, context)
	case ir.Ref:
		if e.Var.Len != nil {
			return p.variable(e.Var)
		}
		return widen(p.variable(e.Var), e.Var.Type)
	case ir.View:
		return p.view(e)
	case ir.Output:
		return p.view(e.View)
	case ir.Position:
		return jen.Float64().Call(jen.Id("i"))
	case ir.Index:
		return widen(p.element(e), e.Var.Type)
	case ir.Member:
		return p.expr(e.Of).Dot(e.Name)
	case ir.Symbol:
		return qualified(e.Pkg, e.Name)
	case ir.Text:
		return jen.Lit(string(e))
	case ir.Address:
		return jen.Op("&").Add(p.expr(e.Of))
	case *ir.Call:
		return p.call(e)
	case ir.Op:
		return p.op(e, context)
	}
	panic(fmt.Sprintf("emit: unknown expression %T", e))
}

// literal prints c. A whole float keeps its point only where it stands alone and so decides a type.
func literal(c ir.Const, context int) *jen.Statement {
	switch {
	case c.Type == ir.Bool:
		return jen.Lit(c.Value != 0)
	case math.IsInf(c.Value, 0):
		return jen.Qual("math", "Inf").Call(jen.Lit(int(math.Copysign(1, c.Value))))
	case math.IsNaN(c.Value):
		return jen.Qual("math", "NaN").Call()
	case c.Type == ir.Int, context > 0 && c.Value == math.Trunc(c.Value) && math.Abs(c.Value) < 1e6:
		return jen.Lit(int(c.Value))
	}
	return jen.Lit(c.Value)
}

func (p *printer) call(c *ir.Call) *jen.Statement {
	callee := qualified(c.Pkg, c.Name)
	if c.Receiver != nil {
		callee = p.expr(c.Receiver).Dot(c.Name)
	}
	if len(c.TypeArgs) > 0 {
		callee.Types(each(c.TypeArgs, scalarType)...)
	}
	return callee.Call(each(c.Args, p.expr)...)
}

func (p *printer) op(op ir.Op, context int) *jen.Statement {
	symbol, precedence := op.Kind.Syntax()
	args := op.Operands()
	if inner, ok := args[0].(ir.Op); ok && op.Kind == ir.OpNot {
		opposite := map[ir.OpKind]string{ir.OpEqual: "!="}
		if ir.TypeOf(inner.Args[0]) == ir.Int {
			opposite[ir.OpLess], opposite[ir.OpLessEq] = ">=", ">"
		}
		if opposite[inner.Kind] != "" {
			symbol, precedence, args = opposite[inner.Kind], 3, inner.Operands()
		}
	}
	if _, first := args[0].(ir.Const); first && precedence == 3 { // x > 0 reads better than 0 < x
		mirror := map[string]string{"<": ">", "<=": ">=", ">": "<", ">=": "<=", "==": "==", "!=": "!="}
		symbol, args = mirror[symbol], []ir.Expr{args[1], args[0]}
	}
	switch {
	case op.Kind == ir.OpSelect:
		return jen.Qual(numPkg, "Select").Call(each(args, p.expr)...)
	case op.Kind == ir.OpExp:
		return jen.Qual(numPkg, "Exp").Call(p.expr(args[0]))
	case op.Kind == ir.OpMin, op.Kind == ir.OpMax, op.Kind == ir.OpToFloat, op.Kind == ir.OpToInt:
		return jen.Id(symbol).Call(each(args, func(e ir.Expr) *jen.Statement { return p.operand(e, 1) })...)
	case precedence == 0:
		return jen.Qual("math", ir.Exported(symbol)).Call(p.expr(args[0]))
	case len(args) == 1:
		return jen.Op(symbol).Add(p.operand(args[0], precedence))
	}
	code := p.operand(args[0], precedence).Op(symbol).Add(p.operand(args[1], precedence+1))
	if precedence < context {
		return jen.Parens(code)
	}
	return code
}
