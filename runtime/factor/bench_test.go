package factor

import (
	"fmt"
	"testing"

	"github.com/proxgen/proxgen/runtime/internal/numtest"
	"github.com/proxgen/proxgen/runtime/linalg"
)

func benchRun(b *testing.B, name string, f func()) {
	b.Run(name, func(b *testing.B) {
		for b.Loop() {
			f()
		}
	})
}

func benchSolve(b *testing.B, n int, solve func([]float64)) {
	x, rhs := make([]float64, n), numtest.Vector[float64](b, numtest.Rand(), n)
	benchRun(b, "solve", func() { copy(x, rhs); solve(x) })
}

func BenchmarkCholesky(b *testing.B) {
	for _, n := range []int{31, 132, 500, 2000} {
		b.Run(fmt.Sprint(n), func(b *testing.B) {
			a, pool := linalg.NewMatrix(n, n), numtest.Pool(b, 1)
			for i := range a.Data {
				a.Data[i] = 1
			}
			c := NewCholesky(n, pool)
			for _, threads := range []int{2, 1} {
				pool.Start(threads)
				benchRun(b, fmt.Sprint("factor/threads=", threads), func() { c.Load(a, n, float64(n)); c.Factor() })
			}
			benchSolve(b, n, c.Solve)
		})
	}
}

func BenchmarkBanded(b *testing.B) {
	const n = 2000
	for _, w := range []int{1, 2, 40} {
		b.Run(fmt.Sprint(w), func(b *testing.B) {
			s, f, values := newSystem(numtest.Rand(), n, band(n, w), 0), NewBanded(n, w), make([]float64, n*(w+1))
			s.each(func(i, j int, v float64) { values[i*w+j] = v })
			benchRun(b, "factor", func() { copy(f.Band(n), values); f.Factor() })
			benchSolve(b, n, f.Solve)
		})
	}
}

func BenchmarkSparse(b *testing.B) {
	rng := numtest.Rand()
	for _, c := range []struct {
		name string
		system
	}{
		{"band2", newSystem(rng, 2000, band(2000, 2), 0)},
		{"band40", newSystem(rng, 2000, band(2000, 40), 0)},
		{"roads", newSystem(rng, 2500, grid(rng, 50, 0.65), 0)},
		{"grid30", newSystem(rng, 900, grid(rng, 30, 1), 0)},
		{"grid64", newSystem(rng, 4096, grid(rng, 64, 1), 0)},
		{"grid256", newSystem(rng, 65536, grid(rng, 256, 1), 0)},
		{"arrow", newSystem(rng, 2000, arrow(2000, 60), 0)},
	} {
		b.Run(c.name, func(b *testing.B) {
			a := analyze(b, c.system)
			benchRun(b, fmt.Sprintf("analyze/%d/%.0f", a.nonzeros, a.flops/float64(a.nonzeros)), func() { analyze(b, c.system) })
			for _, room := range []int{0, 1 << 22} {
				b.Run(fmt.Sprint("room=", room), func(b *testing.B) {
					f := newSparseLDL(a, room, nil)
					benchRun(b, "allocate", func() { newSparseLDL(a, room, nil) })
					benchRun(b, "factor", func() { f.Factor(c.Val, nil, Regularization{}) })
					benchSolve(b, c.Rows, f.Solve)
				})
			}
		})
	}
}
