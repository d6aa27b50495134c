package kernel

import "github.com/proxgen/proxgen/runtime/num"

// Transpose sets dst = A'. The rows of both are contiguous.
func Transpose[D, A num.Float](dst Block[D], a Block[A]) {
	a.check()
	dst.Slice(0, a.Cols, 0, a.Rows).check()
	// A band of rows is few enough streams to prefetch, and fills whole cache lines of dst.
	const band = 32
	for top := 0; top < a.Rows; top += band {
		rows := min(band, a.Rows-top)
		j, done := 0, 0
		if !plain() && rows >= 4 {
			for ; j+4 <= a.Cols; j += 4 {
				transposeAsm(variant[D, A](), start(dst.Data[j*dst.Down+top:]), start(a.Data[top*a.Down+j:]), dst.Down, a.Down, rows)
			}
			done = rows &^ 3
		}
		transposeGo(dst, a, top+done, top+rows, 0, j)
		transposeGo(dst, a, top, top+rows, j, a.Cols)
	}
}

func transposeGo[D, A num.Float](dst Block[D], a Block[A], top, bottom, left, right int) {
	for j := left; j < right && top < bottom; j++ {
		to := dst.Data[j*dst.Down:][top:bottom]
		for i := range to {
			to[i] = D(a.Data[(top+i)*a.Down+j])
		}
	}
}

// Mirror copies the upper triangle of a square block onto its lower one.
func Mirror(c Block[float64]) {
	if c.Rows <= 8 {
		for i := range c.Rows {
			for j := range i {
				c.Data[i*c.Down+j] = c.Data[j*c.Down+i]
			}
		}
		return
	}
	n, half := c.Rows, (c.Rows/2+7)&^7
	Transpose(c.Slice(half, n, 0, half), c.Slice(0, half, half, n))
	Mirror(c.Slice(0, half, 0, half))
	Mirror(c.Slice(half, n, half, n))
}
