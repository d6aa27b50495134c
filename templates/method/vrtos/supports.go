package vrtos

import (
	"cmp"

	"github.com/proxgen/proxgen/gen/ir"
	"github.com/proxgen/proxgen/spec"
	"github.com/proxgen/proxgen/templates/scope"
)

// supports says which of count blocks each row touches. A dense row touches all.
type supports struct {
	count   ir.Expr
	table   ir.Expr // the *support.Table, or nil for dense data
	periods ir.Expr // of each block: one over the probability that a step updates it
	owners  ir.Expr // the *support.Owners, if there are shards
}

// newSupports has Analyse list the supports by calling constructor on the data, the width and args.
func (v *writer) newSupports(name string, count ir.Expr, constructor string, args ...ir.Expr) supports {
	s := supports{count: count, periods: one}
	if !v.Matrix.Sparse {
		return s
	}
	s.table = scope.Object(ir.Derived, supportPkg.Pointer("Table"), name+"Supports", "the blocks that each row touches")
	v.Analyse.Do(supportPkg.Call(constructor, append([]ir.Expr{ir.Address{Of: v.Matrix.Data}, v.width()}, args...)...), s.table)
	if !v.idle {
		v.Analyse.Do(ir.Method(s.table, "Adopt"))
	}
	s.periods = derived(name+"Period", "one over the probability that a step updates each block", count)
	if v.Sampling == spec.Importance {
		v.Prepare.Do(ir.Method(s.table, "WeightedPeriods", ir.Out(s.periods), v.chances(), v.Batch))
	} else {
		v.Prepare.Do(ir.Method(s.table, "Periods", ir.Out(s.periods), v.Batch))
	}
	v.periods = append(v.periods, s.periods)
	return s
}

func (v *writer) chances() ir.Expr {
	if b := v.Prepare; v.chance == nil {
		v.chance = b.TempOf("chance", ir.Float, v.Matrix.Rows)
		b.For("i", ir.I(0), v.Matrix.Rows, func(i ir.Expr) { b.Set(ir.At(v.chance, i), ir.Div(one, ir.Mul(v.Batch, v.Boost(i)))) })
	}
	return v.chance
}

// touched is the blocks of one step.
type touched struct {
	list  ir.Expr // nil for all
	count ir.Expr

	// Where workspace for each block, and for each of their members, begins. Shards keep apart by these.
	firstPlace, firstHeld ir.Expr
}

func (s supports) all() touched { return touched{nil, s.count, ir.I(0), ir.I(0)} }

func (s supports) touchedBy(b *ir.Builder, d *draw) touched {
	t := s.all()
	switch {
	case d.shard != nil:
		t.list, t.firstPlace, t.firstHeld = ir.NewAlias("touched", ir.Int32, nil, s.owners), ir.NewLocal("firstPlace", ir.Int), ir.NewLocal("firstHeld", ir.Int)
		list := ir.Method(s.owners, "All", d.shard)
		if s.table != nil {
			list = ir.Method(s.owners, "Touched", d.shard, d.i)
		}
		b.Do(list, t.list, t.firstPlace, t.firstHeld)
	case s.table == nil:
		return t
	case d.rows != nil:
		t.list = ir.NewAlias("touched", ir.Int32, nil, s.table)
		b.Do(ir.Method(s.table, "Union", d.rows), t.list)
	default:
		t.list = s.rowOf(b, "touched", d.i)
	}
	t.count = ir.LenOf(t.list)
	return t
}

// rowOf returns the support of row i.
func (s supports) rowOf(b *ir.Builder, name string, i ir.Expr) ir.Expr {
	list := ir.NewAlias(name, ir.Int32, nil, s.table)
	b.Do(ir.Method(s.table, "Row", i), list)
	return list
}

// prefetch asks for the support of the next row.
func (s supports) prefetch(b *ir.Builder, d *draw) {
	if s.table != nil && d.following != nil {
		b.Prefetch(s.rowOf(b, "nextTouched", d.following))
	}
}

// touch brings the listed records of a vector into the cache.
func touch(b *ir.Builder, vector ir.Expr, recordSize int, list ir.Expr) {
	if _, stored := vector.(ir.View); stored {
		b.Do(supportPkg.Call("Touch", vector, ir.I(recordSize), list))
	}
}

// each runs body for every block, and its place in the workspace.
func (t touched) each(b *ir.Builder, body func(place, block ir.Expr)) {
	if t.list == nil {
		b.For("block", ir.I(0), t.count, func(block ir.Expr) { body(block, block) })
		return
	}
	b.For("place", ir.I(0), t.count, func(place ir.Expr) { body(ir.Add(t.firstPlace, place), b.Let("block", ir.At(t.list, place))) })
}

// blocks is a term whose blocks are the groups of a layout, with their copies side by side.
type blocks struct {
	w *writer
	part
	supports
	layout, total ir.Expr
	start, member ir.Expr // the layout's lists, as fields
	copies        ir.Expr
}

// newBlocks takes a layout that Bind has made.
func (v *writer) newBlocks(p part, name string, layout ir.Expr) blocks {
	size := func(method, doc string) ir.Expr {
		return v.Derive(v.Bind, name+method, doc, ir.Method(layout, method).Returning(ir.Int))
	}
	count := size("Count", "how many blocks there are")
	s := blocks{w: v, part: p, layout: layout, total: size("Total", "the elements of all blocks together")}
	if v.swept == nil {
		s.supports = v.newSupports(name, count, "OfGroups", layout)
	} else {
		s.supports = supports{count: count, periods: v.swept.period}
	}
	if v.shards != nil {
		s.owners = scope.Object(ir.Derived, supportPkg.Pointer("Owners"), name+"Owners", "the shard of each block")
		v.Analyse.Do(ir.Method(v.shards, "Deal", layout, cmp.Or(s.supports.table, ir.Nil())), s.owners)
	}
	s.copies = state(name+"Copies", "each block's copy of its elements", s.total)
	list := func(field string, t ir.Type, n ir.Expr) ir.Expr {
		vector := scope.Field(ir.Borrowed, t, name+field, "", n)
		v.Bind.Emit(&ir.Point{Vector: vector, Src: ir.Member{Of: layout, Name: field, Type: ir.Object}})
		return vector
	}
	s.start, s.member = list("Start", ir.Int, ir.Add(count, ir.I(1))), list("Member", ir.Int32, s.total)
	return s
}

func (s *blocks) families() (ir.Expr, bool) {
	return supportPkg.Call("Families", s.layout).Returning(ir.Int), false
}

func (s *blocks) members() ir.Expr { return s.total }

func (s *blocks) period(block ir.Expr) ir.Expr { return ir.At(s.supports.periods, block) }

// eachSlot runs body for every member of a block: its place among the copies, and its element of x.
func (s *blocks) eachSlot(b *ir.Builder, block ir.Expr, body func(slot ir.Expr, at site)) {
	b.For("slot", ir.At(s.start, block), b.Let("end", ir.At(s.start, ir.Add(block, ir.I(1)))), func(slot ir.Expr) {
		body(slot, site{first: b.Let("j", ir.At(s.member, slot))})
	})
}

func (s *blocks) eachMember(b *ir.Builder, visit func(element, period ir.Expr)) {
	s.all().each(b, func(_, block ir.Expr) {
		s.eachSlot(b, block, func(_ ir.Expr, at site) { visit(at.first, s.period(block)) })
	})
}
