package dual

import (
	"github.com/proxgen/proxgen/runtime/internal/kernel"
	"github.com/proxgen/proxgen/runtime/num"
	"github.com/proxgen/proxgen/runtime/parallel"
)

// entryWork is what an entry of a listed row costs, in the operations that a pool counts.
const entryWork = 4

// products multiplies by the admitted rows, which threads share.
type products[A num.Float] struct {
	rows     *Rows[A]
	pool     *parallel.Pool
	cost     int // of the admitted rows
	packed   packed
	partials [][]float64 // the sums of each part but the first

	// Of the product in hand.
	sum, change []float64
	length      float64 // of the step along the direction that comes first, or 0
}

// pull sets sum to A' times a change of the admitted duals.
func (r *Rows[A]) pull(sum, change []float64) { r.stepAndPull(sum, change, 0) }

// stepAndPull first takes a step of some length off the residual, and sets change to that over the
// diagonal. The direction must have been pulled and moved. Each row is read once for both products.
func (r *Rows[A]) stepAndPull(sum, change []float64, length float64) {
	p := &r.products
	// Each part has a sum of its own, which must be short beside its rows.
	parts := min(p.pool.Parts(entryWork*p.cost), len(p.partials)+1, 1+p.cost/len(sum))
	p.sum, p.change, p.length = sum, change, length
	p.pool.Run(p, parts)
	for _, partial := range p.partials[:parts-1] {
		kernel.Axpy(sum, 1, partial[:len(sum)])
	}
}

func (p *products[A]) Run(part, parts int) {
	f, sum := &p.rows.face, p.sum
	if part > 0 {
		sum = p.partials[part-1][:len(sum)]
	}
	clear(sum)
	first, end := parallel.Span(len(f.rows), part, parts)
	if p.packed.held {
		for k := first; k < end; k++ {
			col, val := p.packed.rows.Row(k)
			if p.length != 0 {
				p.change[k] = f.advance(k, p.length, kernel.RisingDot(col, val, f.moved))
			}
			kernel.RisingAxpy(sum, p.change[k], col, val)
		}
	} else {
		for k := first; k < end; k++ {
			i := p.rows.visit(f.rows, k)
			if p.length != 0 {
				p.change[k] = f.advance(k, p.length, p.rows.Dot(i, f.moved))
			}
			p.rows.Add(sum, p.change[k], i)
		}
	}
	total := 0.0
	for _, change := range p.change[first:end] {
		total += change
	}
	sum[len(sum)-1] = total // the intercept's
}

// advance takes a step off the residual of admitted row k, whose product with moved is given, and returns that over the diagonal.
func (f *face) advance(k int, length, product float64) float64 {
	piece := &f.pieces[k]
	f.residual[k] -= length * (product + f.moved[len(f.moved)-1] + piece.softness*f.direction[k])
	return f.residual[k] / piece.diagonal
}
