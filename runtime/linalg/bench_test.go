package linalg

import (
	"fmt"
	"slices"
	"testing"

	"github.com/proxgen/proxgen/runtime/internal/numtest"
	"github.com/proxgen/proxgen/runtime/matrix"
	"github.com/proxgen/proxgen/runtime/num"
	"github.com/proxgen/proxgen/runtime/parallel"
)

func benchDense[T num.Float](rows, cols int) matrix.Dense[T] {
	a, rng := matrix.Dense[T]{Rows: rows, Cols: cols, Stride: cols, Data: make([]T, rows*cols)}, numtest.Rand()
	for i := range a.Data {
		a.Data[i] = T(rng.Float64())
	}
	return a
}

func benchSparse(rows, cols, perRow int) matrix.Sparse[float64] {
	a, rng := matrix.Sparse[float64]{Rows: rows, Cols: cols, RowStart: []int{0}}, numtest.Rand()
	for range rows {
		for k := range perRow {
			a.Col = append(a.Col, int32(k*(cols/perRow)+rng.IntN(cols/perRow)))
		}
		a.RowStart = append(a.RowStart, len(a.Col))
	}
	a.Val = slices.Repeat([]float64{0.5}, len(a.Col))
	return a
}

// onThreads times what prepare returns, on one thread and on two.
func onThreads(b *testing.B, name string, flops int, prepare func(*parallel.Pool) func()) {
	for _, threads := range []int{1, 2} {
		b.Run(fmt.Sprintf("%s/threads=%d", name, threads), func(b *testing.B) {
			run := prepare(numtest.Pool(b, threads))
			for b.Loop() {
				run()
			}
			b.ReportMetric(float64(flops)*float64(b.N)/float64(b.Elapsed()), "GFLOP/s")
		})
	}
}

func benchDenseOp[A num.Float](b *testing.B, rows, cols, width int) {
	for _, form := range []Form{AsIs, Transposed} {
		onThreads(b, fmt.Sprintf("%T/%dx%dx%d/transposed=%v", A(0), rows, cols, width, form), 2*rows*cols*width, func(pool *parallel.Pool) func() {
			op, x, y := NewDenseOp[A](rows, cols, width, pool), benchDense[float64](cols, width).Data, benchDense[float64](rows, width).Data
			op.Bind(benchDense[A](rows, cols))
			if form == Transposed {
				return func() { DenseMulTrans(x, op, y) }
			}
			return func() { DenseMul(y, op, x) }
		})
	}
}

func BenchmarkDenseOp(b *testing.B) {
	for _, s := range [][3]int{{31, 31, 1}, {208, 60, 1}, {8124, 112, 1}, {60000, 784, 1}, {1797, 64, 10}, {10000, 784, 10}} {
		benchDenseOp[float64](b, s[0], s[1], s[2])
	}
	benchDenseOp[float32](b, 8124, 112, 1)
}

func BenchmarkSparseOp(b *testing.B) {
	for _, s := range [][4]int{{32561, 123, 14, 1}, {20000, 47000, 75, 1}, {32561, 123, 14, 10}} {
		rows, cols, perRow, width := s[0], s[1], s[2], s[3]
		for _, form := range []Form{AsIs, Transposed} {
			onThreads(b, fmt.Sprintf("%dx%dx%d/transposed=%v", rows, cols, width, form), 2*rows*perRow*width, func(pool *parallel.Pool) func() {
				op, x, y := NewSparseOp[float64](rows, cols, width, pool), benchDense[float64](cols, width).Data, benchDense[float64](rows, width).Data
				op.Bind(benchSparse(rows, cols, perRow))
				if form == Transposed {
					return func() { SparseMulTrans(x, op, y) }
				}
				return func() { SparseMul(y, op, x) }
			})
		}
	}
}

func BenchmarkGram(b *testing.B) {
	for _, s := range [][2]int{{208, 60}, {16033, 132}, {2000, 500}, {60000, 784}} {
		rows, cols := s[0], s[1]
		onThreads(b, fmt.Sprintf("dense/%dx%d", rows, cols), rows*cols*cols, func(pool *parallel.Pool) func() {
			gram, a, dst := NewGram[float64](rows, cols, cols, pool), benchDense[float64](rows, cols), NewMatrix(cols, cols)
			return func() { gram.Dense(dst, a, GramOptions{}) }
		})
	}
	for _, s := range [][3]int{{32561, 123, 14}, {8124, 112, 21}, {49749, 300, 12}} {
		rows, cols, perRow := s[0], s[1], s[2]
		onThreads(b, fmt.Sprintf("sparse/%dx%d", rows, cols), rows*perRow*perRow, func(pool *parallel.Pool) func() {
			gram, a, dst := NewGram[float64](rows, cols, cols, pool), benchSparse(rows, cols, perRow), NewMatrix(cols, cols)
			return func() { gram.Sparse(dst, a, GramOptions{}) }
		})
	}
}

func BenchmarkMatMul(b *testing.B) {
	for _, n := range []int{64, 1000} {
		onThreads(b, fmt.Sprint(n), 2*n*n*n, func(pool *parallel.Pool) func() {
			mul, a, dst := NewMatMul[float64, float64](pool), benchDense[float64](n, n), NewMatrix(n, n)
			return func() { mul.Mul(dst, a, AsIs, a, AsIs) }
		})
	}
}
