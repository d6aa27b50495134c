package sdp

import (
	"math"

	"github.com/proxgen/proxgen/runtime/internal/kernel"
)

const (
	// Up to unpackedOrder, a product's right factor stays in the first cache as it is.
	unpackedOrder = 56
	// pollRows is how many rows of a large product are worked between two looks at the clock.
	pollRows = 384
	// triangleWidth is that of the strips into which a triangle is cut, to skip its zeros.
	triangleWidth = 2 * kernel.PanelWidth
)

// multiply sets dst = x y, where dst and y have the block's width and stride.
func (b *Block) multiply(dst, x, y square) {
	clear(dst.Data[:dst.Rows*dst.Down])
	if b.order <= unpackedOrder {
		kernel.AddMulThin(dst.Data, x, y.Data, y.Down)
	} else {
		b.addProduct(dst, 1, x, y)
	}
}

func (b *Block) addProduct(dst square, alpha float64, x, y square) {
	for top := 0; top < dst.Rows && (b.order <= pollRows || !b.stop()); top += pollRows {
		bottom := min(top+pollRows, dst.Rows)
		b.product.Add(kernel.Product[float64, float64]{C: dst.Slice(top, bottom, 0, dst.Cols), Alpha: alpha, A: x.Slice(top, bottom, 0, x.Cols), B: y})
	}
}

// timesTranspose sets dst = R R' for an upper triangle R.
func (b *Block) timesTranspose(dst, r square) {
	n := r.Rows
	clear(dst.Data)
	for left := 0; left < n; left += triangleWidth {
		right := min(left+triangleWidth, n)
		b.addProduct(dst.Slice(0, right, left, right), 1, r.Slice(0, right, left, n), r.Slice(left, right, left, n).T())
	}
	kernel.Mirror(dst)
}

// invertRoot sets root to the upper triangle R with R R' the inverse of m, if that is positive definite.
func (b *Block) invertRoot(root, m square) bool {
	// The factorisation leaves U = D L' in place of the matrix, so that U R = sqrt(D).
	u := kernel.View(b.cholesky.Matrix(m.Rows))
	copy(u.Data, m.Data)
	if !b.cholesky.Factor() {
		return false
	}
	clear(root.Data)
	for i := range u.Rows {
		root.Row(i)[i] = math.Sqrt(u.Row(i)[i])
	}
	b.solveUpper(u, root)
	return b.order <= pollRows || !b.stop()
}

// solveUpper overwrites x with inv(U) x. Both are upper triangles, but x may go on to
// the right. Halving the rows leaves nearly all work to matrix products.
func (b *Block) solveUpper(u, x square) {
	const byRows = 2 * kernel.TileRows
	n := u.Rows
	if n <= byRows {
		var multiples [byRows]float64
		for i := n - 1; i >= 0; i-- {
			row, per := x.Row(i), 1/u.Row(i)[i]
			for k, t := range u.Row(i)[i+1:] {
				multiples[k] = -t
			}
			kernel.AddRows(row, x.Slice(i+1, n, 0, x.Cols).Data, x.Down, multiples[:n-i-1])
			kernel.Scale(row, per, row)
		}
		return
	}
	half := (n/2 + 7) &^ 7
	b.solveUpper(u.Slice(half, n, half, n), x.Slice(half, n, half, x.Cols))
	for left, right := half, 0; left < x.Cols; left = right {
		if right = left + triangleWidth; right >= n {
			right = x.Cols
		}
		bottom := min(right, n)
		b.addProduct(x.Slice(0, half, left, right), -1, u.Slice(0, half, half, bottom), x.Slice(half, bottom, left, right))
	}
	b.solveUpper(u.Slice(0, half, 0, half), x.Slice(0, half, 0, x.Cols))
}
