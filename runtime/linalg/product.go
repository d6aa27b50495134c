package linalg

import (
	"github.com/proxgen/proxgen/runtime/internal/kernel"
	"github.com/proxgen/proxgen/runtime/num"
	"github.com/proxgen/proxgen/runtime/parallel"
)

// rowBlocks is a matrix that can multiply by a range of its rows.
type rowBlocks interface {
	// span returns the rows of one part.
	span(part, parts int) (lo, hi int)
	// mul sets rows lo to hi of dst to those of A x.
	mul(dst, x []float64, lo, hi int)
	// addMulTrans adds the share of rows lo to hi in A'x to dst.
	addMulTrans(dst, x []float64, lo, hi int)
	// addNormal adds their share in A'u to dst, for the u that n makes of A x, and returns their sum of u.
	addNormal(dst, x []float64, n *normal, lo, hi int) float64
	// addSquares adds their share in the squared norms of the columns to dst.
	addSquares(dst []float64, lo, hi int)
}

type productKind uint8

const (
	forwardProduct productKind = iota
	transposedProduct
	normalProduct
	columnSquares
)

// product is what dense and sparse operators share: changing the storage type
// of vectors, and dividing the rows among threads.
type product struct {
	pool     *parallel.Pool
	blocks   rowBlocks
	work     int
	perRow   []float64   // stands in for a float32 vector of rows x width
	perCol   []float64   // likewise for cols x width
	partials [][]float64 // the shares in A'x of all parts but the first

	dst, x []float64
	kind   productKind
	normal normal
}

func newProduct(blocks rowBlocks, rows, cols, width int, pool *parallel.Pool) product {
	return product{
		pool: pool, blocks: blocks,
		perRow:   make([]float64, rows*width),
		perCol:   make([]float64, cols*width),
		partials: kernel.Buffers(min(parallel.Capacity(rows*cols*width)-1, rows/16), cols*width),
	}
}

func (p *product) Run(part, parts int) {
	lo, hi := p.blocks.span(part, parts)
	if p.kind == forwardProduct {
		p.blocks.mul(p.dst, p.x, lo, hi)
		return
	}
	sum := p.dst
	if part > 0 {
		sum = p.partials[part-1][:len(sum)]
	}
	clear(sum)
	switch p.kind {
	case normalProduct:
		p.normal.sums[part] = p.blocks.addNormal(sum, p.x, &p.normal, lo, hi)
	case columnSquares:
		p.blocks.addSquares(sum, lo, hi)
	default:
		p.blocks.addMulTrans(sum, p.x, lo, hi)
	}
}

func (p *product) multiply(dst, x []float64, work int) {
	p.dst, p.x, p.kind = dst, x, forwardProduct
	p.pool.Run(p, p.pool.Parts(work))
}

func (p *product) multiplyTrans(dst, x []float64) {
	p.dst, p.x = dst, x
	p.accumulate(transposedProduct)
}

// accumulate sets p.dst to a sum over the rows.
func (p *product) accumulate(kind productKind) {
	p.kind = kind
	// Each further part costs a pass over its own copy of the result.
	parts := min(p.pool.Parts(p.work), len(p.partials)+1, 1+p.work/(4*len(p.dst)+1))
	p.pool.Run(p, parts)
	for _, share := range p.partials[:parts-1] {
		kernel.Axpy(p.dst, 1, share[:len(p.dst)])
	}
}

// target returns v itself if it holds float64, and else scratch.
func target[T num.Float](v []T, scratch []float64) []float64 {
	v = v[:len(scratch):len(v)]
	if wide, ok := any(v).([]float64); ok {
		return wide
	}
	return scratch
}

// widen returns the values of v as float64, in scratch if need be.
func widen[T num.Float](v []T, scratch []float64) []float64 {
	wide := target(v, scratch)
	if kernel.Single[T]() {
		kernel.Convert(wide, v)
	}
	return wide
}

// narrow stores in dst what was computed in its target.
func narrow[T num.Float](dst []T, wide []float64) {
	if kernel.Single[T]() {
		kernel.Convert(dst[:len(wide)], wide)
	}
}
