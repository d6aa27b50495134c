package emit

import (
	"github.com/dave/jennifer/jen"

	"github.com/proxgen/proxgen/gen/ir"
)

// This file prints Solve and Step.

func (u *unit) startThreads(g *jen.Group) {
	if u.Brief {
		return
	}
	g.Add(self("pool.Start")).Call(self("Options.Threads"))
	g.Defer().Add(self("pool.Stop")).Call()
}

// abandons reports whether a long step may be cut short. Nodes must take every step together.
func (u *unit) abandons() bool { return u.Network == nil && !u.Brief }

func (u *unit) solve(f *jen.File) {
	p := u.newPrinter("s")
	result := jen.Qual(solverPkg, "Result").Types(scalarType(u.Elem))
	none := jen.Add(result).Values()
	doc := solveDoc
	if u.Conic {
		doc += " The method conic starts afresh, and allocates if it stalls and must presolve."
	}
	u.method(f, "Solve", doc).
		Params(jen.Id("ctx").Qual("context", "Context")).Params(result, jen.Error()).BlockFunc(func(g *jen.Group) {
		epsilon := jen.Qual(numPkg, "Epsilon").Types(scalarType(u.Elem)).Call()
		g.Add(returnIfError(monitor("Start", jen.Id("ctx"), jen.Op("&").Add(self("Options")), epsilon), none, jen.Err()))
		u.startThreads(g)
		g.Add(returnIfError(self("run").Call(), none, jen.Err()))
		spoilt := jen.Id("report").Dot("Status").Op("==").Add(stage("Diverged"))
		if u.abandons() {
			g.If(self("abandoned").Op("=").Add(self("pool.Abandoned")).Call(), self("abandoned")).Block(monitor("Abandon"))
			spoilt.Op("||").Add(self("abandoned"))
		}
		g.Id("report").Op(":=").Add(monitor("Finish"))
		g.If(spoilt).Block(self("rewind").Call())
		method := jen.Lit(u.Method)
		if u.Delegate != nil && u.Method != "conic" {
			method = p.variable(u.Delegate).Dot("Method").Call(method)
		}
		x, intercept := u.userPoint(g, p)
		fields := []jen.Code{jen.Id("Report").Op(":").Id("report"), jen.Id("Method").Op(":").Add(method), jen.Id("X").Op(":").Add(x)}
		if u.Intercept != nil {
			fields = append(fields, jen.Id("Intercept").Op(":").Add(intercept))
		}
		if u.Delegate != nil {
			fields = append(fields, jen.Id("Conflicts").Op(":").Add(p.variable(u.Delegate)).Dot("Conflicts").Call())
		}
		g.Return(jen.Add(result).Values(fields...), jen.Nil())
	})
	u.loop(f)

	u.method(f, "Step", stepDoc).Params().Error().BlockFunc(func(g *jen.Group) {
		u.startThreads(g)
		g.Add(returnIfError(self("refresh").Call(), jen.Err()))
		g.Add(self(u.methods[u.Iterate])).Call(jen.Lit(1))
		u.run(g, u.Extract)
		g.Add(self("monitor.Warm")).Op("=").True()
		g.Return(jen.Nil())
	})
}

func (u *unit) loop(f *jen.File) {
	p := u.newPrinter("s")
	u.method(f, "run", "iterates and checks until the monitor ends the solve.").Params().Error().BlockFunc(func(g *jen.Group) {
		if u.abandons() {
			g.Add(self("pool.Listen")).Call(jen.Op("&").Add(self("monitor")))
			g.Defer().Add(self("pool.Recover")).Call()
		}
		g.Add(returnIfError(self("refresh").Call(), jen.Err()))
		g.For(monitor("Running")).BlockFunc(func(g *jen.Group) {
			if u.Brief {
				g.Add(self(u.methods[u.Iterate])).Call(jen.Lit(1))
				u.run(g, u.Extract)
				u.run(g, u.Check)
				return
			}
			g.If(monitor("StartsCold")).BlockFunc(func(g *jen.Group) {
				for _, v := range append([]*ir.Var{u.X, u.Intercept}, u.Duals...) {
					if v != nil && v.Len == nil {
						g.Add(p.variable(v)).Op("=").Lit(0)
					} else if v != nil {
						g.Clear(p.slice(v))
					}
				}
				u.run(g, u.Restart)
			})
			count := jen.Id("count")
			g.For(jen.Add(count).Op(":=").Add(monitor("Due")), jen.Add(count).Op(">").Lit(0), jen.Add(count).Op("=").Add(monitor("Due"))).
				Block(self(u.methods[u.Iterate]).Call(count))
			if len(u.Extract.Body) > 0 {
				g.If(monitor("Moved")).BlockFunc(func(g *jen.Group) { u.run(g, u.Extract) })
			}
			u.run(g, u.Check)
		})
		u.run(g, u.Conclude)
		g.Return(jen.Nil())
	})
}

// rebuild prints what makes a solver whole again, if a step was abandoned.
func (u *unit) rebuild(g *jen.Group) {
	if !u.abandons() {
		return
	}
	g.If(self("abandoned")).BlockFunc(func(g *jen.Group) {
		u.run(g, u.Build)
		g.List(self("abandoned"), self("broken")).Op("=").List(jen.False(), self("load").Call(self("data")))
	})
}
