package basis

import (
	"math"

	"github.com/proxgen/proxgen/runtime/matrix"
	"github.com/proxgen/proxgen/runtime/num"
)

// turnRows is enough rows for columns that are orthogonal on them to be nearly so on all.
func turnRows(cols int) int { return 4*cols + 256 }

// centredProduct returns (row - mean)' v, where v has the given stride.
func (c *Change[T]) centredProduct(row, v []float64, stride int) (sum total) {
	for j, entry := range row {
		centred := total{high: entry}
		if len(c.mean) > 0 {
			centred.add(-c.mean[j])
		}
		sum.addProduct(centred.high, v[j*stride])
		sum.low += centred.low * v[j*stride]
	}
	return sum
}

// findTurn finds the right singular vectors of a sample by one-sided Jacobi, which is
// accurate whatever the scales of the columns (Demmel and Veselić, SIAM J. Matrix Anal.
// Appl. 13, 1992). A second round starts from the exact product with the first's result.
func (c *Change[T]) findTurn() {
	rows, cols := c.rows.size()
	s := &c.sample
	s.reserve(max(min(rows, turnRows(cols)), pairRows), cols+1)
	c.turn = num.Resize(c.turn[:cap(c.turn)], cols*cols)
	clear(c.turn)
	for j := range cols {
		c.turn[j*cols+j] = 1
	}
	for range 2 {
		for k, i := range c.pick(turnRows(cols)) {
			c.rows.read(c.work[1], i)
			for j := range cols {
				s.column(j)[k] = c.centredProduct(c.work[1], c.turn[j:], cols).value()
			}
		}
		const mostSweeps = 30
		for sweep := 0; sweep < mostSweeps && c.sweep(cols); sweep++ {
		}
	}
}

// sweep rotates each pair of the sample's columns until it is orthogonal, and reports whether any was not.
func (c *Change[T]) sweep(cols int) (rotated bool) {
	for j := range cols {
		for l := range j {
			a, b := c.sample.column(l), c.sample.column(j)
			aa, bb, ab := dot(a, a), dot(b, b), dot(a, b)
			if !(math.Abs(ab) > 1e-12*math.Sqrt(aa)*math.Sqrt(bb)) || min(aa, bb) < 1e-250*max(aa, bb) {
				continue
			}
			zeta := (bb - aa) / (2 * ab)
			tangent := math.Copysign(1, zeta) / (math.Abs(zeta) + math.Hypot(1, zeta))
			cosine := 1 / math.Hypot(1, tangent)
			rotate := func(u, v *float64) { *u, *v = cosine*(*u-tangent**v), cosine*(tangent**u+*v) }
			for k := range a {
				rotate(&a[k], &b[k])
			}
			for k := range cols {
				rotate(&c.turn[k*cols+l], &c.turn[k*cols+j])
			}
			rotated = true
		}
	}
	return rotated
}

// replaceRows makes the solver's copy of the matrix: centred, turned, and zero in the rows of no weight.
func (c *Change[T]) replaceRows() {
	rows, cols := c.rows.size()
	turning := len(c.turn) > 0
	c.entries = num.Resize(c.entries, c.entriesAfter(turning))
	clear(c.entries)
	if turning {
		c.turnRows()
	}
	for i, at := 0, 0; i < rows && !turning; i++ {
		c.rows.each(i, func(j int, v float64) {
			if len(c.mean) > 0 {
				v -= c.mean[j]
			}
			if c.counts(i) {
				c.entries[at] = T(v)
			}
			at++
		})
	}
	switch {
	case !c.rows.isSparse():
		c.rows.dense = matrix.Dense[T]{Rows: rows, Cols: cols, Stride: cols, Data: c.entries}
	case turning:
		full := &c.sparse
		full.Rows, full.Cols, full.Val = rows, cols, c.entries
		full.RowStart, full.Col = num.Resize(full.RowStart, rows+1), num.Resize(full.Col, rows*cols)
		for i := range full.RowStart {
			full.RowStart[i] = i * cols
		}
		for k := range full.Col {
			full.Col[k] = int32(k % cols)
		}
		c.rows.sparse = *full
	default:
		c.rows.sparse.Val = c.entries
	}
}

// turnRows multiplies the centred rows by turn. A column that comes out as small as the
// rounding of the data is cleared: no point that can be stored would gain from it.
func (c *Change[T]) turnRows() {
	rows, cols := c.rows.size()
	c.work[0], c.work[2] = num.Resize(c.work[0], cols), num.Resize(c.work[2], cols)
	row, raw, turned, counted := c.work[1], c.work[0], c.work[2], 0.0
	clear(raw)
	clear(turned)
	for i := range rows {
		if !c.counts(i) {
			continue
		}
		c.rows.read(row, i)
		counted++
		for j, entry := range row {
			product := c.centredProduct(row, c.turn[j:], cols).value()
			c.entries[i*cols+j] = T(product)
			raw[j], turned[j] = raw[j]+entry*entry, turned[j]+product*product
		}
	}
	c.back = num.Resize(c.back, cols*cols)
	for j := range cols {
		summands := 0.0
		for l := range cols {
			summands += math.Abs(c.turn[l*cols+j]) * math.Sqrt(raw[l])
		}
		keep, scale := 1.0, 1.0
		if math.Sqrt(turned[j]) <= (num.Epsilon[T]()+math.Sqrt(float64(cols))*num.Epsilon[float64]())*summands {
			keep = 0
		} else if c.penalty == None { // by a power of two, which does not round
			scale = math.Ldexp(1, -math.Ilogb(math.Sqrt(turned[j]/counted)))
		}
		for i := range rows {
			c.entries[i*cols+j] = T(float64(c.entries[i*cols+j]) * keep * scale)
		}
		for l := range cols {
			c.back[j*cols+l] = c.turn[l*cols+j] / scale
			c.turn[l*cols+j] *= scale
		}
	}
}

// findOrigin fits the targets by least squares on the turned rows. Their columns are
// nearly orthogonal, so coordinate descent does; what it leaves is the solver's to find.
func (c *Change[T]) findOrigin(targets []T) {
	_, cols := c.rows.size()
	s := &c.sample
	picked, w := c.pick(turnRows(cols)), c.work[0][:cols]
	left := s.column(cols)
	for k, i := range picked {
		c.rows.read(c.work[1], i)
		for j, entry := range c.work[1] {
			s.column(j)[k] = entry
		}
		if left[k] = float64(targets[i]); c.intercept {
			left[k] -= c.level[0]
		}
	}
	clear(w)
	const sweeps = 20
	for range sweeps {
		if c.intercept {
			shift := average(left)
			for k := range left {
				left[k] -= shift
			}
			c.level[0] += shift
		}
		for j := range w {
			if column := s.column(j); dot(column, column) > 0 {
				step := dot(column, left) / dot(column, column)
				w[j] += step
				for k, entry := range column {
					left[k] -= step * entry
				}
			}
		}
	}
	for j := range cols {
		c.origin = append(c.origin, dot(c.turn[j*cols:][:cols], w))
	}
}
