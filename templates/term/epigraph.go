package term

import (
	"strings"
	"sync"

	"github.com/proxgen/proxgen/gen/ir"
	"github.com/proxgen/proxgen/spec"
	"github.com/proxgen/proxgen/templates/coneform"
	"github.com/proxgen/proxgen/templates/operator"
	"github.com/proxgen/proxgen/templates/scope"
)

// Epigraph returns the constraint that the term f is at most t. Its argument is that of f,
// and then t: one number, or one for each summand. The maps give t, but for its offset.
func Epigraph(f *Term, maps operator.Sum) *Term {
	c, bound := f.Context, f.Spec.AtMost
	e := epigraph{centred: *f, size: scope.Product(f.Shape), count: ir.I(1), each: bound.PerSummand() && f.Spec.Kind.Summands != spec.NoSummands}
	e.centred.Offset = ir.F(0)
	switch {
	case !e.each:
	case f.Each != nil:
		e.count = e.size
	case f.Joint.PerGroup != nil:
		e.count = f.Joint.PerGroup.Count()
	default:
		c.Errorf(bound.Pos, "the summands of %s cannot be bounded one by one", f.Spec.Kind.Name)
		e.each = false
	}
	if given := scope.Product(c.Scope.Shape(bound.Shape)); e.each && bound.Shape != nil && given != e.count {
		c.Require(c.Bind, bound.Pos, ir.Equal(given, e.count), "there are %d bounds on "+f.Spec.Kind.Name+", but it has %d summands", given, e.count)
	}
	t := &Term{
		Context: c, Spec: f.Spec, Shape: []ir.Expr{ir.Add(e.size, e.count)}, Bounded: f, BoundMaps: maps,
		Scale: ir.F(1), Weights: ir.F(1), Offset: e.offset(f.Offset),
	}
	both := operator.Joined(c.Scope, f.Maps(), e.size, maps, e.count)
	if t.Block, t.Operator = both[0].Block, both[0].Product; len(both) > 1 {
		t.Added = both[1:]
	}
	t.Function = Function{
		Joint: &Routines{Violation: e.violation}, Floor: ir.F(0), ConeForm: set(e.describe),
		Multipliers: func(b *ir.Builder, y scope.Array) scope.Array {
			_, onBound := e.split(b, y)
			return inDualCone(b, onBound)
		},
	}
	if f.HasProx() {
		t.Joint.Prox = e.projection()
	}
	return t
}

type epigraph struct {
	centred     Term    // without its offset, which has gone to the whole argument
	size, count ir.Expr // of z, and of t
	each        bool
}

func (e *epigraph) offset(own ir.Expr) ir.Expr {
	c, bound, shift := e.centred.Context, e.centred.Spec.AtMost, ir.F(0)
	if bound.Offset != nil {
		shift = c.Scope.Number(*bound.Offset, spec.Real, "a bound")
	}
	if bound.Constant {
		shift = ir.Neg(shift)
	}
	if ir.Is(own, 0) && ir.Is(shift, 0) {
		return own
	}
	both := c.Derived(e.centred.Label()+"Offsets", "of the argument, and of the bound", ir.Add(e.size, e.count))
	c.Tune.Set(ir.Slice(both, ir.I(0), e.size), own)
	c.Tune.Set(ir.Slice(both, e.size, e.count), shift)
	return both
}

func (e *epigraph) split(b *ir.Builder, u scope.Array) (z, t scope.Array) {
	both := u.Stored(b, "both")
	return scope.NewArray(e.centred.Shape, ir.Slice(both, ir.I(0), e.size)), scope.NewArray([]ir.Expr{e.count}, ir.Slice(both, e.size, e.count))
}

// values returns what t bounds.
func (e *epigraph) values(b *ir.Builder, z scope.Array) ir.Expr {
	f := &e.centred
	switch {
	case !e.each:
		return f.Value(b, z)
	case f.Each != nil:
		return f.Whole().Value(z.Parts[0])
	}
	return f.weighted(f.summandWeights(coneform.Value{}), f.Joint.PerGroup.Values(b, z))
}

func (e *epigraph) violation(b *ir.Builder, u scope.Array) ir.Expr {
	z, t := e.split(b, u)
	return b.Max("violation", ir.Max(ir.Sub(e.values(b, z), t.Parts[0]), ir.F(0)))
}

// projection returns the prox; groupwise.Epigraph explains it.
func (e *epigraph) projection() func(*ir.Builder, scope.Array, ir.Expr) scope.Array {
	f := &e.centred
	search := sync.OnceValue(func() ir.Expr {
		search := scope.Object(ir.Derived, groupwisePkg.Pointer("Epigraph"), f.Label()+"Search", "")
		f.Context.Analyse.Do(groupwisePkg.Call("NewEpigraph", e.count), search)
		return search
	})
	return func(b *ir.Builder, v scope.Array, _ ir.Expr) scope.Array {
		z, t := e.split(b, v)
		projected := v.Like(b.Temp("projected", v.Size()))
		point, level := e.split(b, projected)
		multipliers, values := b.TempOf("multipliers", ir.Float, e.count), b.TempOf("values", ir.Float, e.count)
		b.Do(ir.Method(search(), "Start", ir.Out(multipliers)))
		more := b.Let("more", ir.B(true))
		b.While(more, func() {
			switch {
			case !e.each:
				point.Set(b, f.Prox(b, z, b.Let("multiplier", ir.At(multipliers, ir.I(0)))))
			case f.Each != nil:
				point.Set(b, f.Prox(b, z, multipliers))
			default:
				point.Set(b, f.Joint.PerGroup.Prox(b, z, ir.Mul(multipliers, f.summandWeights(coneform.Value{}))))
			}
			b.Set(values, e.values(b, point))
			b.Do(groupwisePkg.Call("Next", search(), ir.Out(multipliers), values, t.Parts[0]), more)
		})
		raised := ir.Add(t.Parts[0], multipliers)
		b.Set(level.Parts[0], ir.Select(ir.Less(values, ir.Inf(1)), ir.Max(raised, values), raised))
		return projected
	}
}

func (e *epigraph) describe(m *coneform.Model, u coneform.Affine) {
	f := &e.centred
	v := f.coneForm()(m, u.Slice(ir.I(0), e.size).Named("bounded"))
	weights := f.summandWeights(v)
	var value coneform.Affine
	if !v.Linear.Absent() {
		if value = v.Linear.Times(weights); !e.each {
			value = value.Total()
		}
	}
	if !v.Squares.Absent() {
		squared := v.Squares.Weigh(ir.Sqrt(weights))
		if !e.each {
			squared = squared.Whole()
		}
		value = value.Plus(halfSquares(m, squared))
	}
	m.AtMost(value, u.Slice(e.size, e.count))
}

// boundString returns the t of an epigraph in plain notation.
func (t *Term) boundString() string {
	bound, words := t.Spec.AtMost, []string{}
	for _, m := range t.BoundMaps {
		words = append(words, m.Product.Of(t.Context.BlockName(m.Block)))
	}
	text := strings.Join(words, " + ")
	switch {
	case bound.Constant && bound.Offset == nil:
		text = "0"
	case bound.Constant:
		text = scope.Describe(*bound.Offset)
	case bound.Offset != nil:
		text += " - " + scope.Describe(*bound.Offset)
	}
	if bound.PerSummand() {
		text += ", summand by summand"
	}
	return text
}
