package sdp

import (
	"math"

	"github.com/proxgen/proxgen/runtime/internal/kernel"
)

// square is a matrix with contiguous rows. What pads them is zero.
type square = kernel.Block[float64]

// diagonalAt returns the place of entry (i, i) in a packed matrix.
func diagonalAt(i int) int { return i * (i + 3) / 2 }

// stripRows is how many rows are transposed at a time. What a strip has left of its
// diagonal block goes through the vector kernels.
const stripRows = 8

// unpack fills both triangles of m.
func unpack(m square, v []float64) {
	for top := 0; top < m.Rows; top += stripRows {
		bottom := min(top+stripRows, m.Rows)
		for i := top; i < bottom; i++ {
			row := m.Row(i)
			if top > 0 {
				kernel.Scale(row, 1/math.Sqrt2, v[:top])
			}
			for j := top; j < i; j++ {
				t := v[j] * (1 / math.Sqrt2)
				row[j], m.Data[j*m.Down+i] = t, t
			}
			row[i], v = v[i], v[i+1:]
		}
		if top > 0 {
			kernel.Transpose(m.Slice(0, top, top, bottom), m.Slice(top, bottom, 0, top))
		}
	}
}

// pack sets v to the symmetric part of m.
func (b *Block) pack(v []float64, m square) {
	for top := 0; top < m.Rows; top += stripRows {
		bottom := min(top+stripRows, m.Rows)
		if top > 0 {
			kernel.Transpose(b.strip.Slice(0, bottom-top, 0, top), m.Slice(0, top, top, bottom))
		}
		for i := top; i < bottom; i++ {
			row := m.Row(i)
			if top > 0 {
				kernel.Scale(v, 1/math.Sqrt2, row[:top])
				kernel.Axpy(v, 1/math.Sqrt2, b.strip.Row(i - top)[:top])
			}
			for j := top; j < i; j++ {
				v[j] = (row[j] + m.Data[j*m.Down+i]) * (1 / math.Sqrt2)
			}
			v[i], v = row[i], v[i+1:]
		}
	}
}

// packLower is pack for a matrix that is symmetric already.
func packLower(v []float64, m square) {
	for i := range m.Rows {
		row := m.Row(i)
		kernel.Scale(v, math.Sqrt2, row[:i])
		v[i], v = row[i], v[i+1:]
	}
}
