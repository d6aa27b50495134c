package factor

import (
	"github.com/proxgen/proxgen/runtime/internal/kernel"
	"github.com/proxgen/proxgen/runtime/internal/unchecked"
	"github.com/proxgen/proxgen/runtime/parallel"
)

// supernode is a run of rows of U that share their columns, stored as a panel.
type supernode struct {
	first, rows int32
	columns     []int32 // its own rows first
	offset      int     // of the panel among the values
	stride      int

	// While factorising, a finished supernode waits in the list of the next one
	// that it updates, with the columns from cursor on still to be applied.
	waiting, next, cursor int32
}

func (s *supernode) panel(values []float64) panel {
	return panel{Rows: int(s.rows), Cols: len(s.columns), Down: s.stride, Right: 1, Data: values[s.offset:]}
}

// supernodal stores the wide part of the factor as dense panels.
type supernodal struct {
	nodes      []supernode
	owner      []int32 // the supernode of each row
	position   []int32 // of each column in the panel in hand
	relative   []int32 // of an update's columns in that panel
	widest     int
	scratch    []float64
	multiplier multiplier
}

// updateRows is how many rows of an update are formed at a time.
const updateRows = 96

// allocate makes the scratch space, once the panels are placed.
func (f *supernodal) allocate(pool *parallel.Pool) {
	if n := f.widest; n > 0 {
		f.relative, f.scratch = make([]int32, n), kernel.Aligned(min(n, updateRows)*kernel.Stride(n))
		f.multiplier = kernel.NewMultiplier[float64, float64](n, n*n*min(n, updateRows), pool)
	}
}

func (f *supernodal) factor(values []float64, p *pivots) {
	for s := range f.nodes {
		f.nodes[s].waiting = none
	}
	position := unchecked.Of(f.position)
	for s := 0; s < len(f.nodes) && !p.failed; s++ {
		node := &f.nodes[s]
		for q, k := range node.columns {
			f.position[k] = int32(q)
		}
		target := node.panel(values)
		for d := node.waiting; d != none && !p.failed; {
			source := &f.nodes[d]
			next, columns, inside := source.next, source.columns[source.cursor:], 0
			relative := f.relative[:len(columns)]
			for q, k := range columns {
				relative[q] = position[uint32(k)]
			}
			for inside < len(relative) && relative[inside] < node.rows {
				inside++
			}
			u := source.panel(values)
			u.Cols, u.Data = len(columns), u.Data[source.cursor:]
			f.update(&target, &u, p, p.inverse[source.first:][:source.rows], relative, inside)
			p.spend(inside * u.Cols)
			f.enqueue(d, source.cursor+int32(inside))
			d = next
		}
		eliminate(target, int(node.first), p, &f.multiplier)
		f.enqueue(int32(s), node.rows)
	}
}

// enqueue makes supernode d wait for the owner of its column at cursor.
func (f *supernodal) enqueue(d, cursor int32) {
	if source := &f.nodes[d]; int(cursor) < len(source.columns) {
		target := &f.nodes[f.owner[source.columns[cursor]]]
		source.cursor, source.next, target.waiting = cursor, target.waiting, d
	}
}

// update takes the first inside rows of U' diag(inverse) U off the target, at the
// rows and columns that relative gives.
func (f *supernodal) update(target, u *panel, p *pivots, inverse []float64, relative []int32, inside int) {
	shift := int(relative[0])
	unbroken := int(relative[u.Cols-1]) == shift+u.Cols-1
	switch {
	case u.Cols < 6 || u.Rows <= 2 && (!unbroken || inside*u.Cols < 64):
		for k, d := range inverse {
			from := u.Row(k)
			for i, row := range relative[:inside] {
				scatter(target.Data[int(row)*target.Down:], -from[i]*d, relative[i:], from[i:])
			}
		}
	case unbroken:
		f.subtract(target.Slice(shift, shift+inside, shift, shift+u.Cols), u, p, inverse, 0)
	case inside*u.Rows <= smallRows:
		var multiples [smallRows]float64
		for i, row := range relative[:inside] {
			for k, d := range inverse {
				multiples[k] = u.Data[k*u.Down+i] * d
			}
			sums := f.scratch[:u.Cols-i]
			clear(sums)
			kernel.AddRows(sums, u.Data[i:], u.Down, multiples[:u.Rows])
			scatter(target.Data[int(row)*target.Down:], -1, relative[i:], sums)
		}
	default:
		for top := 0; top < inside && !p.failed; top += updateRows {
			c := panel{Rows: min(updateRows, inside-top), Cols: u.Cols - top, Down: kernel.Stride(u.Cols - top), Right: 1, Data: f.scratch}
			clear(c.Data[:c.Rows*c.Down])
			f.subtract(c, u, p, inverse, top)
			for i, row := range relative[top:][:c.Rows] {
				scatter(target.Data[int(row)*target.Down:], 1, relative[top+i:], c.Row(i)[i:])
			}
		}
	}
}

// subtract takes the rows of U' diag(inverse) U from top on off c.
func (f *supernodal) subtract(c panel, u *panel, p *pivots, inverse []float64, top int) {
	p.addUpper(&f.multiplier, product{
		C: c, Alpha: -1, Upper: true,
		A: u.Slice(0, u.Rows, top, top+c.Rows).T(), Scale: inverse, B: u.Slice(0, u.Rows, top, u.Cols),
	})
}

// solveRows is the height from which a panel repays gathering its part of the vector.
const solveRows = 4

func (f *supernodal) forward(values, inverse, x []float64) {
	for s := range f.nodes {
		node := &f.nodes[s]
		if node.rows >= solveRows {
			local := f.gather(node.columns, x)
			forward(node.panel(values), inverse[node.first:], local)
			for q, k := range node.columns {
				x[k] = local[q]
			}
			continue
		}
		for i, k := range node.columns[:node.rows] {
			x[k] *= inverse[k]
			scatter(x, -x[k], node.columns[i+1:], values[node.offset+i*node.stride+i+1:])
		}
	}
}

func (f *supernodal) backward(values, inverse, x []float64) {
	for s := len(f.nodes) - 1; s >= 0; s-- {
		node := &f.nodes[s]
		if node.rows >= solveRows {
			local := f.gather(node.columns, x)
			backward(node.panel(values), inverse[node.first:], local)
			copy(x[node.first:], local[:node.rows])
			continue
		}
		for i := int(node.rows) - 1; i >= 0; i-- {
			k := node.columns[i]
			x[k] -= inverse[k] * kernel.SparseDot(node.columns[i+1:], values[node.offset+i*node.stride+i+1:], x)
		}
	}
}

func (f *supernodal) gather(columns []int32, x []float64) []float64 {
	local := f.scratch[:len(columns)]
	for q, k := range columns {
		local[q] = x[k]
	}
	return local
}

// scatter adds alpha val[k] to dst[places[k]].
func scatter(dst []float64, alpha float64, places []int32, val []float64) {
	to := unchecked.Of(dst)
	val = val[:len(places)]
	for k, j := range places {
		to[uint32(j)] += alpha * val[k]
	}
}
