package term

import (
	"fmt"
	"sync"

	"github.com/proxgen/proxgen/gen/ir"
	"github.com/proxgen/proxgen/spec"
	"github.com/proxgen/proxgen/templates/coneform"
	"github.com/proxgen/proxgen/templates/scope"
)

var groupwisePkg = ir.Runtime("groupwise")

// PerGroup gives the summands of a sum over disjoint groups one by one, without their weights.
type PerGroup struct {
	Count  func() ir.Expr
	Values func(b *ir.Builder, z scope.Array) ir.Expr
	Prox   func(b *ir.Builder, v scope.Array, steps ir.Expr) scope.Array // with a step for each group
}

// groupsField is the field of a term that acts on each of some disjoint groups.
func groupsField(otherwise string) spec.Field {
	return spec.Field{Name: "groups", Type: spec.GroupsField, Doc: "which must not overlap; by default " + otherwise}
}

// optionalGroups are the fields of a term that takes its whole argument as one group, unless it is given others.
func optionalGroups(own ...spec.Field) []spec.Field {
	return append(own, groupsField("all of z is one"))
}

// disjointGroups is the Check of a term with a groupsField.
func disjointGroups(t *spec.Term, c spec.Checker) {
	if g := t.Args["groups"]; g != nil && (g.Groups.Form == spec.GridGroups || g.Groups.Overlap > 0) {
		c.Errorf(g.Pos, "the groups of %s must not overlap; a select operator can give each its own copy", t.Kind.Name)
	}
}

// groupsOf is the Check of a term whose groups have a fixed length, and lie along an axis unless they are given.
func groupsOf(length int, axis func(spec.Shape) int) func(*spec.Term, spec.Checker) {
	return func(t *spec.Term, c spec.Checker) {
		if disjointGroups(t, c); t.Args["groups"] == nil {
			k := axis(t.Shape)
			c.Require(t.Pos, spec.Fit{
				Left: t.Shape[k : k+1], Right: spec.Shape{spec.Fixed(length)}, What: fmt.Sprintf("axis %d of the argument of %s", k, t.Kind.Name),
			})
		}
	}
}

func firstAxis(spec.Shape) int      { return 0 }
func lastAxis(shape spec.Shape) int { return len(shape) - 1 }

// grouping is the disjoint groups of one use of a term. What the solver needs for them is made on first use.
type grouping struct {
	c            *Context
	whole        bool
	layout, work func() ir.Expr
}

// Grouped reports whether the term was given groups.
func (c *Context) Grouped() bool { return c.Term.Args["groups"] != nil }

// grouping returns the groups of a term with optionalGroups.
func (c *Context) grouping() grouping {
	if !c.Grouped() {
		g := c.groupedBy(spec.Groups{Form: spec.AxesGroups, Axes: allAxes(len(c.Shape))}, 0)
		g.whole = true
		return g
	}
	return c.groupedBy(c.Term.Args["groups"].Groups, 0)
}

// tuples returns the groups of a term whose Check is groupsOf.
func (c *Context) tuples(length int, axis func(spec.Shape) int) grouping {
	if !c.Grouped() {
		return c.groupedBy(spec.Groups{Form: spec.AxisGroups, Axis: axis(c.Term.Shape)}, 0)
	}
	return c.groupedBy(c.Term.Args["groups"].Groups, length)
}

func allAxes(n int) (axes []int) {
	for k := range n {
		axes = append(axes, k)
	}
	return axes
}

// groupedBy checks, where the data decides, that the groups are disjoint and have the given length, or any but 0.
func (c *Context) groupedBy(g spec.Groups, length int) grouping {
	layout := sync.OnceValue(func() ir.Expr {
		layout := groupLayout(c, g)
		if g.Form == spec.ListedGroups || length > 0 {
			c.Bind.Try(groupwisePkg.Call("Check", ir.Text(c.Term.Kind.Name), layout, ir.I(length)))
		}
		return layout
	})
	return c.laidOut(layout, longestGroup(c, g))
}

func (c *Context) laidOut(layout func() ir.Expr, longest ir.Expr) grouping {
	return grouping{c: c, layout: layout, work: sync.OnceValue(func() ir.Expr {
		return c.Workspace(groupwisePkg.Pointer("Workspace"), "groupScratch", groupwisePkg.Call("NewWorkspace", longest))
	})}
}

// longestGroup bounds the length of a group.
func longestGroup(c *Context, g spec.Groups) ir.Expr {
	switch g.Form {
	case spec.AxisGroups:
		return c.Shape[g.Axis]
	case spec.WindowGroups:
		return ir.I(g.Size)
	case spec.AxesGroups:
		length := ir.I(1)
		for _, k := range g.Axes {
			length = ir.Mul(length, c.Shape[k])
		}
		return length
	}
	return c.Size()
}

// of returns z in the groups.
func (g grouping) of(z coneform.Affine) coneform.Affine {
	if g.whole && g.c.Term.Weights == nil {
		return z.Whole().Named("members")
	}
	return z.Members(g.layout())
}

func (g grouping) count() ir.Expr {
	if g.whole {
		return ir.I(1)
	}
	return g.c.Derive(g.c.Bind, "groupCount", "", ir.Method(g.layout(), "Count").Returning(ir.Int))
}

// groupwiseKind returns the call that makes a groupwise.Function or Set.
func groupwiseKind(name string, args ...ir.Expr) ir.Expr {
	return groupwisePkg.Call(name, args...).Returning(ir.Object)
}

// sum returns the routines of the weighted sum of a groupwise.Function.
func (g grouping) sum(f ir.Expr) *Routines {
	return &Routines{
		Value: func(b *ir.Builder, z scope.Array) ir.Expr {
			return b.Get("sum", groupwisePkg.Call("Value", z.Stored(b, "z"), f, g.layout(), g.c.WeightsArgument(), g.work()))
		},
		Prox: func(b *ir.Builder, v scope.Array, t ir.Expr) scope.Array {
			return Routine(b, groupwisePkg, "Prox", v, t, f, g.layout(), g.c.WeightsArgument(), g.work())
		},
		PerGroup: g.perGroup(f),
	}
}

// smoothSum is sum with the gradient.
func (g grouping) smoothSum(f ir.Expr) *Routines {
	r := g.sum(f)
	r.Gradient = func(b *ir.Builder, z scope.Array) scope.Array {
		return Routine(b, groupwisePkg, "Gradient", z, f, g.layout(), g.c.WeightsArgument(), g.work())
	}
	return r
}

func (g grouping) perGroup(f ir.Expr) *PerGroup {
	count := sync.OnceValue(g.count)
	return &PerGroup{
		Count: count,
		Values: func(b *ir.Builder, z scope.Array) ir.Expr {
			src := z.Stored(b, "z")
			dst := b.TempOf("summands", ir.Float, count())
			b.Do(groupwisePkg.Call("Values", ir.Out(dst), src, f, g.layout(), g.work()))
			return dst
		},
		Prox: func(b *ir.Builder, v scope.Array, steps ir.Expr) scope.Array {
			steps = scope.NewArray([]ir.Expr{count()}, steps).StoredAs(b, "steps", ir.Float)
			return Routine(b, groupwisePkg, "Prox", v, ir.F(1), f, g.layout(), steps, g.work())
		},
	}
}

// measures returns the Multipliers that are a groupwise.Function of each group of a normal.
func (g grouping) measures(f ir.Expr) func(*ir.Builder, scope.Array) scope.Array {
	each := g.perGroup(f)
	return func(b *ir.Builder, y scope.Array) scope.Array {
		return scope.NewArray([]ir.Expr{each.Count()}, each.Values(b, y))
	}
}

// cones returns the routines that keep each group in a groupwise.Set that has no size.
func (g grouping) cones(kind ir.Expr) *Routines {
	return g.sized(kind, ir.F(1), ir.NilVector(g.c.Elem))
}

// sets is cones for a term with radiusFields. It also returns the radius of each group.
func (g grouping) sets(kind ir.Expr) (r *Routines, radii ir.Expr) {
	c := g.c
	radius, given := c.Number("radius"), c.Term.Args["radii"]
	if given == nil {
		return g.sized(kind, radius, ir.NilVector(c.Elem)), radius
	}
	each := c.Scope.Number(spec.Number{Pos: given.Pos, Data: given.Data}, spec.NonNegative, "radii")
	count := ir.Method(g.layout(), "Count").Returning(ir.Int)
	c.Bind.Require(ir.Equal(ir.LenOf(each), count), "data "+scope.Escape(given.Data.Name)+" has %d radii, but there are %d groups", ir.LenOf(each), count)
	return g.sized(kind, radius, each), ir.Mul(radius, each)
}

func (g grouping) sized(kind, radius, radii ir.Expr) *Routines {
	return &Routines{
		Violation: func(b *ir.Builder, z scope.Array) ir.Expr {
			return b.Get("violation", groupwisePkg.Call("Violation", z.Stored(b, "z"), radius, kind, g.layout(), radii, g.work()))
		},
		Prox: func(b *ir.Builder, v scope.Array, _ ir.Expr) scope.Array {
			return Routine(b, groupwisePkg, "Project", v, radius, kind, g.layout(), radii, g.work())
		},
	}
}

// one reports whether a term with radiusFields is a single set of one radius.
func (g grouping) one() bool { return g.whole && g.c.Term.Args["radii"] == nil }

// symmetry is the Geometry that a function of all elements alike keeps under these groups.
func (g grouping) symmetry() Geometry {
	if g.whole {
		return Symmetric
	}
	return 0
}
