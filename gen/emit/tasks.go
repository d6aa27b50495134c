package emit

import (
	"slices"

	"github.com/dave/jennifer/jen"

	"github.com/proxgen/proxgen/gen/ir"
)

// task prints the type that holds a kernel's arguments while threads work on it.
func (s signature) task(f *jen.File) {
	f.Line()
	comment(f.Group, s.taskType()+" shares "+s.Kernel.Name+" among threads.")
	f.Type().Id(s.taskType()).StructFunc(func(g *jen.Group) {
		g.Id("n").Int()
		for _, v := range s.args {
			g.Id(s.local(v)).Add(s.u.typeOf(v))
		}
		for _, v := range s.Results {
			g.Id(s.local(v)).Index(jen.Qual(parallelPkg, "MaxParts")).Float64()
		}
	})
	s.taskMethod(f, "set").Params(s.taskParameters()...).Block(
		jen.List(append([]jen.Code{jen.Id("t").Dot("n")}, each(s.args, s.held)...)...).Op("=").List(s.taskArguments()...))

	var inPipeline []bool
	for _, fn := range s.u.Funcs() {
		fn.Body.Walk(func(stmt ir.Stmt) {
			if l, ok := stmt.(*ir.Launch); ok && l.Kernel == s.Kernel && l.Threaded {
				inPipeline = append(inPipeline, l.Deferred || l.Follows != nil)
			}
		})
	}
	if slices.Contains(inPipeline, true) {
		s.taskMethod(f, "Range").Params(jen.Id("lo"), jen.Id("hi").Int()).Block(s.callHeld())
	}
	if slices.Contains(inPipeline, false) {
		s.runAlone(f)
	}
}

func (s signature) taskType() string { return s.Kernel.Name + "Task" }

func (s signature) taskMethod(f *jen.File, name string) *jen.Statement {
	f.Line()
	return f.Func().Params(jen.Id("t").Op("*").Id(s.taskType())).Id(name)
}

func (s signature) taskParameters() []jen.Code {
	return append([]jen.Code{jen.Id("n").Int()}, s.parameters(s.args)...)
}

func (s signature) taskArguments() []jen.Code {
	return append([]jen.Code{jen.Id("n")}, each(s.args, s.variable)...)
}

func (s signature) held(v *ir.Var) *jen.Statement { return jen.Id("t").Dot(s.local(v)) }

func (s signature) callHeld() *jen.Statement {
	return jen.Id(s.Kernel.Name).Call(append([]jen.Code{jen.Id("lo"), jen.Id("hi")}, each(s.args, s.held)...)...)
}

func (s signature) runAlone(f *jen.File) {
	partial := func(v *ir.Var) *jen.Statement { return s.held(v).Index(jen.Id("part")) }
	s.taskMethod(f, "Run").Params(jen.Id("part"), jen.Id("parts").Int()).BlockFunc(func(g *jen.Group) {
		g.List(jen.Id("lo"), jen.Id("hi")).Op(":=").Qual(parallelPkg, "Span").Call(jen.Id("t").Dot("n"), jen.Id("part"), jen.Id("parts"))
		if len(s.Results) == 0 {
			g.Add(s.callHeld())
		} else {
			g.List(each(s.Results, partial)...).Op("=").Add(s.callHeld())
		}
	})
	params := append([]jen.Code{jen.Id("pool").Op("*").Qual(parallelPkg, "Pool")}, s.taskParameters()...)
	s.taskMethod(f, "run").Params(params...).Add(s.resultList()).BlockFunc(func(g *jen.Group) {
		g.Id("t").Dot("set").Call(s.taskArguments()...)
		g.Id("parts").Op(":=").Id("pool").Dot("SweepParts").Call(jen.Lit(s.Cost()).Op("*").Id("n"))
		g.Id("pool").Dot("Run").Call(jen.Id("t"), jen.Id("parts"))
		if len(s.Results) == 0 {
			return
		}
		s.startResults(g)
		g.For(jen.Id("part").Op(":=").Range().Id("parts")).BlockFunc(func(g *jen.Group) {
			for _, r := range s.Results {
				g.Add(s.variable(r)).Op("=").Add(s.combine(r, s.variable(r), partial(r)))
			}
		})
		g.Return(each(s.Results, s.variable)...)
	})
}
