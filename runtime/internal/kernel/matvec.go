package kernel

import (
	"math"

	"github.com/proxgen/proxgen/runtime/num"
)

const (
	// columnChunk is the length of vector that stays in cache while rows pass by.
	columnChunk = 1 << 14
	// listChunk is the most listed rows that one call of assembly covers.
	listChunk = 1 << 10
)

// MulVec sets dst = A x. The rows of a are contiguous.
func MulVec[A num.Float](dst []float64, a Block[A], x []float64) {
	clear(dst[:a.Rows])
	AddMulVec(dst, 1, a, x)
}

// AddMulVec adds alpha A x to dst. The rows of a are contiguous.
func AddMulVec[A num.Float](dst []float64, alpha float64, a Block[A], x []float64) {
	a.check()
	dst, x = dst[:a.Rows], x[:a.Cols]
	if a.Cols == 0 {
		return
	}
	fours := 0
	if !plain() {
		fours = a.Rows &^ 3
	}
	for j := 0; j < a.Cols && fours > 0; j += columnChunk {
		cols, step := min(columnChunk, a.Cols-j), fours
		if fours*cols > chunk {
			step = chunk / cols &^ 3
		}
		for i := 0; i < fours; i += step {
			mulVecAsm(variant[A, float64](), start(dst[i:]), start(a.Data[i*a.Down+j:]), start(x[j:]), a.Down, min(step, fours-i), cols, alpha)
		}
	}
	for i := fours; i < a.Rows; i++ {
		dst[i] += alpha * Dot(a.Row(i), x)
	}
}

// AddMulVecTrans adds alpha A'x to dst, and reads no row where x is zero. The
// rows of a are contiguous.
func AddMulVecTrans[A num.Float](dst []float64, alpha float64, a Block[A], x []float64) {
	a.check()
	dst, x = dst[:a.Cols], x[:a.Rows]
	if a.Cols == 0 {
		return
	}
	var index [32]int32
	var coefficients [32]float64
	// Long rows are separate streams, and the processor follows only a few.
	group := len(index)
	if a.Cols > 128 {
		group = 8
	}
	for j := 0; j < a.Cols; j += columnChunk {
		part := dst[j:min(j+columnChunk, a.Cols)]
		for i := 0; i < len(x); {
			count := 0
			for ; i < len(x) && count < group; i++ {
				index[count&31], coefficients[count&31] = int32(i), alpha*x[i]
				bits := math.Float64bits(x[i]) << 1
				count += int((bits | -bits) >> 63) // 1 unless zero, without a branch
			}
			combine(part, a.Data[j:], a.Down, index[:count], coefficients[:count])
		}
	}
}

// combine adds coefficients[k] times row index[k] of a to dst, for every k. The
// caller has checked the bounds. A and C are not both float32.
func combine[A, C num.Float](dst []float64, a []A, stride int, index []int32, coefficients []C) {
	if plain() {
		combineGo(dst, a, stride, index, coefficients)
		return
	}
	for k := 0; k < len(index); k += listChunk {
		combineAsm(variant[A, C](), start(dst), start(a), stride, len(dst), &index[k], start(coefficients[k:]), min(listChunk, len(index)-k))
	}
}

func combineGo[A, C num.Float](dst []float64, a []A, stride int, index []int32, coefficients []C) {
	row := func(k int) ([]A, float64) { return a[int(index[k])*stride:][:len(dst)], float64(coefficients[k]) }
	k := 0
	for ; k+4 <= len(index); k += 4 {
		r0, c0 := row(k)
		r1, c1 := row(k + 1)
		r2, c2 := row(k + 2)
		r3, c3 := row(k + 3)
		for j := range dst {
			dst[j] += c0*float64(r0[j]) + c1*float64(r1[j]) + c2*float64(r2[j]) + c3*float64(r3[j])
		}
	}
	for ; k < len(index); k++ {
		r, c := row(k)
		Axpy(dst, c, r)
	}
}

// consecutive lists the rows for AddRows. It is never written.
var consecutive = func() (index [64]int32) {
	for i := range index {
		index[i] = int32(i)
	}
	return index
}()

// AddRows adds coefficients[k] times a[k*stride:] to dst, for up to 64 rows. It
// is AddMulVecTrans for small blocks, where looking for zeros would not pay.
func AddRows(dst, a []float64, stride int, coefficients []float64) {
	if len(dst) > 0 && len(coefficients) > 0 {
		_ = a[(len(coefficients)-1)*stride+len(dst)-1]
		combine(dst, a, stride, consecutive[:len(coefficients)], coefficients)
	}
}
