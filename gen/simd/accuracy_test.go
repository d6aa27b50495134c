package simd_test

import (
	"fmt"
	"math"
	"math/rand/v2"
	"testing"

	"github.com/proxgen/proxgen/gen/ir"
	"github.com/proxgen/proxgen/gen/simd"
)

// arguments returns special values, and random ones of every magnitude.
func arguments() []float64 {
	var xs []float64
	for _, x := range []float64{
		0, 5e-324, 0x1p-1022, 0x1p-53, 0x1p-52, 0.25, 0.3 * 0.3, 0.5, 0.75, 1, 1.5, 2, 0x1p53,
		708.4, 709.782712893384, 710, 745.13, 745.14, 746, math.MaxFloat64, math.Inf(1), math.NaN(),
	} {
		for _, near := range []float64{math.Nextafter(x, 0), x, math.Nextafter(x, math.Inf(1))} {
			xs = append(xs, near, -near)
		}
	}
	r := rand.New(rand.NewPCG(3, 4))
	for range 5000 {
		small := math.Ldexp(r.NormFloat64(), -r.IntN(60))
		xs = append(xs, math.Float64frombits(r.Uint64()), math.Float64frombits(r.Uint64()>>(12+r.IntN(52))),
			1500*r.Float64()-750, 2*r.NormFloat64(), small, 1+small)
	}
	return xs
}

// ulps returns the distance from want to got, in units of want's last place.
func ulps(got, want float64) float64 {
	if got == want || math.IsNaN(got) && math.IsNaN(want) {
		return 0
	}
	size := math.Abs(want)
	if distance := math.Abs(got-want) / max(size-math.Nextafter(size, 0), 5e-324); !math.IsNaN(distance) {
		return distance
	}
	return math.Inf(1)
}

// exp is math.Exp, whose amd64 version overflows from 709.44 on.
func exp(x float64) float64 {
	if x > 709 {
		return math.Exp(x-1) * math.E
	}
	return math.Exp(x)
}

// log is math.Log, whose amd64 version does not allow for subnormal numbers.
func log(x float64) float64 {
	if x < 0x1p-1022 {
		return math.Log(x*0x1p54) - 54*math.Ln2
	}
	return math.Log(x)
}

func TestAccuracy(t *testing.T) {
	type function struct {
		name string
		expr func(x ir.Expr) ir.Expr
		want func(x float64) float64
	}
	shrink := func(name string, a, bound float64) function {
		return function{
			name,
			func(x ir.Expr) ir.Expr { return ir.Abs(ir.Div(ir.F(a), ir.Max(ir.F(bound), ir.Sqrt(x)))) },
			func(x float64) float64 { return math.Abs(a / max(bound, math.Sqrt(x))) },
		}
	}
	functions := []function{
		{"exp", ir.Exp, exp}, {"log", ir.Log, log}, {"log1p", ir.Log1p, math.Log1p},
		{"overRoot", func(x ir.Expr) ir.Expr { return ir.Div(ir.F(3), ir.Sqrt(x)) }, func(x float64) float64 { return 3 / math.Sqrt(x) }},
		shrink("shrink", 0.3, 0.3), shrink("shrinkTiny", 1, 1e-300), shrink("shrinkNegative", 1, -2),
	}
	levels, xs := runnableLevels(t), arguments()
	var kernels []*ir.Kernel
	var calls []*call
	for _, f := range functions {
		k := build(f.name, 0, func(d draft) { x := d.vector("x"); d.set(x, f.expr(x)) })
		kernels = append(kernels, k)
		for _, l := range levels {
			c := newCall(k, l, 0, len(xs))
			c.Vectors[0], calls = xs, append(calls, c)
		}
	}
	for i, c := range run(t, kernels, calls) {
		worst := 0.0
		for j, x := range xs {
			got, want := c.Vectors[0][j], functions[i/len(levels)].want(x)
			if worst = max(worst, ulps(got, want)); worst > 3 {
				t.Errorf("%s(%v) = %v, want %v", c.Symbol, x, got, want)
				break
			}
		}
		t.Logf("%s is within %.2g ulp", c.Symbol, worst)
	}
}

// Proximal maps must give exact zeros, and a NaN must not pass for a small residual.
func TestExactResults(t *testing.T) {
	nan, inf := math.NaN(), math.Inf(1)
	const n = 45
	cases := []struct {
		name string
		body func(d draft, x ir.Expr)
		odd  float64 // one element; the others lie between 0 and 1
		want float64
	}{
		{"softThreshold", func(d draft, x ir.Expr) {
			v := d.let("v", ir.Mul(ir.F(0.1), x))
			d.reduce("r", ir.OpAdd, ir.Abs(ir.Sub(v, ir.Clamp(v, ir.F(-1), ir.F(1)))))
		}, 0, 0},
		{"groupThreshold", func(d draft, x ir.Expr) {
			d.reduce("r", ir.OpAdd, ir.Abs(ir.Sub(ir.F(1), ir.Div(ir.F(49), ir.Max(ir.Sqrt(x), ir.F(49))))))
		}, 0, 0},
		{"zeroBound", func(d draft, x ir.Expr) {
			d.reduce("r", ir.OpAdd, ir.Div(ir.F(1), ir.Max(ir.Sqrt(x), ir.F(0))))
		}, 0, inf},
		{"clampedNaN", func(d draft, x ir.Expr) { d.reduce("r", ir.OpAdd, ir.Clamp(x, ir.F(0), ir.F(1))) }, nan, nan},
		{"greatestNaN", func(d draft, x ir.Expr) { d.reduce("r", ir.OpMax, x) }, nan, inf},
		{"leastNaN", func(d draft, x ir.Expr) { d.reduce("r", ir.OpMin, x) }, nan, -inf},
	}
	levels := runnableLevels(t)
	var kernels []*ir.Kernel
	var calls []*call
	for _, tc := range cases {
		k := build(tc.name, 0, func(d draft) { tc.body(d, d.vector("x")) })
		kernels = append(kernels, k)
		for _, l := range levels {
			for place := range n {
				c := newCall(k, l, 0, n)
				for i := range n {
					c.Vectors[0][i] = 1 / float64(i+2)
				}
				c.Vectors[0][place], calls = tc.odd, append(calls, c)
			}
		}
	}
	for i, c := range run(t, kernels, calls) {
		if tc := cases[i/n/len(levels)]; ulps(c.Results[0], tc.want) != 0 {
			t.Fatalf("%s with %v at %d = %v, want %v", c.Symbol, tc.odd, i%n, c.Results[0], tc.want)
		}
	}
}

// Every exact operator must treat every pair of special values as Go does.
func TestSpecialValues(t *testing.T) {
	special := []float64{0, 5e-324, 1, -2.5, math.MaxFloat64, math.Inf(1), math.Inf(-1), math.NaN(), -1}
	var left, right []float64
	for _, a := range special {
		for _, b := range special {
			left, right = append(left, a), append(right, b)
		}
	}
	unary := []ir.OpKind{ir.OpNeg, ir.OpAbs, ir.OpSqrt, ir.OpFloor}
	kinds := append(unary, ir.OpAdd, ir.OpSub, ir.OpMul, ir.OpDiv, ir.OpMin, ir.OpMax, ir.OpLess, ir.OpLessEq, ir.OpEqual)
	levels := runnableLevels(t)
	var kernels []*ir.Kernel
	var calls []*call
	for i, kind := range kinds {
		k := build(fmt.Sprint("operator", i), 0, func(d draft) {
			args := []ir.Expr{d.vector("a"), d.vector("b")}
			if i < len(unary) {
				args = args[:1]
			}
			value := ir.Make(kind, args...)
			if ir.TypeOf(value) == ir.Bool {
				value = ir.Select(value, ir.F(1), ir.F(0))
			}
			d.set(args[0], value)
		})
		kernels = append(kernels, k)
		for _, l := range levels {
			c := newCall(k, l, 0, len(left))
			c.Vectors, calls = [][]float64{left, right}, append(calls, c)
		}
	}
	for i, c := range run(t, kernels, calls) {
		kind, level := kinds[i/len(levels)], levels[i%len(levels)]
		for j, got := range c.Vectors[0] {
			want := apply(kind, left[j], right[j], 0)
			if (kind == ir.OpMin || kind == ir.OpMax) && level != simd.NEON && math.IsNaN(left[j]) {
				want = right[j] // amd64 gives the right operand if either is NaN
			}
			if ulps(got, want) != 0 {
				t.Errorf("%s: %s with %v and %v = %v, want %v", level, kernels[i/len(levels)].Body.Lines()[0], left[j], right[j], got, want)
			}
		}
	}
}
