package emit

import (
	"github.com/dave/jennifer/jen"

	"github.com/proxgen/proxgen/gen/ir"
)

// This file prints the views of the variables and multipliers that a spec names.

const (
	matrixPkg = ir.RuntimePath + "matrix"

	variablesDoc   = "returns the variables as the last Solve left them. They are views of the solver's memory, and hold until the next call of another method."
	dualsDoc       = "returns the multipliers of the named constraints as the last Solve left them. They are views of the solver's memory, and hold until the next Solve."
	dualsByNameDoc = "is Duals for a program that knows the names only at run time. It allocates, but copies no values."
)

// results prints the methods that return what has a name, and their types.
func (u *unit) results(f *jen.File) {
	u.views(f, u.Variables, "Variables", "variables", variablesDoc)
	u.views(f, u.Multipliers, "Duals", "multipliers of the named constraints", dualsDoc)
	if u.Multipliers.Views == nil {
		return
	}
	p := u.newPrinter("s")
	u.method(f, "DualsByName", dualsByNameDoc).Params().Add(u.byName()).Block(jen.Return(u.byName().ValuesFunc(func(g *jen.Group) {
		for _, a := range u.Multipliers.Arrays {
			shape := jen.Index().Int().Values(each(a.Shape, p.expr)...)
			g.Line().Lit(a.Name).Op(":").Values(jen.Id("Shape").Op(":").Add(shape), jen.Id("Data").Op(":").Add(p.expr(a.Values)))
		}
		g.Line()
	})))
}

func (u *unit) matrix(name string) *jen.Statement {
	return jen.Qual(matrixPkg, name).Types(scalarType(u.Elem))
}

func (u *unit) byName() *jen.Statement { return jen.Map(jen.String()).Add(u.matrix("Array")) }

// viewType returns the type that suits the axes of an array.
func (u *unit) viewType(a ir.Named) *jen.Statement {
	switch len(a.Shape) {
	case 0:
		return scalarType(u.Elem)
	case 1:
		return u.vectorType()
	case 2:
		return u.matrix("Dense")
	}
	return u.matrix("Array")
}

func (u *unit) views(f *jen.File, r ir.Results, method, what, doc string) {
	if r.Views == nil {
		return
	}
	shapeOf := func(a ir.Named) string { return "shapeOf" + a.GoName }
	f.Line()
	comment(f.Group, u.Name+method+" are the "+what+" of a "+u.Name+", in row-major order.")
	f.Type().Id(u.Name + method).StructFunc(func(g *jen.Group) {
		for _, a := range r.Arrays {
			annotated(g.Id(a.GoName).Add(u.viewType(a)), a.Name)
		}
		for _, a := range r.Arrays {
			if len(a.Shape) > 2 {
				g.Id(shapeOf(a)).Index(jen.Lit(len(a.Shape))).Int()
			}
		}
	})
	p := u.newPrinter("s", "v")
	u.method(f, method, doc).Params().Op("*").Id(u.Name + method).BlockFunc(func(g *jen.Group) {
		g.Id("v").Op(":=").Op("&").Add(p.variable(r.Views))
		if u.Basis != nil && r.Views == u.Variables.Views {
			u.userPoint(g, p)
		}
		key := func(name string, value jen.Code) jen.Code { return jen.Id(name).Op(":").Add(value) }
		for _, a := range r.Arrays {
			a.Values = u.inUserCoordinates(a.Values)
			view, sizes := p.expr(a.Values), each(a.Shape, p.expr)
			switch len(sizes) {
			case 0:
				view = narrow(p.expr(ir.At(a.Values, ir.I(0))), u.Elem)
			case 1:
			case 2:
				view = u.viewType(a).Values(key("Rows", sizes[0]), key("Cols", sizes[1]), key("Stride", sizes[1]), key("Data", view))
			default:
				g.Id("v").Dot(shapeOf(a)).Op("=").Index(jen.Op("...")).Int().Values(sizes...)
				view = u.viewType(a).Values(key("Shape", jen.Id("v").Dot(shapeOf(a)).Index(jen.Op(":"))), key("Data", view))
			}
			g.Id("v").Dot(a.GoName).Op("=").Add(view)
		}
		g.Return(jen.Id("v"))
	})
}

// teamResults prints the same methods for a team, whose nodes all hold the same results.
func (u *unit) teamResults(f *jen.File) {
	pass := func(r ir.Results, name, doc string, result jen.Code) {
		if r.Views == nil {
			return
		}
		f.Line()
		comment(f.Group, name+" "+doc)
		first := self("team").Dot("First").Call().Assert(jen.Op("*").Id(u.receiver()))
		f.Func().Params(jen.Id("s").Op("*").Id(u.Name)).Id(name).Params().Add(result).Block(jen.Return(first.Dot(name).Call()))
	}
	pass(u.Variables, "Variables", variablesDoc, jen.Op("*").Id(u.Name+"Variables"))
	pass(u.Multipliers, "Duals", dualsDoc, jen.Op("*").Id(u.Name+"Duals"))
	pass(u.Multipliers, "DualsByName", dualsByNameDoc, u.byName())
}
