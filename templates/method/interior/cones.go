package interior

import (
	"github.com/proxgen/proxgen/gen/ir"
	"github.com/proxgen/proxgen/templates/operator"
	"github.com/proxgen/proxgen/templates/scope"
	"github.com/proxgen/proxgen/templates/term"
)

var conePkg, groupsPkg = ir.Runtime("cone"), ir.Runtime("groups")

// cones is a term of second-order cones. Its rows are sorted by group.
type cones struct {
	*rows
	set, offset, slope ir.Expr
	paired             bool // the head of each cone is a row
}

// addCones adds the cones of a norm, a sum of norms, a ball or a cone, and returns its dual.
func (m *writer) addCones(t *term.Term, form ir.Expr, use term.ConeUse, bound ir.Expr) term.Dual {
	size, weights := scope.Product(t.Shape), t.Context.WeightsArgument()

	n, offset := size, t.Offset
	var layout ir.Expr
	var start ir.Expr = conePkg.Call("Single", n).Returning(ir.Object)
	if t.Groups != nil {
		layout = t.Groups.Layout()
		start = ir.Member{Of: layout, Name: "Start", Type: ir.Object}
	}
	sorted := t.Groups != nil && t.Lifted == nil
	if sorted {
		n = m.Derive(m.Bind, "members", "of all groups together", ir.Method(layout, "Total").Returning(ir.Int))
		form = operator.Form("Product", operator.Form("Selection", ir.Member{Of: layout, Name: "Member", Type: ir.Object}, size), form)
	}
	c := &cones{rows: m.newRows(t, m.Add(operator.Form("Grouped", form, start)), n), offset: offset, paired: use == term.ConeWhole}
	if sorted && ir.LenOf(offset) != nil {
		c.offset = c.field(ir.Derived, "Offset", "sorted by group")
		m.Prepare.Do(groupsPkg.Call("Gather", ir.Out(c.offset), layout, offset))
	}
	c.slope, c.set = c.field(ir.Derived, "Slope", ""), scope.Object(ir.State, conePkg.Pointer("Set"), t.Label()+"Cones", "")
	m.Analyse.Do(conePkg.Call("New", ir.Symbol{Pkg: conePkg, Name: string(use)}, start), c.set)
	m.settings = append(m.settings, func(b *ir.Builder) {
		b.Do(conePkg.Call("Bound", c.set, bound, weights))
		c.turn(b, zero)
	})
	m.parts = append(m.parts, c)
	return func(b *ir.Builder) ir.Expr {
		slopes, _ := c.slopes(b)
		if !sorted {
			return slopes
		}
		dual := b.Temp("dual", size)
		b.Do(groupsPkg.Call("Scatter", ir.Out(dual), layout, slopes))
		return dual
	}
}

func (c *cones) call(name string, args ...ir.Expr) *ir.Call { return ir.Method(c.set, name, args...) }

// both makes a call that has two results.
func (c *cones) both(b *ir.Builder, first, second string, call *ir.Call) (ir.Expr, ir.Expr) {
	x, y := ir.NewLocal(first, ir.Float), ir.NewLocal(second, ir.Float)
	b.Do(call, x, y)
	return x, y
}

func (c *cones) turn(b *ir.Builder, reflectors ir.Expr) {
	b.Do(c.m.Call("Turn", c.block, c.stored(b, "reflectors", reflectors), ir.B(c.paired && !ir.Is(reflectors, 0))))
}

func (c *cones) centred(b *ir.Builder) ir.Expr { return c.stored(b, "centred", ir.Sub(c.z, c.offset)) }

func (c *cones) slopes(b *ir.Builder) (slopes, support ir.Expr) {
	slopes = b.Temp("slopes", c.n)
	return slopes, b.Get("support", c.call("Slopes", ir.Out(slopes)))
}

func (c *cones) degree() ir.Expr { return c.call("Count").Returning(ir.Int) }

func (c *cones) magnitudes(b *ir.Builder) (dual, primal, nearest ir.Expr) {
	dual, nearest = c.both(b, "bounds", "nearest", c.call("Level", ir.Out(c.natural)))
	return dual, c.sum(b, "targets", ir.Mul(c.natural, ir.Square(c.offset))), nearest
}

func (c *cones) modelForStart(b *ir.Builder) {
	c.turn(b, zero)
	c.model(b, c.natural, zero, ir.Neg(ir.Mul(c.natural, c.offset)))
}

func (c *cones) startingGap(b *ir.Builder) ir.Expr {
	return b.Get("startingGap", c.call("Misfit", c.centred(b), c.natural))
}

func (c *cones) centre(b *ir.Builder, mu ir.Expr) {
	b.Do(c.call("Centre", c.centred(b), c.natural, mu))
}

func (c *cones) linearize(b *ir.Builder) (gap, value ir.Expr) {
	reflectors, weights, push := b.Temp("reflectors", c.n), b.Temp("weights", c.n), b.Temp("push", c.n)
	gap, value = c.both(b, "gap", "value", c.call("Linearize",
		ir.Out(reflectors), ir.Out(weights), ir.Out(c.slope), ir.Out(push), c.centred(b), c.stored(b, "regularisation", c.regularisation(mostWeight))))
	c.turn(b, reflectors)
	c.model(b, weights, c.slope, push)
	return gap, value
}

func (c *cones) predict(b *ir.Builder) affineStep {
	inverseStep, secondOrder := c.both(b, "inverseStep", "secondOrder", c.call("Predict", c.dz))
	return affineStep{inverseStep, secondOrder, zero}
}

func (c *cones) correct(b *ir.Builder, target, share ir.Expr) {
	push := b.Temp("push", c.n)
	b.Do(c.call("Correct", ir.Out(push), target, share))
	c.push(b, c.slope, push)
}

func (c *cones) inverseStepLength(b *ir.Builder) ir.Expr {
	return b.Get("inverseStep", c.call("Measure", c.dz))
}

func (c *cones) advance(b *ir.Builder, alpha ir.Expr) { b.Do(c.call("Advance", alpha)) }
