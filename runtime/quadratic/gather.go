package quadratic

import (
	"math"
	"slices"

	"github.com/proxgen/proxgen/runtime/internal/kernel"
	"github.com/proxgen/proxgen/runtime/linalg"
	"github.com/proxgen/proxgen/runtime/matrix"
)

// gather gives c the columns of a working set, and copies those that it has not kept.
func (d *Design[A]) gather(c *columns, weights []float64, set []int32) {
	if !slices.Equal(weights, c.weights) {
		c.weigh(weights)
	}
	c.missing = c.missing[:0]
	for k, j := range set {
		length := d.rows
		if d.isSparse {
			all := d.op.Transposed()
			c.rows, c.first[k], length = all.Col, all.RowStart[j], all.RowStart[j+1]-all.RowStart[j]
		}
		if kept := &c.kept[j]; kept.epoch != c.epoch {
			kept.start, c.used, c.missing = c.used, c.used+length, append(c.missing, j)
		}
		c.start[k], c.end[k] = c.kept[j].start, c.kept[j].start+length
	}
	if d.isSparse {
		d.copySparse(c)
	} else {
		d.copyDense(c)
	}
	for k, j := range set {
		kept := &c.kept[j]
		if c.scales[k] = kept.scale; kept.epoch != c.epoch && d.means != nil {
			kept.lever = c.product(k, c.roots) / c.length
		}
		kept.epoch = c.epoch
	}
}

// weigh takes new weights, and so drops the columns.
func (c *columns) weigh(weights []float64) {
	total := math.SmallestNonzeroFloat64
	for i, w := range weights {
		c.weights[i], c.roots[i] = w, math.Sqrt(w)
		total += w
	}
	c.length, c.used = math.Sqrt(total), 0
	c.epoch++
}

func (d *Design[A]) copySparse(c *columns) {
	for _, j := range c.missing {
		rows, from := d.op.Transposed().Row(int(j))
		to := c.values[c.kept[j].start:][:len(rows)]
		for p, i := range rows {
			to[p] = c.roots[i] * float64(from[p])
		}
		c.kept[j].squares = kernel.Dot(to, to)
	}
}

// gatherWidth is how many columns share a trip through the rows of dense data, and stay in the cache meanwhile.
const gatherWidth = 32

func (d *Design[A]) copyDense(c *columns) {
	for some := range slices.Chunk(c.missing, gatherWidth) {
		band := matrix.Dense[float64]{Rows: len(some), Cols: d.rows, Stride: d.rows, Data: c.band}
		linalg.GatherColumns(band, d.dense, some, d.means)
		for p, j := range some {
			from, kept := band.Row(p), &c.kept[j]
			for i, root := range c.roots[:len(from)] {
				from[i] *= root
			}
			_, exponent := math.Frexp(math.Sqrt(kernel.Dot(from, from)))
			to := c.narrow[kept.start:][:d.rows]
			kernel.Scale(to, math.Ldexp(1, -exponent), from)
			kept.scale = math.Ldexp(1, exponent)
			kept.squares = kernel.Dot(to, to) * kept.scale * kept.scale
		}
	}
}

// denseBlock returns the columns of a block as rows, if the model is in residual form on dense
// data. They lie side by side, since they were gathered together.
func (m *Model) denseBlock(s *span) (z kernel.Block[float32], ok bool) {
	c := &m.columns
	if m.form != form(c) || c.narrow == nil || s.first == s.end {
		return z, false
	}
	n := len(c.roots)
	return kernel.Block[float32]{Rows: s.end - s.first, Cols: n, Down: n, Right: 1, Data: c.narrow[c.start[s.first]:]}, true
}

// blockSlopes is Slope for all of a block.
func (m *Model) blockSlopes(dst []float64, s *span) {
	z, dense := m.denseBlock(s)
	if !dense {
		for p := range dst {
			dst[p] = m.Slope(s.first + p)
		}
		return
	}
	kernel.MulVec(dst, z, m.taken[:z.Cols])
	for p := range dst {
		k := s.first + p
		dst[p] = m.columns.scales[k]*dst[p] + m.slope[k] - m.columns.levers[k]*m.taken[z.Cols] + m.ridge[k]*(m.Point[k]-m.origin[k])
	}
}

// takeBlock moves a block of Point to Candidate, and returns the squared length of the move.
func (m *Model) takeBlock(s *span) (moved float64) {
	z, dense := m.denseBlock(s)
	move := m.step[s.first:s.end]
	for p := range move {
		k := s.first + p
		move[p] = m.Candidate[k] - m.Point[k]
		if moved += m.Diagonal[k] * move[p] * move[p]; dense {
			m.Point[k] = m.Candidate[k]
		} else if move[p] != 0 {
			m.Move(k, m.Candidate[k])
		}
	}
	if dense {
		for p, by := range move {
			m.taken[z.Cols] += by * m.columns.levers[s.first+p]
			move[p] *= m.columns.scales[s.first+p]
		}
		kernel.AddMulVecTrans(m.taken[:z.Cols], 1, z, move)
	}
	return moved
}
