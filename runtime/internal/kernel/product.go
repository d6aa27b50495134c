package kernel

import (
	"math"

	"github.com/proxgen/proxgen/runtime/num"
	"github.com/proxgen/proxgen/runtime/parallel"
)

// productRows is how many rows of A stay in the second cache while B passes by.
const productRows = 384

// Product describes C += Alpha A diag(Scale) B. The rows of C are contiguous;
// A and B may be transposed views.
type Product[A, B num.Float] struct {
	C     Block[float64]
	Alpha float64
	A     Block[A]
	Scale []float64 // nil for ones; only with contiguous rows of B
	B     Block[B]
	// Upper asks only for entries on and above the diagonal of C. Those just
	// below it change too.
	Upper bool
}

// Multiplier computes products, on several threads if they are large.
type Multiplier[A, B num.Float] struct {
	pool    *parallel.Pool
	panels  [][]float64 // one for each part
	product Product[A, B]
}

// NewMultiplier prepares for products of up to depth terms to an entry, and
// work multiplications in all.
func NewMultiplier[A, B num.Float](depth, work int, pool *parallel.Pool) Multiplier[A, B] {
	return Multiplier[A, B]{pool: pool, panels: Buffers(parallel.Capacity(work/ProductSpeed), max(1, min(depth, Depth))*PanelWidth)}
}

// ProductSpeed is how many multiplications in a tile take as long as one
// element of a vector operation.
const ProductSpeed = 8

// Add carries out p.
func (m *Multiplier[A, B]) Add(p Product[A, B]) {
	if p.A.Rows != p.C.Rows || p.B.Cols != p.C.Cols || p.A.Cols != p.B.Rows {
		panic("kernel: the shapes of a product do not fit")
	}
	p.A.check()
	p.C.check()
	m.product = p
	m.pool.Run(m, min(len(m.panels), m.pool.Parts(p.C.Rows*p.C.Cols*p.A.Cols/ProductSpeed)))
}

// Run computes one part of the product in hand.
func (m *Multiplier[A, B]) Run(part, parts int) {
	p := &m.product
	top, bottom, left, right := 0, p.C.Rows, 0, p.C.Cols
	switch {
	case parts == 1:
	case p.Upper:
		left, right = TrapezoidSpan(p.C.Rows, p.C.Cols, part, parts)
	case p.C.Rows > p.C.Cols:
		top, bottom = parallel.Span(p.C.Rows, part, parts)
	default:
		left, right = parallel.Span(p.C.Cols, part, parts)
	}
	panel := m.panels[part]
	for k, depth := 0, len(panel)/PanelWidth; k < p.A.Cols; k += depth {
		packed := Panels{min(depth, p.A.Cols-k), panel}
		for i := top; i < bottom; i += productRows {
			for j := left; j < right; j += PanelWidth {
				p.addStrip(packed, k, i, min(i+productRows, bottom), j, min(j+PanelWidth, right))
			}
		}
	}
}

// addStrip packs one panel of B, from row k, and adds its share to a strip of C.
func (p *Product[A, B]) addStrip(packed Panels, k, top, bottom, left, right int) {
	if p.Upper {
		if bottom = min(bottom, right); bottom <= top {
			return
		}
	}
	switch b := p.B.Slice(k, k+packed.Rows, left, right); {
	case b.Right != 1:
		PackTransposed(packed, b.T())
	case p.Scale != nil:
		Pack(packed, 0, b, nil, p.Scale[k:])
	default:
		Pack(packed, 0, b, nil, nil)
	}
	t := tile{cStride: p.C.Down, down: p.A.Down, right: p.A.Right, bStride: PanelWidth, k: packed.Rows, alpha: p.Alpha}
	for i := top; i < bottom; i += TileRows {
		j := left
		if p.Upper {
			j = max(i, left)
		}
		t.m, t.n = min(TileRows, bottom-i), right-j
		addTile(&t, p.C.Data[i*p.C.Down+j:], p.A.Data[i*p.A.Down+k*p.A.Right:], packed.Data[j-left:])
	}
}

// TrapezoidSpan returns the columns of one part, when parts have equally many
// entries on and above the diagonal. Inner boundaries are multiples of PanelWidth.
func TrapezoidSpan(rows, cols, part, parts int) (lo, hi int) {
	height := float64(min(rows, cols))
	triangle := height * height / 2
	boundary := func(part int) int {
		if part == parts || rows == 0 {
			return cols
		}
		area := (height*float64(cols) - triangle) * float64(part) / float64(parts)
		column := math.Sqrt(2 * area)
		if area > triangle {
			column = (area + triangle) / height
		}
		return min(cols, int(column/PanelWidth+0.5)*PanelWidth)
	}
	return boundary(part), boundary(part + 1)
}
