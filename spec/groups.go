package spec

import (
	"slices"

	"github.com/proxgen/proxgen/internal/order"
)

// groups reads any of the forms of groups over an argument of the given shape.
func (r *reader) groups(n *node, what string, argument Shape) Groups {
	const forms = "{size: s, overlap: o}, {axis: k} or {grid: [h, w]}"
	if n.kind != mappingNode {
		return Groups{Data: r.data(n, what, "the name of groups data, "+forms, (*symbol).isGroups)}
	}
	before := r.faults
	values := r.fields(n, what, groupsKeys())
	switch size, overlap, axis, grid := values["size"], values["overlap"], values["axis"], values["grid"]; {
	case size != nil && axis == nil && grid == nil:
		return r.windows(size, overlap)
	case axis != nil && size == nil && overlap == nil && grid == nil:
		return r.alongAxes(axis, argument)
	case grid != nil && size == nil && overlap == nil && axis == nil:
		return r.grid(grid, argument)
	case r.faults == before:
		r.Errorf(n.pos, "%s must be one of %s", what, forms)
	}
	return Groups{}
}

func (r *reader) alongAxes(n *node, argument Shape) Groups {
	items := []*node{n}
	if n.kind == listNode {
		items = r.filledList(n, "axis")
	}
	var axes []int
	for _, item := range items {
		switch k, ok := r.integer(item, "axis", NonNegative); {
		case !ok:
		case argument != nil && k >= len(argument):
			r.Errorf(item.pos, "there is no axis %d: the argument has shape %s, and axes count from 0", k, argument)
		case slices.Contains(axes, k):
			r.Errorf(item.pos, "axis %d is listed twice", k)
		default:
			axes = append(axes, k)
		}
	}
	if axes = order.Sorted(axes); len(axes) > 1 {
		return Groups{Form: AxesGroups, Axes: axes}
	}
	return Groups{Form: AxisGroups, Axis: append(axes, 0)[0]}
}

func (r *reader) windows(size, overlap *node) Groups {
	g := Groups{Form: WindowGroups}
	g.Size, _ = r.integer(size, "size", Positive)
	if overlap != nil {
		g.Overlap, _ = r.integer(overlap, "overlap", NonNegative)
		if g.Size > 0 && g.Overlap >= g.Size {
			r.Errorf(overlap.pos, "overlap must be less than the size, %d, but is %d", g.Size, g.Overlap)
		}
	}
	return g
}

func (r *reader) grid(n *node, argument Shape) Groups {
	g := Groups{Form: GridGroups, Grid: r.shape(n, "a grid", 2, 2, r.boundSize)}
	if g.Grid != nil && r.checkExtent(n.pos, "the grid", g.Grid) && argument != nil {
		r.Require(n.pos, Fit{Left: g.Grid, Right: argument, What: "the grid of the groups"})
	}
	return g
}
