package presolve

import (
	"iter"
	"math"
	"slices"

	"github.com/proxgen/proxgen/runtime/conic/internal/model"
	"github.com/proxgen/proxgen/runtime/matrix"
)

// work is the program as the reductions so far have left it. Rows and variables
// keep their places. An entry of A that is gone has the value 0, and a row
// that outgrows its room moves to the end.
type work struct {
	rows     []row // those with bounds; the rows of cones follow them in A
	columns  []column
	p        matrix.Sparse[float64]
	h        []float64
	cones    []model.Cone
	constant float64

	spans    []span // of each row, among the entries
	val      []float64
	col, row []int32
	below    []int32 // the next entry in the same column, or none

	rowQueue, columnQueue queue
	budget                int // entries that may still be visited
	changed               bool
	conflict              []int32 // rows that cannot all hold

	steps []step
	spare []term // room for the terms that steps keep
}

const none = -1

// span is where a row's entries are, and how far they may go.
type span struct{ first, end, room int32 }

type row struct {
	interval
	scale           float64 // of the numbers that its bounds were computed from
	length          int32
	removed, queued bool
	known           bool // activity is up to date
	activity        activity
}

type column struct {
	interval
	cost            float64
	top             int32 // its first entry, or none
	length          int32
	curved          int32 // its entries in P, among the variables that remain
	removed, queued bool
}

// queue holds what is to be looked at in the next round.
type queue struct{ waiting, taken []int32 }

func fullQueue(n int) queue {
	room := make([]int32, 2*n)
	for i := range n {
		room[i] = int32(i)
	}
	return queue{room[:n:n], room[n:n]}
}

func (q *queue) take() []int32 {
	q.waiting, q.taken = q.taken[:0], q.waiting
	return q.taken
}

func newWork(p *model.Program) *work {
	m, n, entries := len(p.RowLower), len(p.Q), len(p.A.Val)
	room := entries + entries/4
	w := &work{
		rows: make([]row, m), columns: make([]column, n), p: p.P, h: slices.Clone(p.H), cones: p.Cones, constant: p.Constant,
		spans: make([]span, p.A.Rows), val: append(make([]float64, 0, room), p.A.Val...), col: append(make([]int32, 0, room), p.A.Col...),
		row: make([]int32, entries, room), below: make([]int32, entries, room),
		rowQueue: fullQueue(m), columnQueue: fullQueue(n),
	}
	for j := range w.columns {
		c := &w.columns[j]
		c.interval, c.cost, c.top, c.queued = interval{p.Lower[j], p.Upper[j]}, p.Q[j], none, true
		_, curvature := p.P.Row(j)
		for _, v := range curvature {
			if v != 0 {
				c.curved++
			}
		}
	}
	for i := int32(p.A.Rows) - 1; i >= 0; i-- {
		length, end := int32(0), int32(p.A.RowStart[i+1])
		w.spans[i] = span{int32(p.A.RowStart[i]), end, end}
		for e := range w.inRow(i) {
			c := &w.columns[w.col[e]]
			w.row[e], w.below[e], c.top = i, c.top, e
			c.length++
			length++
		}
		if int(i) < m {
			bounds := interval{p.RowLower[i], p.RowUpper[i]}
			w.rows[i] = row{interval: bounds, length: length, queued: true}
		}
	}
	return w
}

func (w *work) inRow(i int32) iter.Seq[int32] {
	return func(yield func(int32) bool) {
		for e, end := w.spans[i].first, w.spans[i].end; e < end; e++ {
			if w.val[e] != 0 && !yield(e) {
				return
			}
		}
	}
}

func (w *work) inColumn(j int32) iter.Seq[int32] {
	return func(yield func(int32) bool) {
		for e := w.columns[j].top; e != none; e = w.below[e] {
			if w.budget--; w.val[e] != 0 && !yield(e) {
				return
			}
		}
	}
}

// find returns the entry at row i and column j, or none.
func (w *work) find(i, j int32) int32 {
	if w.spans[i].end-w.spans[i].first > w.columns[j].length {
		for e := range w.inColumn(j) {
			if w.row[e] == i {
				return e
			}
		}
		return none
	}
	for e := range w.inRow(i) {
		if w.col[e] == j {
			return e
		}
	}
	return none
}

func (w *work) inCone(i int32) bool { return int(i) >= len(w.rows) }

func (w *work) revisitRow(i int32) {
	if w.inCone(i) {
		return
	}
	r := &w.rows[i]
	if r.known = false; !r.queued {
		r.queued, w.rowQueue.waiting = true, append(w.rowQueue.waiting, i)
	}
}

func (w *work) revisitColumn(j int32) {
	if c := &w.columns[j]; !c.queued {
		c.queued, w.columnQueue.waiting = true, append(w.columnQueue.waiting, j)
	}
}

func (w *work) revisitColumnsOf(i int32) {
	for e := range w.inRow(i) {
		w.revisitColumn(w.col[e])
	}
}

// revisitRowsOf follows a change of a variable's bounds.
func (w *work) revisitRowsOf(j int32) {
	w.revisitColumn(j)
	for e := range w.inColumn(j) {
		w.revisitRow(w.row[e])
	}
}

func (w *work) removeEntry(e int32) {
	i, j := w.row[e], w.col[e]
	w.val[e] = 0
	w.columns[j].length--
	w.revisitColumn(j)
	if !w.inCone(i) {
		w.rows[i].length--
		w.revisitRow(i)
	}
}

// addEntry gives row i an entry in column j, where it has none.
func (w *work) addEntry(i, j int32, value float64) {
	s := &w.spans[i]
	if s.end == s.room {
		first, size := int32(len(w.val)), int(w.rows[i].length+w.rows[i].length/2+2)
		w.val, w.col = append(w.val, make([]float64, size)...), append(w.col, make([]int32, size)...)
		w.row, w.below = append(w.row, make([]int32, size)...), append(w.below, make([]int32, size)...)
		end := first
		for e := range w.inRow(i) {
			w.link(end, i, w.col[e], w.val[e])
			w.val[e], end = 0, end+1
		}
		*s = span{first, end, int32(len(w.val))}
	}
	w.link(s.end, i, j, value)
	s.end++
	w.rows[i].length++
	w.columns[j].length++
}

// link makes e, which is in no column that remains, the entry at row i and column j.
func (w *work) link(e, i, j int32, value float64) {
	c := &w.columns[j]
	w.val[e], w.row[e], w.col[e], w.below[e], c.top = value, i, j, c.top, e
}

func (w *work) removeRow(i int32) {
	w.rows[i].removed, w.rows[i].queued, w.changed = true, true, true
	for e := range w.inRow(i) {
		w.removeEntry(e)
	}
}

func (w *work) removeColumn(j int32) {
	w.columns[j].removed, w.columns[j].queued, w.changed = true, true, true
	for e := range w.inColumn(j) {
		w.removeEntry(e)
	}
}

// addToRow adds a constant to the value of row i.
func (w *work) addToRow(i int32, constant float64) {
	if w.inCone(i) {
		w.h[int(i)-len(w.rows)] += constant
		return
	}
	r := &w.rows[i]
	r.scale = max(r.scale, math.Abs(constant))
	r.interval = r.shifted(-constant).cleaned(r.scale)
}

func (w *work) addToCost(j int32, amount float64) {
	w.columns[j].cost = sum(w.columns[j].cost, amount)
	w.revisitColumn(j)
}
