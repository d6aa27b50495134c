package simd_test

import (
	"fmt"
	"math/rand/v2"
	"slices"

	"github.com/proxgen/proxgen/gen/ir"
)

// draft builds a kernel.
type draft struct{ *ir.Kernel }

func build(name string, length int, body func(d draft)) *ir.Kernel {
	k := &ir.Kernel{Name: name, Len: length}
	body(draft{k})
	return k
}

func (d draft) vectorOf(name string, t ir.Type) ir.Expr {
	v := &ir.Var{Name: name, Type: t, Len: ir.I(d.Len)}
	d.Vectors = append(d.Vectors, v)
	return v.Expr()
}

func (d draft) vector(name string) ir.Expr { return d.vectorOf(name, ir.Float) }

func (d draft) scalar(name string) ir.Expr {
	d.Scalars = append(d.Scalars, &ir.Var{Name: name})
	return d.Scalars[len(d.Scalars)-1].Expr()
}

func (d draft) set(dst, src ir.Expr) { d.Body = append(d.Body, &ir.Assign{Dst: dst, Src: src}) }
func (d draft) prefetch(v ir.Expr)   { d.Body = append(d.Body, &ir.Prefetch{View: v}) }

func (d draft) let(name string, e ir.Expr) ir.Expr {
	local := ir.NewLocal(name, ir.TypeOf(e))
	d.set(local, e)
	return local
}

func (d draft) reduce(name string, kind ir.OpKind, e ir.Expr) {
	result := &ir.Var{Name: name}
	d.Results = append(d.Results, result)
	d.Body = append(d.Body, &ir.Reduce{Dst: result.Expr(), Kind: kind, Src: e})
}

func dot(d draft) { d.reduce("sum", ir.OpAdd, ir.Mul(d.vector("a"), d.vector("x"))) }

func sagaUpdate(d draft) {
	a, x, mean, threshold := d.vector("a"), d.vector("x"), d.vector("mean"), d.scalar("threshold")
	d.prefetch(d.vector("next"))
	v := d.let("v", ir.Sub(x, ir.Mul(d.scalar("step"), ir.Add(ir.Mul(d.scalar("change"), a), mean))))
	d.set(x, ir.Sub(v, ir.Clamp(v, ir.Neg(threshold), threshold)))
	d.set(mean, ir.Add(mean, ir.Mul(d.scalar("share"), a)))
}

func denoiseDual(d draft) {
	p, q, here, step, weight := d.vector("p"), d.vector("q"), d.vector("here"), d.scalar("step"), d.scalar("weight")
	u := d.let("u", ir.Add(p, ir.Mul(step, ir.Sub(d.vector("right"), here))))
	v := d.let("v", ir.Add(q, ir.Mul(step, ir.Sub(d.vector("below"), here))))
	scale := d.let("scale", ir.Div(weight, ir.Max(weight, ir.Sqrt(ir.Add(ir.Square(u), ir.Square(v))))))
	d.set(p, ir.Mul(u, scale))
	d.set(q, ir.Mul(v, scale))
}

func logistic(d draft) {
	z := d.vectorOf("z", ir.Float32)
	e := d.let("e", ir.Exp(ir.Neg(ir.Abs(z))))
	d.reduce("loss", ir.OpAdd, ir.Add(ir.Log1p(e), ir.Max(z, ir.F(0))))
	d.set(d.vector("slope"), ir.Div(ir.Select(ir.Less(z, ir.F(0)), e, ir.F(1)), ir.Add(e, ir.F(1))))
}

// swap reads elements through locals after they were stored over, under names that need mending.
func swap(d draft) {
	x, y := d.vector("g"), d.vector("AX")
	oldX, oldY := d.let("oldX", x), d.let("oldY", y)
	d.set(x, oldY)
	d.set(y, oldX)
	d.reduce("done", ir.OpMax, ir.Sub(oldX, d.scalar("params.Lo")))
	d.reduce("func", ir.OpMin, ir.Add(oldY, d.scalar("g"), d.scalar("NOSPLIT"), d.scalar("λ")))
}

// extremes has results that the zeros of idle lanes would spoil.
func extremes(d draft) {
	size := ir.Add(ir.Abs(d.vectorOf("x", ir.Float32)), ir.F(1))
	d.reduce("least", ir.OpMin, size)
	d.reduce("greatest", ir.OpMax, ir.Neg(size))
	d.reduce("count", ir.OpAdd, ir.F(1))
}

func ramp(d draft) {
	d.set(d.vectorOf("x", ir.Float32), ir.Position{Len: ir.I(d.Len)})
	d.prefetch(d.vectorOf("next", ir.Float32))
}

// crowded keeps more floats, booleans and results alive than there are registers.
func crowded(d draft) {
	x, total := d.vector("x"), ir.Expr(ir.Position{Len: ir.I(d.Len)})
	var terms [][3]ir.Expr
	for range 36 {
		s := d.scalar("s")
		terms = append(terms, [3]ir.Expr{d.let("c", ir.Less(x, s)), d.let("v", ir.Mul(x, s)), ir.Less(s, ir.F(0))})
	}
	for i, t := range terms {
		total = d.let("total", ir.Select(ir.Or(t[0], t[2]), ir.Add(total, t[1]), ir.Sub(total, t[1])))
		if i%2 == 0 {
			d.reduce("r", reductions()[i/2%3], total)
		}
	}
}

// scattered has more vectors than there are registers for their pointers or their
// elements, so that these are read again.
func scattered(d draft) {
	var vectors []ir.Expr
	total := ir.F(1)
	for i := range 40 {
		vectors = append(vectors, d.vectorOf("v", []ir.Type{ir.Float, ir.Float, ir.Float32}[i%3]))
		total = d.let("total", ir.Add(total, vectors[i]))
	}
	for i, v := range vectors {
		if total = d.let("total", ir.Sub(v, total)); i%4 == 0 {
			d.set(v, total)
		}
	}
	d.reduce("r", ir.OpAdd, total)
	d.prefetch(d.vector("next"))
}

// repeats gives multiply-adds one value as two of their operands, and stores what all elements share.
func repeats(d draft) {
	x, y, s := d.vector("x"), d.vector("y"), d.scalar("s")
	d.set(x, ir.Make(ir.OpSub, ir.Mul(x, y), x))
	d.set(y, ir.Make(ir.OpSub, y, ir.Mul(y, y)))
	d.set(d.vector("same"), s)
	d.set(d.vectorOf("narrow", ir.Float32), s)
}

func reductions() []ir.OpKind { return []ir.OpKind{ir.OpAdd, ir.OpMax, ir.OpMin} }

// handWritten returns each of the kernels above for any length, and for some fixed ones.
func handWritten() []*ir.Kernel {
	kernels := []*ir.Kernel{build("empty", 0, func(draft) {}), build("crowded", 0, crowded), build("scattered", 0, scattered)}
	for i, body := range []func(draft){dot, sagaUpdate, denoiseDual, logistic, swap, extremes, ramp, repeats} {
		for _, n := range []int{0, 1, 7, 8, 31, 112, 251} {
			kernels = append(kernels, build(fmt.Sprintf("hand%dLen%d", i, n), n, body))
		}
	}
	return kernels
}

// dice draws expressions that stay within their operators' domains.
type dice struct {
	*rand.Rand
	floats, booleans []ir.Expr
}

func pick[T any](r *dice, list ...T) T { return list[r.IntN(len(list))] }

func (r *dice) float(depth int) ir.Expr {
	if depth == 0 {
		return pick(r, r.floats...)
	}
	next := func() ir.Expr { return r.float(r.IntN(depth)) }
	positive := func() ir.Expr { return ir.Add(ir.Abs(next()), ir.F(0.5)) }
	switch r.IntN(14) {
	case 0, 1, 2:
		return ir.Make(pick(r, ir.OpAdd, ir.OpSub, ir.OpMul, ir.OpMin, ir.OpMax), next(), next())
	case 3, 4, 5:
		return ir.Make(pick(r, ir.OpAdd, ir.OpSub), ir.Mul(next(), next()), next())
	case 6, 7:
		return ir.Sub(next(), ir.Mul(next(), next()))
	case 8:
		return ir.Make(pick(r, ir.OpNeg, ir.OpAbs, ir.OpFloor), next())
	case 9:
		return ir.Div(next(), pick(r, positive(), ir.Sqrt(positive()), ir.Max(next(), ir.Sqrt(positive()))))
	case 10:
		return pick(r, ir.Sqrt(positive()), ir.Log(positive()), ir.Log1p(positive()), ir.Exp(ir.Min(next(), ir.F(2))))
	case 11:
		return ir.Add(next(), ir.F(float64(r.IntN(17)-8)/4))
	}
	return ir.Select(r.boolean(depth-1), next(), next())
}

func (r *dice) boolean(depth int) ir.Expr {
	next := func() ir.Expr { return r.boolean(r.IntN(depth)) }
	switch n := r.IntN(8); {
	case n == 0:
		return pick(r, r.booleans...)
	case n < 3 || depth == 0:
		return ir.Make(pick(r, ir.OpLess, ir.OpLessEq, ir.OpEqual), r.float(depth), r.float(0))
	case n < 6:
		return ir.Make(pick(r, ir.OpAnd, ir.OpOr, ir.OpEqual), next(), next())
	case n < 7:
		return ir.Not(next())
	}
	return ir.Select(next(), next(), next())
}

// random returns a kernel whose size, mostly small, follows from the seed.
func random(seed int) *ir.Kernel {
	r := &dice{Rand: rand.New(rand.NewPCG(uint64(seed), 1)), booleans: []ir.Expr{ir.B(true), ir.B(false)}}
	size := pick(r, 1, 2, 2, 4, 4, 8, 24)
	return build(fmt.Sprint("random", seed), pick(r, 0, 0, 1+r.IntN(100)), func(d draft) {
		r.floats = []ir.Expr{pick(r, ir.F(0), ir.F(1.5), ir.Expr(ir.Position{Len: ir.I(d.Len)}))}
		var vectors []ir.Expr
		for range 1 + r.IntN(size) {
			vectors = append(vectors, d.vectorOf("v", pick(r, ir.Float, ir.Float, ir.Float32)))
		}
		for range r.IntN(size + 1) {
			r.floats = append(r.floats, d.scalar("s"))
		}
		r.floats = append(r.floats, vectors...)
		for range size {
			r.floats = append(r.floats, d.let("f", r.float(r.IntN(3))))
			r.booleans = append(r.booleans, d.let("b", r.boolean(r.IntN(2))))
		}
		if r.IntN(4) == 0 {
			d.prefetch(pick(r, vectors...))
		}
		for _, v := range vectors {
			if r.IntN(3) > 0 {
				d.set(v, r.float(r.IntN(4)))
				r.floats = slices.DeleteFunc(r.floats, func(e ir.Expr) bool { return e == v })
			}
			if r.IntN(2) == 0 {
				d.reduce("r", pick(r, reductions()...), r.float(r.IntN(3)))
			}
		}
	})
}
