package emit

import (
	"github.com/dave/jennifer/jen"

	"github.com/proxgen/proxgen/gen/ir"
)

// This file prints the methods that replace one input, and the record of what has changed.

func (u *unit) changes() string { return ir.Unexported(u.Name) + "Changes" }

// changesType prints the flags by which prepare and tune pass over what still holds.
func (u *unit) changesType(f *jen.File) {
	if !u.Guarded {
		return
	}
	flags := []jen.Code{jen.Id("all")}
	for _, in := range u.Inputs {
		if in.Flag {
			flags = append(flags, jen.Id(in.GoName))
		}
	}
	for _, p := range u.Params {
		if p.Flag {
			flags = append(flags, jen.Id(p.GoName))
		}
	}
	f.Line()
	comment(f.Group, u.changes()+" says what is new since the solver was last tuned.")
	f.Type().Id(u.changes()).Struct(jen.List(flags...).Bool())
}

// changeAll notes that nothing which was derived still holds.
func (u *unit) changeAll(g *jen.Group) {
	if u.Guarded {
		g.Add(self("changed.all")).Op("=").True()
	}
}

// changeParams notes which params differ from those that the solver was tuned for.
func (u *unit) changeParams(g *jen.Group) {
	for _, p := range u.Params {
		if flag := self("changed." + p.GoName); p.Flag {
			g.Add(flag).Op("=").Add(flag).Op("||").Add(self("params." + p.GoName)).Op("!=").Add(self("Params." + p.GoName))
		}
	}
}

// changeNothing notes that all is up to date.
func (u *unit) changeNothing(g *jen.Group) {
	if u.Guarded {
		g.Add(self("changed")).Op("=").Id(u.changes()).Values()
	}
}

// updates prints a sibling of Update for each input.
func (u *unit) updates(f *jen.File) {
	if u.Network != nil {
		return
	}
	for _, in := range u.Inputs {
		name := "Update" + in.GoName
		if u.target.declares(u.Name + "." + name) {
			continue
		}
		value, field := jen.Id("value"), self("data."+in.GoName)
		doc := "is Update for " + in.GoName + " alone. It redoes only what depends on " + in.GoName + "."
		if in.Load == nil {
			doc = "is Update with the other data as it is."
		}
		u.method(f, name, doc).Params(jen.Add(value).Add(goType(in.GoType))).Error().BlockFunc(func(g *jen.Group) {
			whole := func(g *jen.Group) {
				g.Id("data").Op(":=").Add(self("data"))
				g.Id("data").Dot(in.GoName).Op("=").Add(value)
				g.Return(self("Update").Call(jen.Id("data")))
			}
			if in.Load == nil {
				whole(g)
				return
			}
			g.If(self("broken").Op("!=").Nil()).BlockFunc(whole)
			g.Id("old").Op(":=").Add(field)
			stillHolds := stage("Prepared")
			if in.Prepares {
				stillHolds = stage("Bound")
			}
			g.List(field, self("stage")).Op("=").List(value, jen.Min(self("stage"), stillHolds))
			if in.Flag {
				g.Add(self("changed." + in.GoName)).Op("=").True()
			}
			load := self(u.methods[in.Load]).Call()
			g.Err().Op(":=").Add(load)
			g.If(jen.Err().Op("!=").Nil()).Block(jen.Add(field).Op("=").Id("old"), self("broken").Op("=").Add(load))
			g.Return(jen.Err())
		})
	}
}

// shift prints Shift, for a problem with stages.
func (u *unit) shift(f *jen.File) {
	if len(u.Shift.Body) == 0 || u.target.declares(u.Name+".Shift") {
		return
	}
	u.method(f, "Shift", "has the next Solve start from the last solution moved on by one stage, as suits a receding horizon. "+
		"The results of the last Solve stay as they are.").Params().Block(self("rewind").Call(), self(u.methods[u.Shift]).Call())
}
