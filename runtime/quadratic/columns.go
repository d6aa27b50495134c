package quadratic

import (
	"math"

	"github.com/proxgen/proxgen/runtime/internal/kernel"
	"github.com/proxgen/proxgen/runtime/num"
)

// columns is the residual form of a model: Z, the columns of the working set
// with each row times the root of its weight. Z'Z is the Hessian. The intercept
// is minimised over by a correction of rank one, so Z stays sparse.
// The trace is Z times the step, and then the product of that with the intercept's unit column.
type columns struct {
	start, end []int   // of each column, in values
	rows       []int32 // of all entries of sparse data, by columns; nil for dense data
	first      []int   // of each column, in rows
	values     []float64
	// Sweeps over dense data wait for memory, so its columns are centred, scaled and kept in single
	// precision. That changes the Hessian in the seventh digit, and the next exact gradient makes up for it.
	narrow []float32
	scales []float64
	roots  []float64

	levers       []float64 // each column's product with the intercept's unit column; 0 without an intercept
	length, pull float64   // of the intercept's column, and its slope over that
	spread       []float64 // one column in full; for sparse data, 0 between uses

	// Columns stay in values for as long as the weights are the same, as along a path of least squares.
	weights []float64
	kept    []keptColumn // by column of A
	used    int          // of values
	epoch   int          // counts the sets of weights
	missing []int32
	band    []float64 // some dense columns on their way
}

type keptColumn struct {
	epoch, start          int
	scale, squares, lever float64
}

func (c *columns) dense(k int) []float32 { return c.narrow[c.start[k]:c.end[k]] }

func (c *columns) sparse(k int) (rows []int32, values []float64) {
	values = c.values[c.start[k]:c.end[k]]
	return c.rows[c.first[k]:][:len(values)], values
}

func (c *columns) product(k int, v []float64) float64 {
	if c.narrow != nil {
		return c.scales[k] * kernel.Dot(c.dense(k), v)
	}
	rows, values := c.sparse(k)
	return kernel.RisingDot(rows, values, v)
}

func (c *columns) dot(k int, trace []float64) float64 {
	return c.product(k, trace) - c.levers[k]*trace[len(trace)-1]
}

func (c *columns) add(trace []float64, by float64, k int) {
	if c.narrow != nil {
		kernel.Axpy(trace, by*c.scales[k], c.dense(k))
	} else {
		rows, values := c.sparse(k)
		kernel.RisingAxpy(trace, by, rows, values)
	}
	trace[len(trace)-1] += by * c.levers[k]
}

// addAll takes runs of dense columns that lie side by side in one pass.
func (c *columns) addAll(trace, by []float64) {
	if c.narrow == nil {
		addEach(c, trace, by)
		return
	}
	var scaled [32]float64
	n := len(c.roots)
	for first, count := 0, 0; first < len(by); first += count {
		for count = 0; first+count < len(by) && count < len(scaled) && c.start[first+count] == c.start[first]+count*n; count++ {
			k := first + count
			scaled[count] = by[k] * c.scales[k]
			trace[n] += by[k] * c.levers[k]
		}
		kernel.AddMulVecTrans(trace, 1, kernel.Block[float32]{Rows: count, Cols: n, Down: n, Right: 1, Data: c.narrow[c.start[first]:]}, scaled[:])
	}
}

func (c *columns) inner(_, u, v []float64) float64 {
	last := len(u) - 1
	return kernel.Dot(u[:last], v) - u[last]*v[last]
}

func (c *columns) row(dst []float64, k int) {
	if c.narrow != nil {
		kernel.Scale(c.spread, c.scales[k], c.dense(k))
	} else {
		rows, values := c.sparse(k)
		kernel.SparseAxpy(c.spread, 1, rows, values)
		defer kernel.SparseAxpy(c.spread, -1, rows, values)
	}
	for l := range dst {
		dst[l] = c.product(k+l, c.spread) - c.levers[k]*c.levers[k+l]
	}
}

func (c *columns) intercept(dst, trace []float64) bool {
	dst[0] = -(c.pull + trace[len(trace)-1]) / c.length
	return c.narrow != nil
}

// Serve gives m room for the residual form of the data that d is bound to, unless
// the Gram form is sure to be the better one. It may allocate.
func (d *Design[A]) Serve(m *Model) {
	m.rank = d.rows
	if d.rows == 0 || !d.isSparse && d.cols <= d.rows && m.hessian.Holds(d.cols+m.free) {
		return
	}
	c := &m.columns
	c.start, c.end, c.spread = num.Resize(c.start, d.cols), num.Resize(c.end, d.cols), num.Resize(c.spread, d.rows)
	c.roots, c.weights = num.Resize(c.roots, d.rows), num.Resize(c.weights, d.rows)
	if len(c.kept) != d.cols {
		c.kept, c.missing = make([]keptColumn, d.cols), make([]int32, 0, d.cols)
	}
	c.weights[0] = math.NaN() // the data may be new
	m.reserve(d.rows + 1)
	if d.isSparse {
		d.op.ReserveColumns()
		c.first, c.values = num.Resize(c.first, d.cols), num.Resize(c.values, len(d.sparse.Col))
	} else {
		c.narrow, c.band = num.Resize(c.narrow, d.rows*d.cols), num.Resize(c.band, gatherWidth*d.rows)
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
	if growth, possible := d.growthCost(m.Set); possible {
		gram = min(gram, growth/laterUses)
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
	m.begin(x, g)
	m.useForm(c, d.rows+1)
	d.gather(c, weights, m.Set)
	if m.free > 0 {
		c.pull = g[d.cols] / c.length
	}
	for k, j := range m.Set {
		kept := &c.kept[j]
		if c.levers[k], m.ridge[k] = kept.lever, ridge[j]; m.free > 0 {
			m.ridge[k] = max(ridge[j], pivotFloor*kept.squares)
			m.slope[k] -= kept.lever*c.pull + num.Select(d.isSparse, 0, d.means[j]*g[d.cols])
		}
		m.Diagonal[k] = max(kept.squares-kept.lever*kept.lever, 0) + m.ridge[k]
	}
	m.work, m.setupCost = m.sweepCost, m.sweepCost+d.PassCost()
	m.majorise()
}
