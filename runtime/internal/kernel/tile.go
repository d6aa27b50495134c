package kernel

import (
	"unsafe"

	"github.com/proxgen/proxgen/runtime/isa"
	"github.com/proxgen/proxgen/runtime/num"
)

// TileRows and PanelWidth are the largest sides of a tile.
const (
	TileRows   = 8
	PanelWidth = 24
)

// tile is the product of an m x k matrix with a k x n matrix whose rows are
// contiguous, where m and n are at most TileRows and PanelWidth.
type tile struct {
	cStride, down, right, bStride int
	m, n, k                       int
	alpha                         float64
	upcoming                      Upcoming
}

// Upcoming is memory that will be read next. Tiles prefetch it bit by bit, so that
// waiting for memory overlaps with arithmetic.
type Upcoming struct{ next, end uintptr }

// maxUpcoming is the most bytes that can be prefetched without evicting what is in use.
const maxUpcoming = 1 << 18

// NextRows returns count rows of a from top on, or as many as there are. If they
// are too large, it returns nothing.
func NextRows[A num.Float](a Block[A], top, count int) Upcoming {
	size := uintptr(max(0, min(count, a.Rows-top))*a.Down) * unsafe.Sizeof(A(0))
	if size == 0 || size > maxUpcoming || a.Cols == 0 {
		return Upcoming{}
	}
	first := uintptr(unsafe.Pointer(&a.Data[top*a.Down]))
	return Upcoming{first, first + size}
}

// nextStretch is for tiles that go across long rows of a, and have come to column j. Each tile
// prefetches as many lines as there are rows, so each takes the next stretch of another row.
func nextStretch[A num.Float](a Block[A], j int) Upcoming {
	const line = 64
	stretch := a.Rows * line / int(unsafe.Sizeof(A(0)))
	i, from := j%stretch/TileRows, (j/stretch+1)*stretch
	if i >= a.Rows || from >= a.Cols {
		return Upcoming{}
	}
	first := uintptr(unsafe.Pointer(&a.Data[i*a.Down+from]))
	return Upcoming{first, first + uintptr(a.Rows*line)}
}

// addTile adds alpha A B to C. The caller has checked the bounds.
func addTile[A num.Float](t *tile, c []float64, a []A, b []float64) {
	ahead := uintptr(unsafe.Pointer(start(b))) // already in cache
	if t.upcoming.next < t.upcoming.end {
		ahead = t.upcoming.next
		t.upcoming.next += uintptr(t.k) * 64
	}
	switch isa.Active() {
	case isa.AVX512:
		tileAsm(variant[A, float64](), start(c), start(a), start(b), t.cStride, t.down, t.right, t.bStride, t.m, t.n, t.k, t.alpha, ahead)
	case isa.AVX2, isa.NEON:
		const rows, cols = TileRows / 2, PanelWidth / 2
		for i := 0; i < t.m; i += rows {
			for j := 0; j < t.n; j += cols {
				tileAsm(variant[A, float64](), start(c[i*t.cStride+j:]), start(a[i*t.down:]), start(b[j:]),
					t.cStride, t.down, t.right, t.bStride, min(rows, t.m-i), min(cols, t.n-j), t.k, t.alpha, ahead)
			}
		}
	default:
		for i := 0; i < t.m; i += 2 {
			addTwoRows(t, c[i*t.cStride:], a[i*t.down:], b, min(1, t.m-1-i))
		}
	}
}

// addTwoRows computes the first row of a tile, and the second if second is 1.
func addTwoRows[A num.Float](t *tile, c []float64, a []A, b []float64, second int) {
	add := func(j int, upper, lower float64) {
		c[j] += t.alpha * upper
		if second == 1 {
			c[t.cStride+j] += t.alpha * lower
		}
	}
	below, right, stride := a[second*t.down:], t.right, t.bStride
	j := 0
	for ; j+4 <= t.n; j += 4 {
		var u0, u1, u2, u3, l0, l1, l2, l3 float64
		for p, q, end := 0, j, j+t.k*stride; q < end; p, q = p+right, q+stride {
			u, l, v := float64(a[p]), float64(below[p]), b[q:q+4:q+4]
			u0, u1, u2, u3 = u0+u*v[0], u1+u*v[1], u2+u*v[2], u3+u*v[3]
			l0, l1, l2, l3 = l0+l*v[0], l1+l*v[1], l2+l*v[2], l3+l*v[3]
		}
		add(j, u0, l0)
		add(j+1, u1, l1)
		add(j+2, u2, l2)
		add(j+3, u3, l3)
	}
	for ; j < t.n; j++ {
		var upper, lower float64
		for k := range t.k {
			upper += float64(a[k*right]) * b[k*stride+j]
			lower += float64(below[k*right]) * b[k*stride+j]
		}
		add(j, upper, lower)
	}
}

// AddMulThin adds A x to dst, where x and dst are row-major with a few columns.
// It streams through a once, whichever way a is laid out, and packs nothing.
func AddMulThin[A num.Float](dst []float64, a Block[A], x []float64, width int) {
	a.check()
	dst, x = dst[:a.Rows*width], x[:a.Cols*width]
	depth := 2048
	if a.Right != 1 {
		depth = 32
	}
	t := tile{cStride: width, down: a.Down, right: a.Right, bStride: width, alpha: 1}
	for k := 0; k < a.Cols; k += depth {
		t.k = min(depth, a.Cols-k)
		if a.Right != 1 {
			t.upcoming = NextRows(a.T(), k+depth, depth)
		}
		tooLong := a.Right != 1 && t.k*a.Right*int(unsafe.Sizeof(A(0))) > maxUpcoming
		for i := 0; i < a.Rows; i += TileRows {
			if a.Right == 1 && a.Cols <= depth {
				t.upcoming = NextRows(a, i+2*TileRows, TileRows)
			} else if tooLong {
				t.upcoming = nextStretch(a.T().Slice(k, k+t.k, 0, a.Rows), i)
			}
			t.m = min(TileRows, a.Rows-i)
			for j := 0; j < width; j += PanelWidth {
				t.n = min(PanelWidth, width-j)
				addTile(&t, dst[i*width+j:], a.Data[i*a.Down+k*a.Right:], x[k*width+j:])
			}
		}
	}
}
