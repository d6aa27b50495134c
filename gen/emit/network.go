package emit

import (
	"fmt"

	"github.com/dave/jennifer/jen"

	"github.com/proxgen/proxgen/gen/ir"
)

// This file prints what a distributed solver has besides its node, which is printed as any solver is.

const networkPkg = ir.RuntimePath + "network"

func network(name string) *jen.Statement { return jen.Qual(networkPkg, name) }

// receiver returns the type that has the methods which the templates wrote.
func (u *unit) receiver() string {
	if u.Network == nil {
		return u.Name
	}
	return ir.Unexported(u.Name) + "Node"
}

func (u *unit) teamTypes() []jen.Code {
	return []jen.Code{scalarType(u.Elem), jen.Id(u.Name + "Data"), jen.Id(u.Name + "Params")}
}

// team prints the public type, whose methods a network.Team passes on to the nodes.
func (u *unit) team(f *jen.File) {
	f.Line()
	comment(f.Group, u.Name+" solves the problem of "+u.Source+" by "+u.Method+", on several nodes. It serves one goroutine at a time.")
	f.Type().Id(u.Name).Struct(
		jen.Id("Params").Id(u.Name+"Params"),
		jen.Id("Options").Qual(solverPkg, "Options"),
		jen.Line().Id("team").Op("*").Add(network("Team")).Types(u.teamTypes()...),
	)

	count, nodes := jen.Lit(u.Network.Nodes), fmt.Sprintf("%d nodes", u.Network.Nodes)
	if u.Network.Nodes == 0 {
		count, nodes = network("NodesOf").Call(jen.Id("data").Dot(u.Network.Graph)), "the nodes of "+u.Network.Graph
	}
	data := func(name string) jen.Code { return jen.Id(name).Id(u.Name + "Data") }
	u.teamConstructor(f, "New"+u.Name, "checks the data, deals its rows out to "+nodes+", and allocates all that solving needs. "+
		"The nodes run as goroutines, for as long as a method does.", "Simulate", []jen.Code{data("data")}, jen.Id("data"), count)
	u.teamConstructor(f, "New"+u.Name+"Node", "makes one node, from its share of the rows and the whole of the other data. "+
		"All nodes of the transport must call it, set the same params and options, and then call the same methods; all get the same results.",
		"Attach", []jen.Code{data("share"), jen.Id("transport").Add(network("Transport"))}, jen.Id("share"), jen.Id("transport"))

	vector, result := u.vectorType(), jen.Qual(solverPkg, "Result").Types(scalarType(u.Elem))
	pass := func(name, doc string, params, results []jen.Code, args ...jen.Code) {
		f.Line()
		comment(f.Group, name+" "+doc)
		call := self("team").Dot(name).Call(args...)
		if results != nil {
			call = jen.Return(call)
		}
		f.Func().Params(jen.Id("s").Op("*").Id(u.Name)).Id(name).Params(params...).Params(results...).Block(call)
	}
	fails := []jen.Code{jen.Error()}
	pass("Update", updateDoc, []jen.Code{data("data")}, fails, jen.Id("data"))
	pass("Solve", solveDoc, []jen.Code{jen.Id("ctx").Qual("context", "Context")}, []jen.Code{result, jen.Error()}, jen.Id("ctx"))
	pass("Step", stepDoc, nil, fails)
	pass("Current", currentDoc, nil, []jen.Code{jen.Id("x"), jen.Id("intercept").Add(vector)})
	pass("Reset", resetDoc, nil, nil)
	pass("SetStart", setStartDoc, []jen.Code{jen.Id("x").Add(vector), jen.Id("intercept").Op("...").Add(scalarType(u.Elem))}, fails,
		jen.Id("x"), jen.Id("intercept").Op("..."))
	pass("State", stateDoc, []jen.Code{jen.Id("v").Qual(solverPkg, "Visitor")}, fails, jen.Id("v"))
	u.teamResults(f)
	u.blueprint(f)

}

func (u *unit) teamConstructor(f *jen.File, name, doc, maker string, params []jen.Code, args ...jen.Code) {
	f.Line()
	comment(f.Group, name+" "+doc)
	args = append(append([]jen.Code{jen.Id(u.receiver() + "Blueprint").Call()}, args...), jen.Op("&").Add(self("Params")), jen.Op("&").Add(self("Options")))
	f.Func().Id(name).Params(params...).Params(jen.Id("s").Op("*").Id(u.Name), jen.Err().Error()).BlockFunc(func(g *jen.Group) {
		g.Id("s").Op("=").New(jen.Id(u.Name))
		u.defaults(g)
		g.If(jen.List(self("team"), jen.Err()).Op("=").Add(network(maker)).Call(args...), jen.Err().Op("!=").Nil()).Block(jen.Return(jen.Nil(), jen.Err()))
		g.Return(jen.Id("s"), jen.Nil())
	})
}

func (u *unit) blueprint(f *jen.File) {
	data, blueprint := jen.Id("data").Id(u.Name+"Data"), network("Blueprint").Types(u.teamTypes()...)
	f.Line()
	comment(f.Group, u.receiver()+"Blueprint says how to make a node, and how to cut out its share.")
	f.Func().Id(u.receiver() + "Blueprint").Params().Params(jen.Id("b").Add(blueprint)).BlockFunc(func(g *jen.Group) {
		g.Id("b").Dot("New").Op("=").Func().Params(jen.Id("node").Op("*").Add(network("Node")), data).
			Params(network("Member").Types(u.teamTypes()...), jen.Error()).BlockFunc(func(g *jen.Group) {
			g.Id("s").Op(":=").Op("&").Id(u.receiver()).Values(jen.Id("node").Op(":").Id("node"))
			g.Add(monitor("Join", jen.Id("node")))
			g.Return(jen.Id("s"), self("load").Call(jen.Id("data")))
		})
		g.Id("b").Dot("Rows").Op("=").Func().Params(data).Params(jen.Int(), jen.Error()).Block(
			jen.Id("s").Op(":=").Op("&").Id(u.receiver()).Values(jen.Id("data").Op(":").Id("data")),
			jen.Err().Op(":=").Add(self(u.methods[u.Bind])).Call(),
			jen.Return(self(u.names[u.Network.Rows]), jen.Err()),
		)
		g.Id("b").Dot("Deal").Op("=").Func().Params(data, jen.Id("share").Add(network("Share"))).Id(u.Name + "Data").BlockFunc(func(g *jen.Group) {
			for _, in := range u.Network.Dealt {
				field, form := jen.Id("data").Dot(in.GoName), in.GoType.Name
				if in.GoType.Slice {
					form = "Vector"
				}
				g.Add(field).Op("=").Add(network(form+"Rows")).Call(field, jen.Id("share"))
			}
			g.Return(jen.Id("data"))
		})
		g.Return(jen.Id("b"))
	})
}

func (u *unit) configure(f *jen.File) {
	args := []jen.Code{jen.Op("&").Add(self("Options")), self("stage")}
	for _, p := range u.Params {
		args = append(args, jen.Id("params").Dot(p.GoName))
	}
	u.method(f, "Configure", "takes the params and options, which must be the same on all nodes.").
		Params(jen.Id("params").Id(u.Name+"Params"), jen.Id("options").Qual(solverPkg, "Options")).Error().Block(
		jen.List(self("Params"), self("Options")).Op("=").List(jen.Id("params"), jen.Id("options")),
		jen.Return(self("node").Dot("Settle").Call(args...)),
	)
}

func agreed(call jen.Code) *jen.Statement {
	return returnIfError(self("node").Dot("Agree").Call(call), jen.Err())
}

// loadShare is the load of a node. Whatever may fail on one node alone ends in an agreement.
func (u *unit) loadShare(g *jen.Group) {
	g.List(self("share"), self("stage")).Op("=").List(jen.Id("data"), stage("Bound"))
	for _, in := range u.Network.Dealt {
		if field := jen.Id("data").Dot(in.GoName); in.GoType.Name == "Sparse" {
			g.Add(field).Op("=").Add(network("Widen")).Call(self("node"), field)
		}
	}
	if u.Network.Condensed != nil {
		u.condense(g)
	}
	g.Add(self("data")).Op("=").Id("data")
	g.Add(agreed(self(u.methods[u.Bind]).Call()))
	u.run(g, u.Network.Join)
	g.Add(agreed(self("allocate").Call()))
	if len(u.Build.Body) > 0 {
		g.If(jen.Op("!").Add(self("built"))).Block(agreed(self(u.methods[u.Build]).Call()), self("built").Op("=").True())
	}
	if len(u.Analyse.Body) > 0 {
		g.Add(agreed(self(u.methods[u.Analyse]).Call()))
	}
	g.Return(jen.Nil())
}

func (u *unit) condense(g *jen.Group) {
	inputs := u.Network.Condensed
	args, fields := []jen.Code{self("node"), nil, nil, jen.Nil()}, []jen.Code{}
	for i, in := range inputs {
		args[i+1], fields = jen.Id("given").Dot(u.names[in.Field]), append(fields, jen.Id("data").Dot(in.GoName))
	}
	few := jen.Id("few")
	values := []jen.Code{jen.Add(few).Dot("Array"), jen.Add(few).Dot("Target"), jen.Add(few).Dot("Weights")}
	if form := inputs[0].GoType.Name; form != "Array" {
		values[0] = network("As" + form).Call(few)
	}
	g.Id("given").Op(":=").Op("&").Id(u.receiver()).Values(jen.Id("data").Op(":").Id("data"))
	g.Add(agreed(jen.Id("given").Dot(u.methods[u.Bind]).Call()))
	g.List(few, jen.Err()).Op(":=").Add(network("Condense" + inputs[0].Field.GoType.Name)).Call(args...)
	g.If(jen.Err().Op("!=").Nil()).Block(jen.Return(jen.Err()))
	g.List(fields...).Op("=").List(values[:len(inputs)]...)
}
