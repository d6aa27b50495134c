package quadratic

import (
	"math"

	"github.com/proxgen/proxgen/runtime/factor"
	"github.com/proxgen/proxgen/runtime/internal/kernel"
	"github.com/proxgen/proxgen/runtime/linalg"
	"github.com/proxgen/proxgen/runtime/num"
	"github.com/proxgen/proxgen/runtime/parallel"
	"github.com/proxgen/proxgen/runtime/solver"
)

// Preconditioner stands in for the Hessian in conjugate gradients. It is a
// diagonal, or the factor of an earlier Hessian, which it renews once the
// iterations that it has needed cost as much as a new one. For wide data the factor
// is of the order of the rows. Where x has several columns, they share one factor.
type Preconditioner struct {
	order, width int
	hessian      *Hessian
	cholesky     *factor.Cholesky

	wide   bool    // the factor is of I + Z D⁻¹ Z'
	cost   float64 // of a factor, in products with the Hessian; infinite if none fits
	factor bool    // one is in use
	spent  float64 // products since it was made

	inverse, roots []float64 // of the diagonal D, and of the weights of the rows of Z
	column, perRow []float64
	scratch        []float64
}

// NewPreconditioner prepares for flat vectors of order x width elements, and a
// loss of so many rows. It factorises what h holds.
func NewPreconditioner(order, width, rows int, h *Hessian, pool *parallel.Pool) *Preconditioner {
	p := &Preconditioner{
		order: order, width: width, hessian: h, cholesky: factor.NewCholesky(h.capacity, pool),
		wide: rows > 0 && rows < order-1 && (3*rows < 2*order || !h.Holds(order)), cost: math.Inf(1),
		inverse: make([]float64, order), column: make([]float64, order),
	}
	if p.wide = p.wide && h.Holds(rows); p.wide {
		p.roots, p.perRow, p.scratch = make([]float64, rows), make([]float64, rows), make([]float64, order)
	}
	return p
}

// Price states the work of setting up the Hessian, and of one product with it.
func (p *Preconditioner) Price(setup, product float64) {
	if order := num.Select(p.wide, len(p.roots), p.order); p.hessian.Holds(order) {
		p.cost = (setup + choleskyCost(order)) / product
	}
}

// Price is that of p for a Hessian that is the Gram product of d, with so many further products.
func (d *Design[A]) Price(p *Preconditioner, products int) {
	setup, product := d.gramCost(p.order, d.entries(nil)), d.PassCost()*float64(p.width+1)/2
	if n := float64(d.rows); p.wide {
		setup = n * d.entries(nil) * num.Select(d.isSparse, 0.5, 0.5/productRate)
	}
	p.Price(setup+float64(products)*product/8, product)
}

// Forget drops the factor.
func (p *Preconditioner) Forget() { p.factor, p.spent = false, 0 }

// Wide reports whether the factor is one for Design.FactorWide to make.
func (p *Preconditioner) Wide() bool { return p.wide }

// Factored reports whether a factor is in use.
func (p *Preconditioner) Factored() bool { return p.factor }

// Due reports whether to make a new factor now.
func (p *Preconditioner) Due() bool {
	const likely = 60 // products that a diagonal needs in all, if things go well
	return p.cost <= p.spent+num.Select(p.factor, 2.0, likely)
}

// Budget returns how many iterations to give one system.
func (p *Preconditioner) Budget() int { return int(min(max(p.cost, 15), 5000)) }

// Spend counts the iterations that one system took.
func (p *Preconditioner) Spend(iterations int) { p.spent += float64(max(iterations-1, 0)) }

// mean returns the mean of row j of a flat vector.
func (p *Preconditioner) mean(v []float64, j int) float64 {
	sum := 0.0
	for _, x := range v[j*p.width:][:p.width] {
		sum += x
	}
	return sum / float64(p.width)
}

// Factor adds the flat diagonal to h, and factorises that. It returns the work done.
func (p *Preconditioner) Factor(h *Hessian, diagonal []float64) float64 {
	p.hessian = h
	for j := range p.order {
		row := p.hessian.row(j)
		row[j] = row[j]*(1+pivotFloor) + p.mean(diagonal, j)
	}
	p.spent = 0
	return p.decompose()
}

func (p *Preconditioner) decompose() float64 {
	order := p.hessian.entries.Rows
	p.cholesky.Load(p.hessian.entries, order, 0)
	_, p.factor = p.cholesky.FactorBoosted(pivotFloor)
	return choleskyCost(order)
}

// FactorWide makes p the inverse of the Hessian of the weights plus the flat
// diagonal ridge, by Woodbury's identity. Whole is the diagonal of that sum. It returns the work done.
func (d *Design[A]) FactorWide(p *Preconditioner, weights, ridge, whole []float64) float64 {
	for j := range p.order { // the identity cancels as many digits as the ridge is small
		p.inverse[j] = 1 / max(p.mean(ridge, j), num.Select(j < d.cols, 1e-9, 1)*p.mean(whole, j))
	}
	h, inverse := p.hessian, p.inverse[:d.cols]
	h.resize(d.rows)
	if !d.isSparse {
		d.gram.Outer(h.entries, d.dense, linalg.GramOptions{Weights: inverse, Center: d.means})
	} else if d.outer.Sparse(h.entries, *d.op.Transposed(), linalg.GramOptions{Weights: inverse}); d.means != nil {
		for j, mean := range d.means {
			p.column[j] = inverse[j] * mean
		}
		kernel.SparseMul(p.perRow, &d.sparse, p.column[:d.cols], 1, 0, d.rows)
		both := kernel.Dot(d.means, p.column)
		for i, own := range p.perRow {
			for k, other := range p.perRow {
				h.row(i)[k] += both - own - other
			}
		}
	}
	for i, w := range weights {
		p.roots[i] = math.Sqrt(w)
	}
	for i, own := range p.roots {
		row := h.row(i)
		for k, other := range p.roots {
			row[k] *= own * other
		}
		row[i]++
	}
	p.spent = 0
	return p.cost*d.PassCost() - choleskyCost(d.rows) + p.decompose()
}

// Solve sets dst to the inverse of the factor times the flat vector v. The factor must not be wide.
func (p *Preconditioner) Solve(dst, v []float64) {
	for k := range p.width {
		p.take(v, k)
		p.cholesky.Solve(p.column)
		p.put(dst, k)
	}
}

// SolveWide is the Solve of a wide factor.
func (d *Design[A]) SolveWide(p *Preconditioner, dst, v []float64) {
	x, back := p.column[:d.cols], p.scratch[:d.cols]
	for k := range p.width {
		p.take(v, k)
		for j, inverse := range p.inverse {
			p.column[j] *= inverse
		}
		if d.isSparse {
			kernel.SparseMul(p.perRow, &d.sparse, x, 1, 0, d.rows)
		} else {
			linalg.MulVec(p.perRow, d.dense, x)
		}
		shift, total := kernel.Dot(d.means, x), 0.0
		for i, root := range p.roots {
			p.perRow[i] = root * (p.perRow[i] - shift)
		}
		p.cholesky.Solve(p.perRow)
		for i, root := range p.roots {
			p.perRow[i] *= root
			total += p.perRow[i]
		}
		if clear(back); d.isSparse {
			kernel.SparseAddMulTrans(back, &d.sparse, p.perRow, 1, 0, d.rows)
		} else {
			linalg.AddMulVecTrans(back, 1, d.dense, p.perRow)
		}
		kernel.Axpy(back, -total, d.means)
		for j, b := range back {
			x[j] -= p.inverse[j] * b
		}
		p.put(dst, k)
	}
}

func (p *Preconditioner) take(v []float64, k int) {
	for j := range p.column {
		p.column[j] = v[j*p.width+k]
	}
}

func (p *Preconditioner) put(dst []float64, k int) {
	for j, x := range p.column {
		dst[j*p.width+k] = x
	}
}

// State visits the matrix that was last factorised, and factorises it again.
func (p *Preconditioner) State(name string, v solver.Visitor) {
	v.Bool(name+".factor", &p.factor)
	v.Float(name+".spent", &p.spent)
	if order := num.Select(p.wide, len(p.roots), p.order); p.hessian.Holds(order) {
		p.hessian.resize(order)
		v.Float64s(name+".matrix", p.hessian.entries.Data)
		v.Float64s(name+".inverse", p.inverse)
		v.Float64s(name+".roots", p.roots)
	}
	if p.factor {
		p.decompose()
	}
}
