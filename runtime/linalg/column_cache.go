package linalg

import (
	"github.com/proxgen/proxgen/runtime/internal/kernel"
	"github.com/proxgen/proxgen/runtime/internal/pages"
	"github.com/proxgen/proxgen/runtime/matrix"
	"github.com/proxgen/proxgen/runtime/num"
	"github.com/proxgen/proxgen/runtime/parallel"
)

// columnCache holds some columns of a dense matrix as rows of its own. A product
// with those alone then reads no more than their entries.
type columnCache[A num.Float] struct {
	a    matrix.Dense[A]
	pool *parallel.Pool

	copies matrix.Dense[A] // with a row for each slot
	slot   []int32         // by column, or -1
	owner  []int32         // by slot in use
	wanted []bool          // by slot; false between uses
	taps   []float64       // by slot

	// Of the task in hand.
	task   cacheTask
	listed []int32
	dst, x []float64
}

type cacheTask uint8

const (
	copyColumns cacheTask = iota
	dotColumns
	combineColumns
)

func newColumnCache[A num.Float](rows, cols, slots int, pool *parallel.Pool) columnCache[A] {
	stride := kernel.Stride(rows)
	return columnCache[A]{
		pool: pool, copies: matrix.Dense[A]{Rows: slots, Cols: rows, Stride: stride, Data: pages.Make[A](slots * stride)},
		slot: make([]int32, cols), owner: make([]int32, 0, slots), wanted: make([]bool, slots), taps: make([]float64, slots),
		listed: make([]int32, 0, slots),
	}
}

// bind empties the cache, for the columns of a.
func (c *columnCache[A]) bind(a matrix.Dense[A]) {
	c.a, c.owner = a, c.owner[:0]
	for j := range c.slot {
		c.slot[j] = -1
	}
}

// column returns the copy of column j, which must be held.
func (c *columnCache[A]) column(j int32) []A { return c.copies.Row(int(c.slot[j])) }

// fits reports whether so many columns can be held at once.
func (c *columnCache[A]) fits(columns int) bool { return columns <= c.copies.Rows }

// hold copies those of the columns that are missing. Once all slots are taken, they replace others.
func (c *columnCache[A]) hold(columns []int32) {
	missing := c.listed[:0]
	for _, j := range columns {
		if c.slot[j] < 0 {
			missing = append(missing, j)
		}
	}
	if len(missing) == 0 {
		return
	}
	parts := c.pool.Parts(lineCost * len(missing) * c.a.Rows) // it may abandon the solve, so no slot is given out yet
	for _, j := range columns {
		if s := c.slot[j]; s >= 0 {
			c.wanted[s] = true
		}
	}
	s := 0
	for _, j := range missing {
		if len(c.owner) < cap(c.owner) {
			c.slot[j], c.owner = int32(len(c.owner)), append(c.owner, j)
		} else {
			for c.wanted[s] {
				s++
			}
			c.slot[c.owner[s]], c.slot[j], c.owner[s] = -1, int32(s), j
		}
		c.wanted[c.slot[j]] = true
	}
	clear(c.wanted[:len(c.owner)])
	c.task, c.listed = copyColumns, missing
	c.pool.Run(c, parts)
}

// dots sets dst[j] to the product of column j with x, for the listed columns.
func (c *columnCache[A]) dots(dst []float64, columns []int32, x []float64) {
	c.hold(columns)
	c.task, c.listed, c.dst, c.x = dotColumns, append(c.listed[:0], columns...), dst, x
	c.pool.Run(c, c.pool.Parts(len(columns)*c.a.Rows))
}

// combine sets dst = A x, where x is 0 but at the listed columns.
func (c *columnCache[A]) combine(dst []float64, columns []int32, x []float64) {
	c.hold(columns)
	clear(c.taps[:len(c.owner)])
	for _, j := range columns {
		c.taps[c.slot[j]] = x[j]
	}
	c.task, c.dst = combineColumns, dst
	c.pool.Run(c, c.pool.Parts(len(columns)*c.a.Rows))
}

func (c *columnCache[A]) Run(part, parts int) {
	if c.task == dotColumns {
		for _, j := range c.listed[len(c.listed)*part/parts : len(c.listed)*(part+1)/parts] {
			c.dst[j] = kernel.Dot(c.column(j), c.x)
		}
		return
	}
	lo, hi := parallel.Span(c.a.Rows, part, parts)
	if c.task == combineColumns {
		clear(c.dst[lo:hi])
		kernel.AddMulVecTrans(c.dst[lo:hi], 1, kernel.View(c.copies).Slice(0, len(c.owner), lo, hi), c.taps)
		return
	}
	gatherRows(lo, hi, c.a, c.listed, func(k int) ([]A, float64) { return c.column(c.listed[k]), 0 })
}
