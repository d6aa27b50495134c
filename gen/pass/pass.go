// Package pass turns the IR that templates write into the IR that is printed.
package pass

import (
	"fmt"

	"github.com/proxgen/proxgen/gen/ir"
)

var passes = []struct {
	name string
	run  func(*ir.Program)
}{
	{"balance", balance},
	{"simplify", simplify},
	{"reuse", reuse},
	{"expand", expand},
	{"coalesce", coalesce},
	{"fuse", fuse},
	{"distribute", distribute},
	{"name", name}, // kernels take the names of their arguments
	{"outline", outline},
	{"buffers", assignBuffers},
	{"wavefront", wavefront},
	{"pipeline", pipeline},
	{"threads", threads},
	{"tidy", func(p *ir.Program) { tidy(p); name(p) }},
	{"updates", updates},
}

// Run applies every pass in order. If after is not nil, it sees the program after each.
func Run(p *ir.Program, after func(pass string)) error {
	for _, pass := range passes {
		pass.run(p)
		if after != nil {
			after(pass.name)
		}
	}
	return verify(p)
}

// verify catches the mistakes of a template that would otherwise surface as Go that does not compile.
func verify(p *ir.Program) error {
	for _, v := range p.Fields() {
		for _, a := range ir.Reads(v.Len).Accesses {
			if !a.Var.IsField() {
				return fmt.Errorf("the length of %s depends on the local %s", v.Name, a.Var.Name)
			}
		}
	}
	for _, a := range ir.EffectsOf(p.Bind.Body...).Accesses {
		if v := a.Var; v.Len != nil && (v.Class == ir.Local || v.Class == ir.State || v.Class == ir.Derived) {
			return fmt.Errorf("%s uses the buffer %s before it exists", p.Bind.Name, v.Name)
		}
	}
	return nil
}

// redirect makes b use the vector or scalar source wherever it used the whole of v.
func redirect(b ir.Block, v *ir.Var, source ir.Expr) {
	var replace func(ir.Expr) ir.Expr
	replace = func(e ir.Expr) ir.Expr {
		switch e := e.(type) {
		case ir.Ref:
			if e.Var == v {
				return source
			}
		case ir.Index:
			if e.Var == v {
				return ir.At(source, ir.Rewrite(e.At, replace))
			}
		case ir.View:
			if e.Var == v {
				view := ir.Slice(source, ir.Rewrite(e.Offset, replace), e.Len).(ir.View)
				view.Reach, view.Moved = e.Reach, e.Moved
				return view
			}
		}
		return nil
	}
	b.Rewrite(replace)
}

// lastMention returns the place of the last statement in b that mentions v, and how many mentions there are.
func lastMention(b ir.Block, v *ir.Var) (last, count int) {
	last = -1
	for i := range b {
		b[i : i+1].Visit(func(e ir.Expr) bool {
			if _, member := e.(ir.Member); !member && ir.VarOf(e) == v {
				last = i
				count++
			}
			return true
		})
	}
	return last, count
}

func isWhole(e ir.Expr) bool {
	v := ir.VarOf(e)
	return v != nil && e == v.Expr()
}

// shell returns one of the objects that every solver has.
func shell(name string) ir.Expr {
	return (&ir.Var{Name: name, Class: ir.Shell, Type: ir.Object}).Expr()
}

func sharedPool() ir.Expr { return ir.Address{Of: shell("pool")} }
