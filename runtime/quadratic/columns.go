package quadratic

import (
	"math"

	"github.com/proxgen/proxgen/runtime/internal/kernel"
	"github.com/proxgen/proxgen/runtime/num"
)

// columns is the residual form of a model: Z, the columns of the working set
// with each row times the root of its weight. Z'Z is the Hessian. The intercept
// is minimised over by a correction of rank one, so Z stays sparse.
type columns struct {
	start  []int   // of each column, in values
	rows   []int32 // of all entries of sparse data, by columns; nil for dense data
	first  []int   // of each column, in rows
	values []float64
	roots  []float64

	sums  []float64 // of each column's weighted entries; 0 without an intercept
	total float64   // of the weights
	ridge []float64

	residual, image []float64 // Z times the step so far, and times a step on trial
	shift           float64   // the weighted mean of A times the step so far
}

func (c *columns) dot(k int, v []float64) float64 {
	values := c.values[c.start[k]:c.start[k+1]]
	if c.rows == nil {
		return kernel.Dot(values, v)
	}
	return kernel.RisingDot(c.rows[c.first[k]:][:len(values)], values, v)
}

func (c *columns) add(dst []float64, alpha float64, k int) {
	values := c.values[c.start[k]:c.start[k+1]]
	if c.rows == nil {
		kernel.Axpy(dst, alpha, values)
	} else {
		kernel.RisingAxpy(dst, alpha, c.rows[c.first[k]:][:len(values)], values)
	}
}

// apply sets image to Z v, and returns the shift that v makes.
func (c *columns) apply(v []float64) (shift float64) {
	clear(c.image)
	for k, alpha := range v {
		if alpha != 0 {
			c.add(c.image, alpha, k)
		}
	}
	return kernel.Dot(v, c.sums) / c.total
}

// Serve gives m room for the residual form of the data that d is bound to, unless
// the Gram form is sure to be the better one. It may allocate.
func (d *Design[A]) Serve(m *Model) {
	m.rank = d.rows
	if !d.isSparse && d.cols <= d.rows && m.hessian.Holds(d.cols+m.free) {
		return
	}
	c := &m.columns
	c.start, c.values = num.Resize(c.start, d.cols+1), num.Resize(c.values, int(d.entries(nil)))
	c.roots, c.residual, c.image = num.Resize(c.roots, d.rows), num.Resize(c.residual, d.rows), num.Resize(c.image, d.rows)
	if d.isSparse {
		d.op.ReserveColumns()
		c.first = num.Resize(c.first, d.cols)
	}
}

// PrefersColumns reports whether the residual form should be the cheaper one for
// m's working set, to judge by how the last model went.
func (d *Design[A]) PrefersColumns(m *Model) bool {
	size, entries := float64(len(m.Set)), d.entries(m.Set)
	gram := d.gramCost(len(m.Set)+m.free, entries)
	if d.steady() && m.hessian.Holds(len(m.Set)+m.free) {
		gram = d.extensionCost(len(m.Set)+m.free, d.locate(m.Set)) / laterUses
	}
	m.setupCost = gram + d.PassCost()
	m.sweepCost = 2 * (entries*num.Select(d.isSparse, sparseCost, 1.0) + callCost*size)
	if !m.hessian.Holds(len(m.Set) + m.free) {
		m.limit = math.Inf(1)
		return true
	}
	sweeps := float64(max(m.lastSweeps, 8))
	m.limit = 2 * (gram + 3*choleskyCost(len(m.Set)))
	if d.isSparse {
		if len(d.weights) == 0 {
			gram += firstTouchCost
		}
		if d.rows >= 16*rowsPerColumn*len(m.Set) { // samples serve the first models, and the last need faces
			gram /= 2
		}
	}
	ready := m.columns.start != nil && (!d.isSparse || d.op.UsesColumns())
	return ready && !m.stiff && !m.crowded && (sweeps+2)*m.sweepCost < gram+sweeps*size*(size/2+callCost)
}

// Columns starts m in residual form, at the flat point x with the true gradient g.
// The Hessian is that of the weights, plus the diagonal ridge.
func (d *Design[A]) Columns(m *Model, weights, x, g, ridge []float64) {
	c := &m.columns
	c.total, c.shift = math.SmallestNonzeroFloat64, 0
	for i, w := range weights {
		c.roots[i] = math.Sqrt(w)
		c.total += w
	}
	clear(c.residual)
	m.begin(x, g, true)
	if !d.isSparse {
		d.gatherDense(c, m.Set)
	}
	for k, j := range m.Set {
		if d.isSparse {
			d.gatherSparse(c, k, int(j))
		}
		values := c.values[c.start[k]:c.start[k+1]]
		squares := kernel.Dot(values, values)
		if c.sums[k], c.ridge[k] = 0, ridge[j]; m.free > 0 {
			c.sums[k], c.ridge[k] = c.dot(k, c.roots), max(ridge[j], pivotFloor*squares)
			m.slope[k] -= c.sums[k] / c.total * g[d.cols]
		}
		m.Diagonal[k] = max(squares-c.sums[k]/c.total*c.sums[k], 0) + c.ridge[k]
	}
	m.work, m.setupCost = m.sweepCost, m.sweepCost+d.PassCost()
	m.majorise()
}

func (d *Design[A]) gatherSparse(c *columns, k, j int) {
	all := d.op.Transposed()
	index, from := all.Row(j)
	c.rows, c.first[k], c.start[k+1] = all.Col, all.RowStart[j], c.start[k]+len(index)
	to, roots := c.values[c.start[k]:][:len(index)], c.roots
	for p, i := range index {
		to[p] = roots[i] * float64(from[p])
	}
}

func (d *Design[A]) gatherDense(c *columns, set []int32) {
	const band = 16 // rows that stay in cache while each column takes its part of them
	for k := range set {
		c.start[k+1] = c.start[k] + d.rows
	}
	for top := 0; top < d.rows; top += band {
		roots, from := c.roots[top:min(top+band, d.rows)], d.dense.Data[top*d.dense.Stride:]
		for k, j := range set {
			to := c.values[c.start[k]+top:][:len(roots)]
			for i, root := range roots {
				to[i] = root * float64(from[i*d.dense.Stride+int(j)])
			}
		}
	}
}
