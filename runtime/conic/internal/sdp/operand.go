package sdp

import (
	"math"

	"github.com/proxgen/proxgen/runtime/internal/kernel"
	"github.com/proxgen/proxgen/runtime/matrix"
)

// operand is a symmetric matrix, ready for products. A change of the slack has the
// pattern of the data, so it is often sparse while all else is dense.
type operand struct {
	square   square
	sparse   matrix.Sparse[float64]
	isSparse bool
	found    []place
}

// sparseShare is the share of nonzeros below which a sparse product is the faster.
const sparseShare = 1.0 / 8

func (o *operand) reserve(n int) {
	most := int(sparseShare * float64(n) * float64(n) / 2)
	o.found = make([]place, 0, most)
	o.sparse = matrix.Sparse[float64]{Rows: n, Cols: n, RowStart: make([]int, n+2), Col: make([]int32, 2*most), Val: make([]float64, 2*most)}
}

func (o *operand) set(v []float64) {
	if o.isSparse = o.findNonzeros(v); !o.isSparse {
		unpack(o.square, v)
		return
	}
	// Row i is counted two places on, and filled by moving the start of the next.
	start := o.sparse.RowStart
	clear(start)
	for _, p := range o.found {
		if start[p.i+2]++; p.i != p.j {
			start[p.j+2]++
		}
	}
	for i := range o.sparse.Rows {
		start[i+2] += start[i+1]
	}
	put := func(i, j int32, value float64) {
		o.sparse.Col[start[i+1]], o.sparse.Val[start[i+1]] = j, value
		start[i+1]++
	}
	for _, p := range o.found {
		if p.i == p.j {
			put(p.i, p.i, v[p.row])
		} else {
			put(p.i, p.j, v[p.row]*(1/math.Sqrt2))
			put(p.j, p.i, v[p.row]*(1/math.Sqrt2))
		}
	}
}

// findNonzeros lists them, unless they are too many.
func (o *operand) findNonzeros(v []float64) bool {
	found := o.found[:0]
	for i, at := 0, 0; at < len(v); i, at = i+1, at+i+1 {
		for j, t := range v[at:][:i+1] {
			if math.Float64bits(t)<<1 == 0 {
				continue
			}
			if len(found) == cap(found) {
				return false
			}
			found = append(found, place{int32(i), int32(j), int32(at + j)})
		}
	}
	o.found = found
	return cap(found) > 0
}

func (o *operand) mulVec(dst, x []float64) {
	if o.isSparse {
		kernel.SparseMul(dst, &o.sparse, x, 1, 0, o.sparse.Rows)
	} else {
		kernel.MulVec(dst, o.square, x)
	}
}

// timesLeft sets dst to the left operand times y.
func (b *Block) timesLeft(dst, y square) {
	if b.left.isSparse {
		kernel.SparseMul(dst.Data, &b.left.sparse, y.Data, y.Down, 0, b.order)
	} else {
		b.multiply(dst, b.left.square, y)
	}
}
