package kkt

import "github.com/proxgen/proxgen/runtime/internal/kernel"

// Form is a linear map whose entries can be read. It may have fewer columns than
// the system has unknowns, and then acts on the leading ones.
type Form interface {
	shape() (rows, cols int)
	mul(dst, x []float64)
	addMulTrans(dst []float64, alpha float64, y []float64)
	// row returns rising columns and their values, which hold until the next call.
	row(i int) ([]int32, []float64)
	profile() profile
}

// profile is what the choice of a factorisation needs to know of a Form.
type profile struct {
	entries float64
	pairs   float64 // the sum over the rows of the square of their length
	span    int     // the greatest distance between two entries of a row
}

// mostEntries bounds the forms that are built here.
const mostEntries = 1 << 26

// stencil has the same taps in every row, from the diagonal on and stride apart.
type stencil struct {
	rows, stride int
	taps         []float64
	index        []int32
}

// Identity returns the identity on n elements.
func Identity(n int) Form { return Diff(n, 0, 1) }

// Diff returns the differences of the given order among n elements, between those that lie stride apart.
func Diff(n, order, stride int) Form {
	taps := make([]float64, order+1)
	taps[0] = 1
	for range order {
		for k := order; k > 0; k-- {
			taps[k] = taps[k-1] - taps[k]
		}
		taps[0] = -taps[0]
	}
	return &stencil{rows: max(n-order*stride, 0), stride: stride, taps: taps, index: make([]int32, order+1)}
}

func isIdentity(f Form) bool {
	s, ok := f.(*stencil)
	return ok && len(s.taps) == 1
}

func (s *stencil) shape() (rows, cols int) { return s.rows, s.rows + s.profile().span }

func (s *stencil) profile() profile {
	length := len(s.taps)
	return profile{float64(s.rows * length), float64(s.rows * length * length), (length - 1) * s.stride}
}

func (s *stencil) mul(dst, x []float64) {
	kernel.Scale(dst, s.taps[0], x[:s.rows])
	for k := 1; k < len(s.taps) && s.rows > 0; k++ {
		kernel.Axpy(dst, s.taps[k], x[k*s.stride:][:s.rows])
	}
}

func (s *stencil) addMulTrans(dst []float64, alpha float64, y []float64) {
	for k := 0; k < len(s.taps) && s.rows > 0; k++ {
		kernel.Axpy(dst[k*s.stride:], alpha*s.taps[k], y[:s.rows])
	}
}

func (s *stencil) row(i int) ([]int32, []float64) {
	for k := range s.index {
		s.index[k] = int32(i + k*s.stride)
	}
	return s.index, s.taps
}

// addGram adds factor K'WK to an upper triangle whose entry (i, i+k) is dst[i*step+k].
func (s *stencil) addGram(dst []float64, step int, factor float64, weights []float64) {
	for a, left := range s.taps {
		for b, right := range s.taps[a:] {
			if s.rows > 0 {
				addEvery(dst[a*s.stride*step+b*s.stride:], step, factor*left*right, weights)
			}
		}
	}
}

// addEvery adds alpha v[i] to dst[i*step].
func addEvery(dst []float64, step int, alpha float64, v []float64) {
	if step == 1 {
		kernel.Axpy(dst, alpha, v)
		return
	}
	for i, x := range v {
		dst[i*step] += alpha * x
	}
}

// opaque stands for a map that is too large to write down. No system that has one is factorised.
type opaque struct{ rows, cols int }

func isOpaque(f Form) bool {
	_, ok := f.(opaque)
	return ok
}

func (o opaque) shape() (rows, cols int)                 { return o.rows, o.cols }
func (opaque) profile() profile                          { return profile{} }
func (opaque) row(int) ([]int32, []float64)              { return nil, nil }
func (opaque) mul(_, _ []float64)                        { panic("kkt: the map has no explicit form") }
func (opaque) addMulTrans([]float64, float64, []float64) { panic("kkt: the map has no explicit form") }
