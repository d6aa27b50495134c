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
	*Rows[A]
	pool     *parallel.Pool
	cost     int         // of the admitted rows
	change   []float64   // what pull multiplies; nil during push
	partials [][]float64 // the sums of each part but the first
}

// pull sets pulled and moved for a change of the admitted duals.
func (r *Rows[A]) pull(change, inverse []float64) {
	f, p := &r.face, &r.products
	// Each part has a sum of its own, which must be short beside its rows.
	parts := min(p.pool.Parts(entryWork*p.cost), len(p.partials)+1, 1+p.cost/len(f.pulled))
	p.change = change
	p.pool.Run(p, parts)
	for _, partial := range p.partials[:parts-1] {
		kernel.Axpy(f.pulled, 1, partial[:len(f.pulled)])
	}
	for j, u := range f.pulled {
		f.moved[j] = inverse[j] * u
	}
}

// push sets image to the face's matrix times direction, once that has been pulled.
func (r *Rows[A]) push() {
	p := &r.products
	p.change = nil
	p.pool.Run(p, p.pool.Parts(entryWork*p.cost))
}

func (p *products[A]) Run(part, parts int) {
	f := &p.face
	first, end := parallel.Span(len(f.rows), part, parts)
	intercept := len(f.moved) - 1
	if p.change == nil {
		for k := first; k < end; k++ {
			f.image[k] = p.Dot(p.visit(f.rows, k), f.moved) + f.moved[intercept] + f.pieces[k].softness*f.direction[k]
		}
		return
	}
	sum := f.pulled
	if part > 0 {
		sum = p.partials[part-1][:len(sum)]
	}
	clear(sum)
	for k := first; k < end; k++ {
		p.Add(sum, p.change[k], p.visit(f.rows, k))
		sum[intercept] += p.change[k]
	}
}
