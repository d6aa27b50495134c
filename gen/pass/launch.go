package pass

import (
	"slices"

	"github.com/proxgen/proxgen/gen/ir"
)

// launcher makes a kernel of a sweep: each view becomes a parameter, and so does
// whatever does not vary from element to element.
type launcher struct {
	launch *ir.Launch
	inner  map[ir.Expr]ir.Expr // by the expression at the call
	lanes  map[ir.Expr]bool
}

func newLaunch(s *ir.Sweep) *ir.Launch {
	k := &ir.Kernel{}
	l := &launcher{
		launch: &ir.Launch{Kernel: k, Len: s.Len, Formulas: s.Formulas},
		inner:  map[ir.Expr]ir.Expr{},
		lanes:  map[ir.Expr]bool{},
	}
	for _, stmt := range s.Body {
		switch stmt := stmt.(type) {
		case *ir.Assign:
			src := ir.Rewrite(stmt.Src, l.replace)
			if view, store := stmt.Dst.(ir.View); store {
				k.Body = append(k.Body, &ir.Assign{Dst: l.vector(view), Src: src})
				if i := slices.Index(l.launch.Vectors, stmt.Dst); i >= 0 {
					l.launch.Vectors[i] = ir.Out(view)
				}
			} else {
				l.lanes[stmt.Dst] = true
				k.Body = append(k.Body, &ir.Assign{Dst: stmt.Dst, Src: src})
			}
		case *ir.Reduce:
			src := ir.Rewrite(stmt.Src, l.replace)
			result := &ir.Var{Name: ir.VarOf(stmt.Dst).Name}
			k.Results, l.launch.Results = append(k.Results, result), append(l.launch.Results, stmt.Dst)
			k.Body = append(k.Body, &ir.Reduce{Dst: result.Expr(), Kind: stmt.Kind, Src: src})
		case *ir.Prefetch:
			k.Body = append(k.Body, &ir.Prefetch{View: l.vector(stmt.View.(ir.View))})
		}
	}
	k.Body = share(k.Body)
	definitions := map[*ir.Var]ir.Expr{}
	define(k.Body, definitions)
	nameLocals(k.Body, slices.Concat(k.Vectors, k.Scalars, k.Results), definitions)
	return l.launch
}

func (l *launcher) varies(e ir.Expr) (varies bool) {
	ir.Visit(e, func(e ir.Expr) bool {
		switch e := e.(type) {
		case ir.View, ir.Position:
			varies = true
		case ir.Ref:
			varies = varies || l.lanes[e]
		case *ir.Call:
			return false
		}
		return !varies
	})
	return varies
}

// kernelLen stands for the length of the vectors inside every kernel.
func kernelLen() ir.Expr { return ir.Symbol{Name: "hi"} }

func (l *launcher) replace(e ir.Expr) ir.Expr {
	switch e := e.(type) {
	case ir.Const:
		return e
	case ir.View:
		return l.vector(e)
	case ir.Position:
		return ir.Position{Len: kernelLen()}
	}
	switch {
	case l.varies(e):
		return nil
	case ir.TypeOf(e) == ir.Bool:
		return ir.Less(ir.F(0), l.scalar(ir.Select(e, ir.F(1), ir.F(0))))
	}
	if op, ok := e.(ir.Op); ok && op.Kind == ir.OpNeg && ir.TypeOf(e) == ir.Float && l.inner[op.Args[0]] != nil {
		return ir.Neg(l.inner[op.Args[0]])
	}
	return l.scalar(e)
}

func (l *launcher) vector(view ir.View) ir.Expr {
	if l.inner[view] == nil {
		k := l.launch.Kernel
		v := &ir.Var{Name: partName(view), Class: ir.Alias, Type: view.Var.Type, Len: kernelLen()}
		k.Vectors, l.launch.Vectors = append(k.Vectors, v), append(l.launch.Vectors, view)
		l.inner[view] = v.Expr()
	}
	return l.inner[view]
}

func (l *launcher) scalar(e ir.Expr) ir.Expr {
	if l.inner[e] == nil {
		k := l.launch.Kernel
		v := &ir.Var{Name: scalarName(e)}
		k.Scalars, l.launch.Scalars = append(k.Scalars, v), append(l.launch.Scalars, e)
		l.inner[e] = v.Expr()
	}
	return l.inner[e]
}
