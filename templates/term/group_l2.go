package term

import (
	"slices"
	"sync"

	"github.com/proxgen/proxgen/gen/ir"
	"github.com/proxgen/proxgen/spec"
	"github.com/proxgen/proxgen/templates/coneform"
	"github.com/proxgen/proxgen/templates/operator"
	"github.com/proxgen/proxgen/templates/scope"
)

var groupsPkg = ir.Runtime("groups")

// GroupL2 is the term group_l2.
var GroupL2 = register(Definition{
	TermKind: spec.TermKind{
		Name: "group_l2", Formula: "the sum of the groups' l2 norms; groups may overlap", Prox: true, Summands: spec.EachGroup,
		Fields: []spec.Field{{Name: "groups", Type: spec.GroupsField, Doc: "which elements belong together", Required: true}},
	},
	Define: func(c *Context) Function { return groupNorms(c, c.Term.Args["groups"].Groups) },
	Origin: Origin{Shape: Norm, DualNorm: greatestGroup},
})

// mostPlanes bounds the groups that are unrolled into one sweep.
const mostPlanes = 4

func groupNorms(c *Context, g spec.Groups) Function {
	layout := sync.OnceValue(func() ir.Expr { return groupLayout(c, g) })
	f := Function{Floor: ir.F(0), Zeros: true, Radius: norm, Geometry: Conic | Unsigned, Groups: &Groups{Layout: layout}, InteriorForm: sumOfNorms}
	f.ConeForm = groupCones(layout)
	switch {
	case g.Form == spec.WindowGroups:
		f.Groups.Length, f.Groups.Stride = ir.I(g.Size), ir.I(g.Size-g.Overlap)
	case g.Form == spec.AxisGroups && g.Axis == len(c.Shape)-1:
		f.Groups.Length, f.Groups.Stride = c.Shape[g.Axis], c.Shape[g.Axis]
	}
	switch {
	case g.Form == spec.ListedGroups:
		f.Groups.Overlap = MayOverlap
		f.Radius = func(_ *ir.Builder, level ir.Expr) ir.Expr {
			return ir.Select(ir.Less(ir.I(0), ir.Method(layout(), "MinCover").Returning(ir.Int)), level, ir.Inf(1))
		}
	case g.Form == spec.GridGroups, g.Form == spec.WindowGroups && g.Overlap > 0:
		f.Groups.Overlap = Overlapping
	}
	f.Groups.Lift = func() (*operator.Linear, Function) { return liftGroups(c, layout()) }

	planes, fixed := ir.Constant(c.Shape[0])
	if g.Form == spec.AxisGroups && g.Axis == 0 && fixed && planes <= mostPlanes && len(c.Shape) > 1 {
		f.Joint = planeNorms(c, int(planes))
	} else {
		f.Joint = layoutNorms(c, layout)
	}
	f.Joint.PerGroup = c.laidOut(layout, longestGroup(c, g)).perGroup(groupwiseKind("Norm", ir.F(2)))
	if prox := f.Joint.Prox; g.Form == spec.ListedGroups {
		refuseOverlap := sync.OnceFunc(func() {
			c.Bind.Require(ir.LessEq(ir.Method(layout(), "MaxCover").Returning(ir.Int), ir.I(1)),
				"data "+scope.Escape(g.Data.Name)+" has groups that overlap, which this method cannot take; pddy can")
		})
		f.Joint.Prox = func(b *ir.Builder, v scope.Array, t ir.Expr) scope.Array {
			refuseOverlap()
			return prox(b, v, t)
		}
	}
	return f
}

func groupCones(layout func() ir.Expr) ConeForm {
	return linear(func(m *coneform.Model, z coneform.Affine) coneform.Affine {
		return norms(m, z.Members(layout()), ir.F(2))
	})
}

// groupLayout returns a field that Bind sets, since the lengths of buffers may depend on it.
func groupLayout(c *Context, g spec.Groups) ir.Expr {
	layout, b := scope.Object(ir.Derived, groupsPkg.Pointer("Layout"), "layout", "the groups"), c.Bind
	cover := 1.0 // the groups that an element lies in
	once := func(constructor string, args ...ir.Expr) {
		b.If(ir.Equal(layout, ir.Nil()), func() {
			b.Try(groupsPkg.Call("Reserve", c.Size(), ir.F(cover)))
			b.Do(groupsPkg.Call(constructor, args...), layout)
		})
	}
	switch g.Form {
	case spec.ListedGroups:
		b.Try(ir.Runtime("input").Call("Groups", ir.Text(g.Data.Name), c.Data(g.Data), c.Size()), layout)
	case spec.WindowGroups:
		cover = float64(g.Size) / float64(g.Size-g.Overlap)
		once("Windows", c.Size(), ir.I(g.Size), ir.I(g.Overlap))
	case spec.AxisGroups:
		once("Axis", scope.Product(c.Shape[:g.Axis]), c.Shape[g.Axis], scope.Product(c.Shape[g.Axis+1:]))
	case spec.AxesGroups:
		once("Axes", operator.AxesArguments(c.Shape, g.Axes)...)
	case spec.GridGroups:
		cover = 5
		once("Grid", c.Scope.Shape(g.Grid)...)
	}
	requireGroupWeights(c, ir.Method(layout, "Count").Returning(ir.Int))
	return layout
}

func requireGroupWeights(c *Context, count ir.Expr) {
	if w := c.Weights(); w != nil && ir.LenOf(w) != count {
		c.Require(c.Bind, c.Term.Weights.Pos, ir.Equal(ir.LenOf(w), count),
			"data "+scope.Escape(c.Term.Weights.Data.Name)+" has %d weights, but there are %d groups", ir.LenOf(w), count)
	}
}

func layoutNorms(c *Context, layout func() ir.Expr) *Routines {
	return &Routines{
		Value: func(b *ir.Builder, z scope.Array) ir.Expr {
			return b.Get("norms", groupsPkg.Call("NormSum", layout(), z.Stored(b, "z"), c.WeightsArgument()))
		},
		Prox: func(b *ir.Builder, v scope.Array, t ir.Expr) scope.Array {
			src := v.Stored(b, "v")
			dst := b.Temp("shrunk", v.Size())
			b.Do(groupsPkg.Call("Shrink", ir.Out(dst), layout(), src, t, c.WeightsArgument()))
			return v.Like(dst)
		},
	}
}

// planeNorms takes each group from the same place in a few planes, so that it fuses with its neighbours.
func planeNorms(c *Context, planes int) *Routines {
	weights := ir.F(1)
	if w := c.Weights(); w != nil {
		requireGroupWeights(c, scope.Product(c.Shape[1:]))
		weights = ir.Slice(w, ir.I(0), scope.Product(c.Shape[1:]))
	}
	length := func(v scope.Array) ir.Expr {
		squares := v.InPlanes(planes).Each(ir.Square).Parts
		return ir.Sqrt(ir.Add(squares[0], squares[1:]...))
	}
	// inside returns v, and the share of it that lies within the ball of radius t.
	inside := func(b *ir.Builder, v scope.Array, t ir.Expr) (scope.Array, ir.Expr) {
		v, t = v.InPlanes(planes).Let(b, "v"), ir.Mul(t, weights)
		return v, b.Let("share", ir.Div(t, ir.Max(length(v), ir.Max(t, ir.F(1e-300)))))
	}
	return &Routines{
		Value: func(b *ir.Builder, z scope.Array) ir.Expr {
			return scope.NewArray(c.Shape[1:], ir.Mul(weights, length(z))).Sum(b, "norms")
		},
		Prox: func(b *ir.Builder, v scope.Array, t ir.Expr) scope.Array {
			v, share := inside(b, v, t)
			return v.Each(func(e ir.Expr) ir.Expr {
				return ir.Select(ir.LessEq(length(v), ir.Mul(t, weights)), ir.F(0), ir.Mul(ir.Sub(ir.F(1), share), e))
			})
		},
		DualProx: func(b *ir.Builder, v scope.Array, t, _ ir.Expr) scope.Array {
			v, share := inside(b, v, t)
			return v.Each(func(e ir.Expr) ir.Expr { return ir.Mul(share, e) })
		},
	}
}

func liftGroups(c *Context, layout ir.Expr) (*operator.Linear, Function) {
	packed := scope.Object(ir.Derived, groupsPkg.Pointer("Layout"), "packed", "the groups, side by side")
	c.Bind.Do(ir.Method(layout, "Packed"), packed)
	total := c.Derive(c.Bind, "members", "of all groups together", ir.Method(layout, "Total").Returning(ir.Int))
	routine := func(name string) func(*ir.Builder, scope.Array, ir.Expr) {
		return func(b *ir.Builder, dst scope.Array, src ir.Expr) {
			b.Do(groupsPkg.Call(name, ir.Out(dst.View()), layout, src))
		}
	}
	gather := operator.Linear{
		Forward: routine("Gather"), Backward: routine("Scatter"),
		Bound: ir.ToFloat(ir.Method(layout, "MaxCover").Returning(ir.Int)),
		Explicit: func() ir.Expr {
			return operator.Form("Selection", ir.Member{Of: layout, Name: "Member", Type: ir.Object}, c.Size())
		},
	}
	runs := func() ir.Expr { return packed }
	g := Function{Joint: layoutNorms(c, runs), Floor: ir.F(0), Zeros: true, Groups: &Groups{Layout: runs}, InteriorForm: sumOfNorms}
	g.ConeForm, g.Joint.PerGroup = groupCones(runs), c.laidOut(runs, c.Size()).perGroup(groupwiseKind("Norm", ir.F(2)))
	return operator.Complete(c.Scope, gather, "gather", c.Shape, []ir.Expr{total}), g
}

// greatestGroup is the dual norm, where each element stands in one group.
func greatestGroup(g []float64, use Use) (float64, bool) {
	switch groups, size := use.Term.Args["groups"].Groups, len(g); {
	case groups.Form == spec.WindowGroups && groups.Overlap == 0:
		return use.greatestBlock(g, (size+groups.Size-1)/groups.Size, func(i int) int { return i / groups.Size })
	case groups.Form == spec.AxisGroups:
		length, inner := use.Shape[groups.Axis], 1
		for _, n := range use.Shape[groups.Axis+1:] {
			inner *= n
		}
		return use.greatestBlock(g, size/length, func(i int) int { return i/(inner*length)*inner + i%inner })
	case groups.Form == spec.ListedGroups:
		lists, home := use.Groups(groups.Data), slices.Repeat([]int{-1}, size)
		for k, members := range lists {
			for _, i := range members {
				if i >= size || home[i] >= 0 {
					return 0, false
				}
				home[i] = k
			}
		}
		if !slices.Contains(home, -1) {
			return use.greatestBlock(g, len(lists), func(i int) int { return home[i] })
		}
	}
	return 0, false
}
