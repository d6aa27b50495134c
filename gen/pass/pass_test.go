package pass

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/proxgen/proxgen/gen/ir"
)

// author writes a random program of the statements that templates use.
type author struct {
	*rand.Rand
	b                *ir.Builder
	n                ir.Expr
	vectors, scalars []ir.Expr // state first
	reverse          *ir.Operator
	helper           *ir.Func
}

func pick(r *rand.Rand, list []ir.Expr) ir.Expr { return list[r.IntN(len(list))] }

func (a *author) formula(depth int, leaf func() ir.Expr) ir.Expr {
	if depth == 0 || a.IntN(3) == 0 {
		return leaf()
	}
	x, y := a.formula(depth-1, leaf), a.formula(depth-1, leaf)
	switch a.IntN(4) {
	case 0:
		return ir.Sub(x, ir.Mul(ir.F(0.5), y))
	case 1:
		return ir.Clamp(ir.Mul(pick(a.Rand, a.scalars), x), ir.F(-1), ir.F(2))
	case 2:
		return ir.Max(x, y)
	}
	return ir.Add(ir.Mul(ir.F(0.25), x), ir.Mul(ir.F(0.5), y))
}

func (a *author) vector() ir.Expr {
	e := a.formula(2, func() ir.Expr { return pick(a.Rand, a.vectors) })
	if ir.LenOf(e) == nil {
		return a.vectors[0]
	}
	return e
}

func (a *author) reversed(src ir.Expr) ir.Expr {
	dst := (&ir.Var{Name: "r", Len: ir.LenOf(src)}).Expr()
	a.b.Emit(&ir.Apply{Operator: a.reverse, Dst: dst, Src: src, Body: ir.Block{&ir.Do{Call: ir.Package("").Call("reverse", ir.Out(dst), src)}}})
	return dst
}

func (a *author) block(count, depth int) {
	vectors, scalars := len(a.vectors), len(a.scalars)
	for range count {
		a.statement(depth)
	}
	a.vectors, a.scalars = a.vectors[:vectors], a.scalars[:scalars]
}

func (a *author) statement(depth int) {
	b, whole := a.b, ir.Mul(ir.I(2), a.n)
	switch a.IntN(13) {
	case 0, 1:
		a.vectors = append(a.vectors, b.Let("t", a.vector()))
	case 2:
		b.Set(pick(a.Rand, a.vectors), a.vector())
	case 3:
		b.Set(a.vectors[a.IntN(3)], a.vectors[len(a.vectors)-1])
	case 4: // plane by plane
		dst, src := pick(a.Rand, a.vectors), a.vector()
		for _, start := range []ir.Expr{ir.I(0), a.n} {
			b.Set(ir.Slice(dst, start, a.n), ir.Slice(src, start, a.n))
		}
	case 5:
		behind := ir.Shift(pick(a.Rand, a.vectors), ir.I(-1), whole, ir.I(1))
		a.vectors = append(a.vectors, b.Let("stencil", ir.Select(ir.Less(ir.F(0), ir.Position{Len: whole}), behind, a.vector())))
	case 6:
		a.vectors = append(a.vectors, a.reversed(pick(a.Rand, a.vectors)))
	case 7:
		a.scalars = append(a.scalars, b.Sum("sum", ir.Mul(ir.F(0.1), a.vector())))
	case 8:
		value := a.formula(1, func() ir.Expr {
			return pick(a.Rand, append(a.scalars[:len(a.scalars):len(a.scalars)], ir.At(a.vector(), ir.I(1))))
		})
		if a.IntN(2) == 0 {
			a.scalars = append(a.scalars, b.Let("c", value))
		} else {
			b.Set(pick(a.Rand, a.scalars), value)
		}
	case 9:
		b.Set(ir.At(pick(a.Rand, a.vectors), ir.I(1)), pick(a.Rand, a.scalars))
	case 10: // what reuse looks for
		y := a.vectors[a.IntN(3)]
		d := b.Let("d", ir.Add(a.reversed(y), ir.Max(a.vector(), ir.F(0.3))))
		a.vectors = append(a.vectors, a.reversed(d))
		b.Set(y, ir.Add(y, ir.Mul(pick(a.Rand, []ir.Expr{ir.F(1), ir.F(0.5), a.scalars[0]}), ir.Sub(d, y))))
	case 11:
		if a.helper != nil {
			b.Invoke(a.helper)
		}
	case 12:
		if depth > 0 && a.IntN(2) == 0 {
			b.If(ir.Less(pick(a.Rand, a.scalars), ir.F(0.377)), func() { a.block(3, depth-1) })
		} else if depth > 0 {
			b.For("j", ir.I(0), ir.I(2), func(ir.Expr) { a.block(3, depth-1) })
		}
	}
}

func randomProgram(seed uint64) *ir.Program {
	n := (&ir.Var{Name: "n", Class: ir.Derived, Type: ir.Int}).Expr()
	state := func(name string) *ir.Var { return &ir.Var{Name: name, Class: ir.State, Len: ir.Mul(ir.I(2), n)} }
	p := &ir.Program{Name: "Test", X: state("x"), Best: state("best"), Duals: []*ir.Var{state("y")}}
	for _, f := range []**ir.Func{&p.Bind, &p.Build, &p.Analyse, &p.Prepare, &p.Tune, &p.Restart, &p.Iterate, &p.Extract, &p.Check, &p.Conclude, &p.Shift} {
		*f = &ir.Func{Cold: seed%5 == 0}
	}
	a := &author{Rand: rand.New(rand.NewPCG(seed, 0)), n: n, reverse: &ir.Operator{Name: "R"}}
	a.scalars = []ir.Expr{(&ir.Var{Name: "s", Class: ir.State}).Expr()}
	ir.NewBuilder(p.Bind, ir.Float).Set(n, ir.I(3))
	a.b = ir.NewBuilder(p.Restart, ir.Float)
	a.b.Set(a.scalars[0], ir.F(0.7))
	for _, v := range p.Public() {
		a.vectors = append(a.vectors, v.Expr())
		a.b.Set(v.Expr(), ir.Add(ir.F(a.Float64()), ir.Mul(ir.F(a.Float64()-0.5), ir.Position{Len: v.Len})))
	}
	helper := &ir.Func{Name: "helper"}
	a.b = ir.NewBuilder(helper, ir.Float)
	a.block(3, 0)
	a.helper, a.b = helper, ir.NewBuilder(p.Iterate, ir.Float)
	a.b.For("k", ir.I(0), ir.I(2), func(ir.Expr) { a.block(2+a.IntN(9), 2) })
	a.b = ir.NewBuilder(p.Check, ir.Float)
	a.block(3, 1)
	return p
}

func outcome(p *ir.Program) (values []float64) {
	m := newMachine()
	for _, f := range []*ir.Func{p.Bind, p.Restart, p.Iterate, p.Iterate, p.Check, p.Iterate} {
		m.run(f.Body)
	}
	for _, v := range p.Public() {
		values = append(values, m.vectors[v][margin:len(m.vectors[v])-margin]...)
	}
	return values
}

func TestPassesKeepWhatRandomProgramsCompute(t *testing.T) {
	for seed := range uint64(4000) {
		p := randomProgram(seed)
		before, want := p.String(), outcome(p)
		if slices.ContainsFunc(want, func(v float64) bool { return !(math.Abs(v) <= 1e3) }) {
			continue // it blows up, and so would a difference in rounding
		}
		err := Run(p, func(pass string) {
			got := outcome(p)
			if !slices.EqualFunc(got, want, func(a, b float64) bool { return math.Abs(a-b) <= 1e-9*(1+math.Abs(b)) }) {
				t.Fatalf("seed %d: %s turned\n%s\ninto\n%v\nwhich gives %v, not %v", seed, pass, before, p, got, want)
			}
			before = p.String()
		})
		if err != nil {
			t.Fatal(err)
		}
	}
}
