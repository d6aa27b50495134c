package emit

import (
	"github.com/dave/jennifer/jen"

	"github.com/proxgen/proxgen/gen/ir"
)

// This file prints the way between the user's coordinates and those of a solver that has a Basis.

// onBest returns a call of a method of the basis, on the best point.
func (u *unit) onBest(p *printer, method string, more ...jen.Code) *jen.Statement {
	intercept := jen.Nil()
	if u.Intercept != nil {
		intercept = p.slice(u.BestIntercept)
	}
	return p.variable(u.Basis).Dot(method).Call(append([]jen.Code{p.slice(u.Best), intercept}, more...)...)
}

// userPoint returns the best point as the user is to see it.
func (u *unit) userPoint(g *jen.Group, p *printer) (x, intercept *jen.Statement) {
	switch {
	case u.Basis != nil && u.Intercept != nil:
		g.List(jen.Id("x"), jen.Id("intercept")).Op(":=").Add(u.onBest(p, "Result"))
		return jen.Id("x"), jen.Id("intercept")
	case u.Basis != nil:
		g.List(jen.Id("x"), jen.Id("_")).Op(":=").Add(u.onBest(p, "Result"))
		return jen.Id("x"), nil
	case u.Intercept != nil:
		intercept = p.slice(u.BestIntercept)
	}
	return p.slice(u.Best), intercept
}

// inUserCoordinates returns e with the locals of userPoint in the place of the best point.
func (u *unit) inUserCoordinates(e ir.Expr) ir.Expr {
	view, ok := e.(ir.View)
	name := map[*ir.Var]string{u.Best: "x", u.BestIntercept: "intercept"}[view.Var]
	if !ok || u.Basis == nil || name == "" {
		return e
	}
	view.Var = &ir.Var{Name: name, Class: ir.Alias, Type: view.Var.Type, Len: view.Var.Len}
	return view
}

// current returns x and its intercept as slices.
func (u *unit) current(g *jen.Group, p *printer) (x, intercept *jen.Statement) {
	switch {
	case u.Intercept == nil:
		return p.slice(u.X), jen.Nil()
	case u.Intercept.Len != nil:
		return p.slice(u.X), p.slice(u.Intercept)
	}
	g.Add(self("current")).Index(jen.Lit(0)).Op("=").Add(narrow(p.variable(u.Intercept), u.Elem))
	return p.slice(u.X), self("current").Index(jen.Op(":"))
}

// visitBasis has State visit the user's x, and the solver's under another name.
func (u *unit) visitBasis(g *jen.Group, p *printer) {
	x, intercept := u.current(g, p)
	g.Id("v").Op("=").Add(p.variable(u.Basis)).Dot("Visit").Call(jen.Id("v"), x, intercept)
	if u.Intercept != nil && u.Intercept.Len == nil {
		g.If(jen.Qual(solverPkg, "Restarts").Call(jen.Id("v"))).Block(p.variable(u.Intercept).Op("=").Add(widen(self("current").Index(jen.Lit(0)), u.Elem)))
	}
}
