package simd_test

import (
	"bytes"
	"flag"
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"github.com/proxgen/proxgen/gen/ir"
	"github.com/proxgen/proxgen/gen/simd"
)

var randomKernels = flag.Int("kernels", 80, "how many random kernels to test")

// randomCall fills a call with numbers that are often equal, so that comparisons meet ties.
func randomCall(r *rand.Rand, k *ir.Kernel, l simd.Level, n int) *call {
	lo := r.IntN(2) * r.IntN(40)
	if k.Len != 0 {
		lo, n = 0, k.Len
	}
	c := newCall(k, l, lo, n)
	c.AtStart, c.Gap = r.IntN(3) == 0, r.IntN(2)*r.IntN(16)
	for i, values := range append(slices.Clone(c.Vectors), c.Scalars) {
		for j := range values {
			values[j] = r.NormFloat64()
			if r.IntN(4) == 0 {
				values[j] = math.Round(values[j])
			}
			if i < len(c.Single) && c.Single[i] {
				values[j] = float64(float32(values[j]))
			}
		}
	}
	return c
}

func TestKernelsAgreeWithInterpreter(t *testing.T) {
	levels, kernels := runnableLevels(t), handWritten()
	for seed := range *randomKernels {
		kernels = append(kernels, random(seed))
	}
	r := rand.New(rand.NewPCG(1, 2))
	var calls []*call
	for _, k := range kernels {
		for _, l := range levels {
			for n := 0; n <= 70 && (k.Len == 0 || n < 6); n++ {
				calls = append(calls, randomCall(r, k, l, n))
			}
			calls = append(calls, randomCall(r, k, l, 300))
		}
	}
	var checked, loose int
	for i, got := range run(t, kernels, calls) {
		c := calls[i]
		check := func(got []float64, want []estimate, what string) {
			for j, w := range want {
				if checked++; w.slack > 1e-6*(1+math.Abs(w.value)) {
					loose++
				}
				if !w.allows(got[j]) {
					t.Fatalf("%s from %d to %d: %s, item %d = %v, want %v ± %.2g\n%s", c.Symbol, c.Lo, c.Hi,
						what, j, got[j], w.value, w.slack, strings.Join(c.kernel.Body.Lines(), "\n"))
				}
			}
		}
		vectors, results := interpret(c)
		for j, want := range vectors {
			check(got.Vectors[j], want, fmt.Sprint("vector ", j))
		}
		check(got.Results, results, "results")
		if got.Trespassed {
			t.Fatalf("%s from %d to %d wrote outside that range", c.Symbol, c.Lo, c.Hi)
		}
	}
	if loose > checked/100 {
		t.Errorf("%d of %d values were too uncertain to check", loose, checked)
	}
}

func TestPrintIsRepeatable(t *testing.T) {
	for _, a := range simd.Archs() {
		first, err := simd.Print(handWritten(), a)
		if err != nil {
			t.Fatal(err)
		}
		if second, _ := simd.Print(handWritten(), a); !bytes.Equal(first, second) {
			t.Errorf("two printings for %s differ", a)
		}
		if !bytes.HasPrefix(first, []byte(`#include "textflag.h"`)) {
			t.Errorf("the text for %s starts with %.30q", a, first)
		}
	}
}

func TestArgumentNames(t *testing.T) {
	vectors, scalars, results := simd.ArgumentNames(build("swap", 0, swap))
	got, want := strings.Join(slices.Concat(vectors, scalars, results), " "), "gValue aX loValue gValue2 nOSPLIT v done funcValue"
	if got != want {
		t.Errorf("got %s, want %s", got, want)
	}
}

func TestMalformedKernels(t *testing.T) {
	stranger := &ir.Var{Name: "stranger", Len: ir.I(4)}
	for want, body := range map[string]func(d draft){
		"stranger is not one of its vectors": func(d draft) { d.set(d.vector("x"), stranger.Expr()) },
		"x[1:] is not one of its vectors":    func(d draft) { d.prefetch(ir.Slice(d.vector("x"), ir.I(1), ir.I(2))) },
		"unset is neither":                   func(d draft) { d.set(d.vector("x"), ir.NewLocal("unset", ir.Float)) },
		"int(x) has no vector form":          func(d draft) { d.let("n", ir.ToInt(d.vector("x"))) },
		"*ir.Jump has no vector form":        func(d draft) { d.Body = append(d.Body, &ir.Jump{}) },
		"index does not hold floats":         func(d draft) { d.vectorOf("index", ir.Int32) },
		"r is not a sum":                     func(d draft) { d.reduce("r", ir.OpMul, d.vector("x")) },
		"stranger is never reduced":          func(d draft) { d.Results = append(d.Results, stranger) },
	} {
		_, err := simd.Print([]*ir.Kernel{build("bad", 0, body)}, simd.ARM64)
		if err == nil || !strings.Contains(err.Error(), want) || !strings.HasPrefix(err.Error(), "kernel bad: ") {
			t.Errorf("got the error %v, want one with %q", err, want)
		}
	}
}

func BenchmarkPrint25Kernels(b *testing.B) {
	var kernels []*ir.Kernel
	for range 5 {
		for _, body := range []func(draft){dot, sagaUpdate, denoiseDual, logistic, extremes} {
			kernels = append(kernels, build(fmt.Sprint("kernel", len(kernels)), 0, body))
		}
	}
	for _, a := range simd.Archs() {
		b.Run(string(a), func(b *testing.B) {
			for b.Loop() {
				if _, err := simd.Print(kernels, a); err != nil {
					b.Fatal(err)
				}
			}
		})
	}
}
