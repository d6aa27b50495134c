package emit

import (
	"github.com/dave/jennifer/jen"

	"github.com/proxgen/proxgen/gen/ir"
)

// method starts a method of the solver, below its comment.
func (u *unit) method(f *jen.File, name, doc string) *jen.Statement {
	f.Line()
	comment(f.Group, name+" "+doc)
	return f.Func().Params(jen.Id("s").Op("*").Id(u.receiver())).Id(name)
}

func (u *unit) function(file *jen.File, f *ir.Func) {
	b := u.newPrinter("s", "err").newBody(f.Body, f.Params, f.Fails)
	head := u.method(file, u.methods[f], f.Doc).Params(b.parameters(f.Params)...)
	if f.Fails {
		head.Params(jen.Err().Error())
	} else if len(f.Results) > 0 {
		head.Params(each(f.Results, scalarType)...)
	}
	head.BlockFunc(func(g *jen.Group) {
		b.nameBuffers(g, f.Body)
		b.block(f.Body)(g)
		if f.Fails {
			g.Return(jen.Nil())
		}
	})
}

// parameters lists vars, giving a run of one type its type once.
func (p *printer) parameters(vars []*ir.Var) []jen.Code {
	list := make([]jen.Code, len(vars))
	for i, v := range vars {
		name := jen.Id(p.local(v))
		if i+1 == len(vars) || v.Type != vars[i+1].Type || v.Type == ir.Object || (v.Len == nil) != (vars[i+1].Len == nil) {
			name.Add(p.u.typeOf(v))
		}
		list[i] = name
	}
	return list
}

// nameBuffers gives the shared buffers the names that they have in this function.
func (b *body) nameBuffers(g *jen.Group, stmts ir.Block) {
	named := map[*ir.Var]bool{}
	stmts.Walk(func(s ir.Stmt) {
		if _, declare := s.(*ir.Declare); declare {
			return
		}
		s.Places(func(e *ir.Expr) {
			ir.Visit(*e, func(e ir.Expr) bool {
				if v := ir.VarOf(e); v != nil && v.IsTemporary() && !named[v] && !b.u.throughHalo(e) {
					named[v] = true
					g.Id(b.local(v)).Op(":=").Add(b.slice(v.Buffer))
				}
				return true
			})
		})
	})
}
