package emit

import (
	"time"

	"github.com/dave/jennifer/jen"

	"github.com/proxgen/proxgen/gen/ir"
)

// This file prints the methods that all solvers have, around those that the templates wrote.

// The comments of the public methods.
const (
	updateDoc = "replaces the data by data of the same shape; the next Solve starts from the last solution. " +
		"If the new data is refused, the old stays."
	solveDoc = "iterates until the tolerance or a limit is reached, or ctx ends; the status says which. " +
		"It goes on from the last solution, and allocates nothing. An error means that a param or an option is out of range."
	stepDoc     = "runs one iteration, with no stopping check."
	currentDoc  = "returns the latest iterate. It holds until the next call of another method, and must not be written."
	resetDoc    = "forgets all solutions, so that the next Solve starts from zero."
	setStartDoc = "copies the point that the next Solve starts from. An intercept that is left out starts at zero."
	stateDoc    = "lets v save or load all that a solve needs to go on. Save from within Options.Progress, " +
		"or between solves; load into a solver with the same data, params and options."
)

func (u *unit) vectorType() *jen.Statement { return goType(u.Elem.SliceType()) }

func stage(name string) *jen.Statement { return jen.Qual(solverPkg, name) }

func monitor(method string, args ...jen.Code) *jen.Statement {
	return self("monitor").Dot(method).Call(args...)
}

// run calls f, unless it is empty. If f fails, the caller returns zero and the error.
func (u *unit) run(g *jen.Group, f *ir.Func, zero ...jen.Code) {
	switch call := self(u.methods[f]).Call(); {
	case len(f.Body) == 0:
	case f.Fails:
		g.Add(returnIfError(call, append(zero, jen.Err())...))
	default:
		g.Add(call)
	}
}

func (u *unit) constructor(f *jen.File) {
	data := jen.Id("data").Id(u.Name + "Data")
	f.Line()
	comment(f.Group, "New"+u.Name+" checks the data and allocates all that solving needs.")
	f.Func().Id("New"+u.Name).Params(data).Params(jen.Op("*").Id(u.Name), jen.Error()).BlockFunc(func(g *jen.Group) {
		g.Id("s").Op(":=").Op("&").Id(u.Name).Values(jen.Id("data").Op(":").Id("data"))
		u.defaults(g)
		u.changeAll(g)
		u.run(g, u.Bind, jen.Nil())
		if len(u.buffers()) > 0 {
			g.Add(returnIfError(self("allocate").Call(), jen.Nil(), jen.Err()))
		}
		u.run(g, u.Build, jen.Nil())
		u.run(g, u.Analyse, jen.Nil())
		g.Return(jen.Id("s"), jen.Nil())
	})
}

func (u *unit) update(f *jen.File) {
	given := self("data")
	if u.Network != nil {
		given = self("share")
	}
	u.method(f, "Update", updateDoc).Params(jen.Id("data").Id(u.Name+"Data")).Error().Block(
		jen.Id("old").Op(":=").Add(given),
		jen.Err().Op(":=").Add(self("load")).Call(jen.Id("data")),
		jen.If(self("broken").Op("=").Err(), jen.Err().Op("!=").Nil()).Block(self("broken").Op("=").Add(self("load")).Call(jen.Id("old"))),
		jen.Return(jen.Err()),
	)
}

// defaults sets the params and options that the spec gives.
func (u *unit) defaults(g *jen.Group) {
	for _, p := range u.Params {
		g.Add(self("Params")).Dot(p.GoName).Op("=").Add(literal(ir.Const{Value: p.Default}, 1))
	}
	g.Add(self("Options")).Op("=").Qual(solverPkg, "DefaultOptions").Types(scalarType(u.Elem)).Call()
	if u.Stop.Tolerance != 0 {
		g.Add(self("Options.Tolerance")).Op("=").Lit(u.Stop.Tolerance)
	}
	if u.Stop.MaxPasses != 0 {
		g.Add(self("Options.MaxPasses")).Op("=").Add(literal(ir.Const{Value: u.Stop.MaxPasses}, 1))
	}
	if u.Stop.MaxTime == 0 {
		return
	}
	unit, name := time.Nanosecond, "Nanosecond"
	if u.Stop.MaxTime%time.Second == 0 {
		unit, name = time.Second, "Second"
	} else if u.Stop.MaxTime%time.Millisecond == 0 {
		unit, name = time.Millisecond, "Millisecond"
	}
	g.Add(self("Options.MaxTime")).Op("=").Lit(int(u.Stop.MaxTime/unit)).Op("*").Qual("time", name)
}

func (u *unit) controls(f *jen.File) {
	u.results(f)
	p := u.newPrinter("s")
	u.method(f, "Current", currentDoc).
		Params().Params(jen.Id("x"), jen.Id("intercept").Add(u.vectorType())).BlockFunc(func(g *jen.Group) {
		if x, intercept := u.current(g, p); u.Basis != nil {
			g.Return(p.variable(u.Basis).Dot("Current").Call(x, intercept))
		} else {
			g.Return(x, intercept)
		}
	})

	u.method(f, "Reset", resetDoc).Params().BlockFunc(func(g *jen.Group) {
		g.Clear(p.slice(u.Best))
		if u.Intercept != nil {
			g.Clear(p.slice(u.BestIntercept))
		}
		g.Add(self("rewind")).Call()
		g.Add(self("monitor.Warm")).Op("=").False()
	})

	u.method(f, "SetStart", setStartDoc).
		Params(jen.Id("x").Add(u.vectorType()), jen.Id("intercept").Op("...").Add(scalarType(u.Elem))).Error().BlockFunc(func(g *jen.Group) {
		intercepts := jen.Lit(0)
		if u.Intercept != nil {
			intercepts = jen.Len(p.variable(u.BestIntercept))
		}
		check := jen.Qual(inputPkg, "Start").Call(jen.Id("x"), jen.Len(p.variable(u.X)), jen.Id("intercept"), intercepts)
		g.Add(returnIfError(check, jen.Err()))
		g.Copy(p.slice(u.Best), jen.Id("x"))
		if u.Intercept != nil {
			g.Clear(p.variable(u.BestIntercept).Index(jen.Copy(p.slice(u.BestIntercept), jen.Id("intercept")), jen.Empty()))
		}
		if u.Basis != nil {
			g.Add(u.onBest(p, "Enter"))
		}
		g.Add(self("rewind")).Call()
		g.Add(self("monitor.Warm")).Op("=").True()
		g.Return(jen.Nil())
	})
}

func narrow(code *jen.Statement, stored ir.Type) *jen.Statement {
	if stored.Widened() == stored {
		return code
	}
	return scalarType(stored).Call(code)
}

func (u *unit) state(f *jen.File) {
	p := u.newPrinter("s")
	u.method(f, "State", stateDoc).
		Params(jen.Id("v").Qual(solverPkg, "Visitor")).Error().BlockFunc(func(g *jen.Group) {
		g.If(self("stage").Op("<").Add(stage("Started"))).BlockFunc(func(g *jen.Group) {
			u.startThreads(g)
			g.Add(returnIfError(self("refresh").Call(), jen.Err()))
		})
		g.Add(monitor("State", jen.Id("v")))
		if u.Basis != nil {
			u.visitBasis(g, p)
		}
		for _, v := range u.fields {
			name := jen.Lit(u.names[v])
			switch {
			case v.Class != ir.State:
			case v.Type == ir.Object:
				g.Add(p.variable(v)).Dot("State").Call(name, jen.Id("v"))
			case v.Len != nil:
				g.Id("v").Dot(ir.Exported(v.Type.GoType().Name)+"s").Call(name, p.slice(v))
			default:
				method := map[ir.Type]string{ir.Float: "Float", ir.Int: "Int", ir.Bool: "Bool"}[v.Type]
				g.Id("v").Dot(method).Call(name, jen.Op("&").Add(p.variable(v)))
			}
		}
		g.If(jen.Qual(solverPkg, "Restarts").Call(jen.Id("v"))).Block(self("stage").Op("=").Add(stage("Tuned")))
		g.Return(jen.Nil())
	})
}

func (u *unit) refresh(f *jen.File) {
	p := u.newPrinter("s")
	u.method(f, "load", "takes in new data.").Params(jen.Id("data").Id(u.Name + "Data")).Error().BlockFunc(func(g *jen.Group) {
		if u.Network != nil {
			u.loadShare(g)
			return
		}
		g.List(self("data"), self("stage")).Op("=").List(jen.Id("data"), stage("Bound"))
		u.changeAll(g)
		if u.Basis != nil {
			g.Add(u.onBest(p, "Leave"))
		}
		u.run(g, u.Bind)
		if len(u.buffers()) > 0 {
			g.Add(returnIfError(self("allocate").Call(), jen.Err()))
		}
		if u.Basis != nil {
			g.If(u.onBest(p, "Return", self("monitor.Warm"))).Block(self("rewind").Call())
		}
		u.run(g, u.Analyse)
		g.Return(jen.Nil())
	})

	u.method(f, "rewind", "goes back to the best point, with no duals.").Params().BlockFunc(func(g *jen.Group) {
		g.Copy(p.slice(u.X), p.slice(u.Best))
		if u.Intercept != nil && u.Intercept.Len != nil {
			g.Copy(p.slice(u.Intercept), p.slice(u.BestIntercept))
		} else if u.Intercept != nil {
			g.Add(p.variable(u.Intercept)).Op("=").Add(p.expr(ir.Index{Var: u.BestIntercept, At: ir.I(0)}))
		}
		for _, y := range u.Duals {
			g.Clear(p.slice(y))
		}
		g.Add(self("stage")).Op("=").Min(self("stage"), stage("Tuned"))
	})

	u.method(f, "refresh", "redoes whatever a change of data, params or start has outdated.").Params().Error().BlockFunc(func(g *jen.Group) {
		u.rebuild(g)
		g.If(self("broken").Op("!=").Nil()).Block(jen.Return(self("broken")))
		if len(u.Prepare.Body) > 0 {
			g.If(self("stage").Op("<").Add(stage("Prepared"))).BlockFunc(func(g *jen.Group) { u.run(g, u.Prepare) })
		}
		g.If(self("stage").Op("<").Add(stage("Tuned")).Op("||").Add(self("params")).Op("!=").Add(self("Params"))).BlockFunc(func(g *jen.Group) {
			u.changeParams(g)
			g.List(self("params"), self("stage")).Op("=").List(self("Params"), stage("Prepared"))
			u.run(g, u.Tune)
			u.changeNothing(g)
		})
		g.If(self("stage").Op("<").Add(stage("Started")).Op("||").Add(self("seed")).Op("!=").Add(self("Options.Seed"))).BlockFunc(func(g *jen.Group) {
			g.List(self("seed"), self("stage")).Op("=").List(self("Options.Seed"), stage("Started"))
			g.Add(monitor("Restart"))
			u.run(g, u.Restart)
		})
		g.Return(jen.Nil())
	})
}
