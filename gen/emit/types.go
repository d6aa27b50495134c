package emit

import (
	"slices"

	"github.com/dave/jennifer/jen"

	"github.com/proxgen/proxgen/gen/ir"
)

// solver prints the main file: the types, the public methods, then the method itself.
func (u *unit) solver(f *jen.File) {
	u.publicTypes(f)
	u.changesType(f)

	if u.Network == nil {
		u.solverType(f, "solves the problem of "+u.Source+" by "+u.methodWords()+". It serves one goroutine at a time.")
		u.constructor(f)
	} else {
		u.team(f)
		u.solverType(f, "is one node of a "+u.Name+". It holds only its share of the rows.")
		u.configure(f)
	}
	u.update(f)
	u.updates(f)
	u.solve(f)
	u.controls(f)
	u.shift(f)
	u.state(f)
	u.refresh(f)
	u.allocate(f)
	for _, fn := range u.Funcs() {
		if len(fn.Body) > 0 || !slices.Contains(u.Entries(), fn) {
			u.function(f, fn)
		}
	}
}

func (u *unit) summary(f *jen.File) {
	for _, line := range u.Summary {
		if line == "" || line[0] == '\t' {
			f.Comment("//" + line)
		} else {
			comment(f.Group, line)
		}
	}
}

func annotated(field *jen.Statement, doc string) {
	if doc != "" {
		field.Comment("// " + doc)
	}
}

func (u *unit) publicTypes(f *jen.File) {
	u.summary(f)
	f.Line()
	comment(f.Group, u.Name+"Data is the data of a "+u.Name+". It is borrowed and never written; after changing it, call Update.")
	f.Type().Id(u.Name + "Data").StructFunc(func(g *jen.Group) {
		for _, in := range u.Inputs {
			annotated(g.Id(in.GoName).Add(goType(in.GoType)), in.Doc)
		}
	})
	f.Line()
	comment(f.Group, u.Name+"Params are the numbers that may change between solves.")
	f.Type().Id(u.Name + "Params").StructFunc(func(g *jen.Group) {
		for _, p := range u.Params {
			annotated(g.Id(p.GoName).Float64(), p.Doc)
		}
	})
}

func (u *unit) solverType(f *jen.File, doc string) {
	f.Line()
	comment(f.Group, u.receiver()+" "+doc)
	f.Type().Id(u.receiver()).StructFunc(func(g *jen.Group) {
		g.Id("Params").Id(u.Name + "Params")
		g.Id("Options").Qual(solverPkg, "Options")
		g.Line()
		if u.Network != nil {
			g.Id("node").Op("*").Add(network("Node"))
			annotated(g.Id("share").Id(u.Name+"Data"), "as it was given")
			if len(u.Build.Body) > 0 {
				g.Id("built").Bool()
			}
		}
		g.Id("data").Id(u.Name + "Data")
		annotated(g.Id("params").Id(u.Name+"Params"), "as the steps were derived for")
		annotated(g.Id("seed").Uint64(), "as the draws were started with")
		annotated(g.Id("broken").Error(), "set while the data is unusable")
		if u.abandons() {
			annotated(g.Id("abandoned").Bool(), "a step was cut short, so the workspace must be made anew")
		}
		g.Id("stage").Qual(solverPkg, "Stage")
		if u.Guarded {
			g.Id("changed").Id(u.changes())
		}
		g.Id("monitor").Qual(solverPkg, "Monitor")
		g.Id("pool").Qual(parallelPkg, "Pool")
		if len(u.reaches) > 0 {
			annotated(g.Id("halo").Int(), "how far stencils read past a vector")
		}
		if u.Intercept != nil && u.Intercept.Len == nil {
			annotated(g.Id("current").Index(jen.Lit(1)).Add(scalarType(u.Elem)), "the intercept, as Current returns it")
		}
		u.fieldGroup(g, ir.Borrowed, "The data, borrowed.")
		u.fieldGroup(g, ir.State, "The state of the iteration.")
		u.fieldGroup(g, ir.Derived, "What follows from the data and params, and workspace.")
		u.scratchFields(g)
		for _, t := range u.tasks {
			field := g.Id(t.field)
			if t.queued {
				field.Index(jen.Qual(parallelPkg, "Rounds"))
			}
			field.Id(t.kernel.Name + "Task")
		}
	})
}

func (u *unit) fieldGroup(g *jen.Group, class ir.Class, title string) {
	for _, v := range u.fields {
		if v.Class != class || v.Scratch {
			continue
		}
		if title != "" {
			g.Line()
			comment(g, title)
			title = ""
		}
		annotated(g.Id(u.names[v]).Add(u.typeOf(v)), v.Doc)
		if u.padded[v] != "" {
			g.Id(u.padded[v]).Add(u.typeOf(v))
		}
	}
}

// buffers returns the vectors that the solver allocates.
func (u *unit) buffers() []*ir.Var {
	return slices.DeleteFunc(slices.Clone(u.fields), func(v *ir.Var) bool {
		return v.Len == nil || v.Class == ir.Borrowed || u.isArray(v)
	})
}

func (u *unit) allocate(f *jen.File) {
	if len(u.buffers()) == 0 {
		return
	}
	p := u.newPrinter("s")
	u.method(f, "allocate", "makes the vectors, and keeps those that already have their length.").Params().Error().BlockFunc(func(g *jen.Group) {
		var lengths []ir.Expr
		widths := map[ir.Expr]int{}
		for _, v := range u.buffers() {
			if widths[v.Len] == 0 {
				lengths = append(lengths, v.Len)
			}
			widths[v.Len] += v.Type.Bytes()
		}
		bytes := ir.F(0)
		for _, n := range lengths {
			bytes = ir.Add(bytes, ir.Mul(ir.F(float64(widths[n])), n))
		}
		reserve := jen.Qual(solverPkg, "Reserve")
		if u.Network != nil {
			reserve = self("node.Reserve")
		}
		g.Add(returnIfError(reserve.Call(p.expr(bytes)), jen.Err()))
		if len(u.reaches) > 0 {
			g.Add(self("halo")).Op("=").Qual(numPkg, "Halo").Call(each(u.reaches, p.expr)...)
		}
		resize := func(g *jen.Group, field, padded string, n ir.Expr) {
			if padded != "" {
				g.List(self(padded), self(field)).Op("=").Qual(numPkg, "Pad").Call(self(padded), p.expr(n), self("halo"))
			} else {
				g.Add(self(field)).Op("=").Qual(numPkg, "Resize").Call(self(field), p.expr(n))
			}
		}
		for _, v := range u.buffers() {
			if !v.Scratch {
				resize(g, u.names[v], u.padded[v], v.Len)
			}
		}
		for _, s := range u.scratch {
			one := func(g *jen.Group) { resize(g, s.element(s.name, "i"), s.element(s.padded, "i"), s.buffers[0].Len) }
			switch {
			case u.isArray(s.buffers[0]):
			case len(s.buffers) == 1:
				one(g)
			default:
				g.For(jen.Id("i").Op(":=").Range().Add(self(s.name))).BlockFunc(one)
			}
		}
		g.Return(jen.Nil())
	})
}

// methodWords names the method, or the two of which the constructor chooses.
func (u *unit) methodWords() string {
	if u.Conic && u.Method != "conic" {
		return "conic, or else " + u.Method
	}
	return u.Method
}
