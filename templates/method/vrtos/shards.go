package vrtos

import (
	"slices"

	"github.com/proxgen/proxgen/gen/ir"
	"github.com/proxgen/proxgen/runtime/parallel"
	"github.com/proxgen/proxgen/runtime/support"
	"github.com/proxgen/proxgen/spec"
	"github.com/proxgen/proxgen/templates/estimator"
	"github.com/proxgen/proxgen/templates/operator"
	"github.com/proxgen/proxgen/templates/problem"
	"github.com/proxgen/proxgen/templates/scope"
)

// With lock_free, each thread owns a shard: a range of the columns, and the blocks within it.
// The threads go through the same rows, a round at a time. A row's slope is from z as it was when
// the round began, which is the delay of asynchronous SAGA (Pedregosa, Leblond and Lacoste-Julien,
// 2017). But no two threads write one number, so no update is lost, and no cache line is fought over.

func acceptsShards(p *problem.Problem, m spec.Method) error {
	if !m.LockFree {
		return nil
	}
	parts := partsOf(p)
	whole := slices.IndexFunc(parts, part.isWhole)
	switch a := p.F[estimator.LossOverRows(p.F)].Operator.Matrix(); {
	case !a.Sparse || a.Width != nil:
		return problem.Refuse("lock_free", "its threads share out the columns of sparse data, where x is a vector")
	case m.Batch > 1:
		return problem.Refuse("batch", "lock-free threads choose how many rows they take at a time")
	case whole >= 0:
		return problem.Refuse("lock_free", "%v ties all of x together, so threads cannot share it out", parts[whole].terms[0])
	}
	return nil
}

func (v *writer) newShards() ir.Expr {
	shards := scope.Object(ir.Derived, supportPkg.Pointer("Shards", v.Elem), "shards", "the columns and blocks of each thread")
	v.Analyse.Do(supportPkg.Call("NewShards", ir.Address{Of: v.Matrix.Data}), shards)
	return shards
}

// rounds is what the threads tell each other about the rows of a round.
type rounds struct {
	w               *writer
	count           ir.Expr // of the shards, which is also the number of the border
	length, drawn   ir.Expr
	products        ir.Expr // of each shard's part of each row with z
	pushes, changes ir.Expr
	task            ir.Expr
}

// iterateInShards has Iterate hand over to the threads, if they would gain.
func (v *writer) iterateInShards(refresh func(*ir.Builder)) {
	longest := ir.Member{Of: v.shards, Name: "Longest", Type: ir.Int}
	most := ir.I(support.LongestRound)
	r := rounds{
		w: v, count: ir.Member{Of: v.shards, Name: "Count", Type: ir.Int},
		length:   scope.Field(ir.Derived, ir.Int, "round", "how many rows the threads have in hand", nil),
		drawn:    scope.Field(ir.Derived, ir.Int32, "drawn", "those rows", most),
		products: derived("products", "of each shard's part of those rows with z", ir.I(support.LongestRound*parallel.MaxParts)),
		pushes:   derived("pushes", "the multiple of each that a step takes off z", most),
		changes:  derived("changes", "in their slopes", most),
		task:     scope.Object(ir.Derived, ir.GoType{Pkg: string(supportPkg), Name: "Task", Args: []ir.GoType{{Name: v.Program.Name}}}, "task", ""),
	}
	// Along the top eigenvector, a round acts like one step of gamma times its length.
	curvature := ir.Mul(v.Loss.Lipschitz(), v.frame.ScaledNorm(v.Loss, v.squares, one))
	delay := v.Derive(v.Tune, "delay", "by how many steps a slope may be late", ir.Ratio(one, ir.Mul(v.gamma, curvature), ir.Inf(1)))

	f := v.Func("iterateInShards", "is iterate on several threads.")
	f.Elem = ir.Float
	count, done := f.Param("count", ir.Int), f.Let("done", ir.I(0))
	f.While(ir.Less(done, count), func() {
		f.Set(r.length, ir.Min(ir.Sub(count, done), longest))
		r.round(f, refresh)
		f.Add(done, r.length)
	})
	b := v.Iterate
	b.If(b.Get("shared", ir.Method(v.shards, "Cut", v.Pool, delay).Returning(ir.Bool)), func() {
		b.Invoke(f.Func, v.Count)
		b.Return()
	})
}

func (r rounds) round(b *ir.Builder, refresh func(*ir.Builder)) {
	w := r.w
	r.eachRow(b, func(place ir.Expr) {
		refresh(b)
		i, _ := w.Next(b)
		b.Set(ir.At(r.drawn, place), i)
		w.prefetchLabels(b, i)
	})
	r.share(b, "multiplyShard", "multiplies a shard's part of the round's rows with z.", r.multiply)
	r.eachRow(b, func(place ir.Expr) { r.slope(b, place) })
	if len(w.stepped()) > 0 {
		f := w.Func("stepBorder", "takes the round's steps for the blocks that lie in several shards.")
		r.step(f, r.count, true)
		b.Invoke(f.Func)
	}
	r.share(b, "stepShard", "takes the round's steps within a shard.", func(f *ir.Builder, shard ir.Expr) { r.step(f, shard, false) })
	w.Spend(b, ir.Mul(r.length, w.Share()))
	if w.swept != nil {
		w.sweepAfter(b, r.length, func() {
			sweep := r.share(b, "sweepShard", "is sweep for the blocks of a shard.", func(f *ir.Builder, shard ir.Expr) { w.sweep(f, shard) })
			b.Invoke(sweep, r.count)
		})
	}
}

func (r rounds) eachRow(b *ir.Builder, body func(place ir.Expr)) { b.For("r", ir.I(0), r.length, body) }

// share makes a function of a shard, and has the threads call it for all shards at once.
func (r rounds) share(b *ir.Builder, name, doc string, body func(f *ir.Builder, shard ir.Expr)) *ir.Func {
	f := r.w.Func(name, doc)
	f.Elem = ir.Float
	body(f, f.Param("shard", ir.Int))
	b.Emit(&ir.Invoke{Func: f.Func, Args: []ir.Expr{ir.Address{Of: r.task}, r.w.Pool, r.count}, Shared: true})
	return f.Func
}

// row returns a shard's part of a row of the round.
func (r rounds) row(b *ir.Builder, shard, place ir.Expr) operator.Row {
	w := r.w
	row := operator.Row{Col: ir.NewAlias("rowCol", ir.Int32, nil, w.shards), Val: ir.NewAlias("rowVal", w.Elem, nil, w.shards)}
	first := ir.NewLocal("firstColumn", ir.Int)
	b.Do(ir.Method(w.shards, "Row", shard, place), row.Col, row.Val, first)
	return w.centred(b, row, first)
}

func (r rounds) product(shard, place ir.Expr) ir.Expr {
	return ir.At(r.products, ir.Add(ir.Mul(shard, ir.LenOf(r.drawn)), place))
}

func (r rounds) multiply(b *ir.Builder, shard ir.Expr) {
	b.Do(ir.Method(r.w.shards, "Locate", shard, ir.Slice(r.drawn, ir.I(0), r.length)))
	r.eachRow(b, func(place ir.Expr) {
		b.Set(r.product(shard, place), r.row(b, shard, place).Dot(b, "product", r.w.point()))
	})
}

// slope does what is done once for a row. The intercept is in every row, so it moves at once.
func (r rounds) slope(b *ir.Builder, place ir.Expr) {
	w := r.w
	i, product := b.Let("i", ir.At(r.drawn, place)), b.Let("product", zero)
	b.For("shard", ir.I(0), r.count, func(shard ir.Expr) { b.Add(product, r.product(shard, place)) })
	slope, memory := w.SlopeAt(b, i, product, w.z), w.Entry(w.table.Slopes, i)
	change := b.Let("change", ir.Sub(slope, memory))
	push := b.Let("push", ir.Mul(w.gamma, w.Boost(i), change))
	b.Set(ir.At(r.pushes, place), push)
	if w.Loss.Shifted {
		w.moveIntercept(b, w.z[1].Like(push))
	}
	if w.saga() {
		b.Set(ir.At(r.changes, place), change)
		b.Set(memory, slope)
	}
	if w.saga() && w.Loss.Shifted {
		b.Add(w.table.Mean[1].Parts[0], change)
	}
}

// step updates a shard's blocks for each row in turn. The border has no columns of its own.
func (r rounds) step(b *ir.Builder, shard ir.Expr, border bool) {
	w := r.w
	b.Elem = ir.Float
	r.eachRow(b, func(place ir.Expr) {
		d := &draw{shard: shard, kick: w.X.Zero(), i: b.Let("i", ir.At(r.drawn, place))}
		if border {
			b.If(ir.Not(ir.Method(w.shards, "Crosses", d.i).Returning(ir.Bool)), b.Continue)
		} else {
			d.following = b.Let("following", ir.At(r.drawn, ir.Min(ir.Add(place, ir.I(1)), ir.Sub(r.length, ir.I(1)))))
		}
		d.row, d.push, d.change = r.row(b, shard, place), b.Let("push", ir.At(r.pushes, place)), b.Let("change", ir.At(r.changes, place))
		w.scatter(b, d)
		alongRow := w.elements != nil && !border
		w.updateBlocks(b, d, w.stepped(), func() {
			if alongRow {
				w.elements.step(b, d)
			}
		})
		if !alongRow {
			w.clearKick(b, d.kick[:1], d.row)
		}
		if !alongRow && !border && w.saga() {
			d.row.AddTo(b, w.mean(), d.change)
		}
	})
}
