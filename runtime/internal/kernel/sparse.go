package kernel

import (
	"slices"

	"github.com/proxgen/proxgen/runtime/internal/unchecked"
	"github.com/proxgen/proxgen/runtime/matrix"
	"github.com/proxgen/proxgen/runtime/num"
)

// SparseDot returns the sum of val[k] x[col[k]].
func SparseDot[A, X num.Float](col []int32, val []A, x []X) float64 {
	val = val[:len(col)]
	var even, odd float64
	k := 1
	for ; k < len(col); k += 2 {
		even += float64(val[k-1]) * float64(x[col[k-1]])
		odd += float64(val[k]) * float64(x[col[k]])
	}
	if k == len(col) {
		even += float64(val[k-1]) * float64(x[col[k-1]])
	}
	return even + odd
}

// SparseAxpy adds alpha val[k] to dst[col[k]].
func SparseAxpy[D, A num.Float](dst []D, alpha float64, col []int32, val []A) {
	val = val[:len(col)]
	for k, j := range col {
		dst[j] = D(float64(dst[j]) + alpha*float64(val[k]))
	}
}

// shortList is the length below which a call of assembly costs more than it saves.
const shortList = 24

// RisingDot is SparseDot for a list that is known to rise strictly.
func RisingDot[A num.Float](index []int32, val []A, x []float64) (sum float64) {
	checkEnds(index, len(x))
	if val = val[:len(index)]; len(index) < shortList || plain() {
		from := unchecked.Of(x)
		for k, j := range index {
			sum += float64(val[k]) * from[uint32(j)]
		}
		return sum
	}
	for k := 0; k < len(index); k += chunk {
		sum += risingDotAsm(variant[A, float64](), &index[k], start(val[k:]), start(x), min(chunk, len(index)-k))
	}
	return sum
}

// RisingAxpy is SparseAxpy for a list that is known to rise strictly.
func RisingAxpy[A num.Float](dst []float64, alpha float64, index []int32, val []A) {
	checkEnds(index, len(dst))
	if val = val[:len(index)]; len(index) < shortList || plain() {
		to := unchecked.Of(dst)
		for k, j := range index {
			to[uint32(j)] += alpha * float64(val[k])
		}
		return
	}
	for k := 0; k < len(index); k += chunk {
		risingAxpyAsm(variant[A, float64](), &index[k], start(val[k:]), start(dst), min(chunk, len(index)-k), alpha)
	}
}

// SparseMul sets rows lo to hi of dst = A x, where x and dst have width columns.
func SparseMul[A num.Float](dst []float64, a *matrix.Sparse[A], x []float64, width, lo, hi int) {
	if width == 1 {
		for i := lo; i < hi; i++ {
			col, val := a.Row(i)
			dst[i] = RisingDot(col, val, x)
		}
		return
	}
	clear(dst[lo*width : hi*width])
	x = x[:a.Cols*width]
	for i := lo; i < hi; i++ {
		col, val := a.Row(i)
		checkEnds(col, a.Cols)
		combine(dst[i*width:][:width], x, width, col, val)
	}
}

// SparseAddMulTrans adds the share of rows lo to hi in A'x to dst, where x and
// dst have width columns.
func SparseAddMulTrans[A num.Float](dst []float64, a *matrix.Sparse[A], x []float64, width, lo, hi int) {
	if width == 1 {
		for i := lo; i < hi; i++ {
			if x[i] != 0 {
				col, val := a.Row(i)
				RisingAxpy(dst, x[i], col, val)
			}
		}
		return
	}
	dst = dst[:a.Cols*width]
	for i := lo; i < hi; i++ {
		col, val := a.Row(i)
		checkEnds(col, a.Cols)
		spread(dst, x[i*width:][:width], col, val)
	}
}

// AddPickedRow adds row[j] times row j of x to dst, for each j of a rising list. The rows of x are as long as dst.
func AddPickedRow[A num.Float](dst []float64, index []int32, row []A, x []float64) {
	checkEnds(index, len(x)/len(dst))
	var picked [64]float64
	for some := range slices.Chunk(index, len(picked)) {
		for k, j := range some {
			picked[k] = float64(row[j])
		}
		combine(dst, x, len(dst), some, picked[:len(some)])
	}
}

// checkEnds checks the bounds of a rising list of columns.
func checkEnds(col []int32, cols int) {
	if len(col) > 0 && (col[0] < 0 || int(col[len(col)-1]) >= cols) {
		panic("kernel: column out of range")
	}
}

// spread adds coefficients[k] x to row index[k] of dst, whose rows are as long as x.
func spread[C num.Float](dst, x []float64, index []int32, coefficients []C) {
	if plain() {
		for k, i := range index {
			Axpy(dst[int(i)*len(x):], float64(coefficients[k]), x)
		}
		return
	}
	for k := 0; k < len(index); k += listChunk {
		spreadAsm(variant[C, float64](), start(dst), start(x), len(x), &index[k], start(coefficients[k:]), min(listChunk, len(index)-k))
	}
}

// AddSparseOuter adds weight val[p] val[q] to entry (index[p], index[q]) of c,
// for every p <= q.
func AddSparseOuter(c Block[float64], weight float64, index []int32, val []float64) {
	val = val[:len(index)]
	row := func(p int) []float64 { return c.Data[int(index[p])*c.Down:][:c.Cols] }
	p := 0
	for ; p+2 <= len(index); p += 2 {
		first, second := row(p), row(p+1)
		u, v := weight*val[p], weight*val[p+1]
		first[index[p]] += u * val[p]
		for q := p + 1; q < len(index); q++ {
			j, x := index[q], val[q]
			first[j] += u * x
			second[j] += v * x
		}
	}
	if p < len(index) {
		row(p)[index[p]] += weight * val[p] * val[p]
	}
}
