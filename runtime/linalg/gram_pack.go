package linalg

import (
	"math"

	"github.com/proxgen/proxgen/runtime/internal/kernel"
)

// nextTerms lists as many terms of nonzero weight as the lane's panels hold, and
// returns their number and where the next batch starts.
func (g *Gram[A]) nextTerms(lane *gramLane, next, end int) (count, rest int) {
	for ; next < end && count < len(lane.terms); next++ {
		term := next
		if g.kind == denseColumns {
			term = g.column(next)
		}
		if w := g.weight(term); w != 0 {
			lane.terms[count], lane.roots[count] = int32(term), math.Sqrt(w)
			count++
		}
	}
	return count, next
}

// pack fills the lane's panels with its listed terms, each times the root of its weight.
// It returns the first columns of the panels, as rows, if those can be read where they are.
func (g *Gram[A]) pack(lane *gramLane, count int) (unpacked kernel.Block[A]) {
	terms := lane.terms[:count]
	switch {
	case count == 0:
		return unpacked
	case g.kind == denseColumns:
		return g.packColumns(lane, terms)
	case g.kind == sparseRowsPacked:
		g.packSparseRows(lane, terms)
	case g.copies != nil:
		g.packCopies(lane, terms)
	case g.options.Columns != nil:
		g.packChosen(lane, terms)
	default:
		g.packRows(lane, terms)
	}
	g.packAppended(lane, terms)
	return unpacked
}

func (g *Gram[A]) packRows(lane *gramLane, rows []int32) {
	a := kernel.View(g.dense)
	for k := 0; k < len(rows); {
		run := 1
		for k+run < len(rows) && rows[k+run] == rows[k]+int32(run) {
			run++
		}
		top := int(rows[k])
		kernel.Pack(lane.panels, k, a.Slice(top, top+run, 0, a.Cols), g.center, lane.roots[k:])
		k += run
	}
}

func (g *Gram[A]) packChosen(lane *gramLane, rows []int32) {
	const perLine = 8
	for k, i := range rows {
		row, root := g.dense.Row(int(i)), lane.roots[k]
		var next []A // is fetched meanwhile, a share for each panel, if most of its lines will be wanted
		if k+1 < len(rows) && perLine*g.columns >= len(row) {
			next = g.dense.Row(int(rows[k+1]))
		}
		share := len(next) * kernel.PanelWidth / max(g.columns, 1)
		for p := 0; p < g.columns; p += kernel.PanelWidth {
			if len(next) > 0 {
				kernel.Prefetch(next[:min(share+1, len(next))])
				next = next[min(share+1, len(next)):]
			}
			chosen := g.options.Columns[p:min(p+kernel.PanelWidth, g.columns)]
			to := lane.panels.Data[p*lane.panels.Rows+k*kernel.PanelWidth:][:len(chosen)]
			center := g.center[p:][:len(chosen)]
			for q, j := range chosen {
				to[q] = root * (float64(row[j]) - center[q])
			}
		}
	}
}

// packCopies is packChosen from the copies of the columns. It reads four side by side, to fill half a line of a panel.
func (g *Gram[A]) packCopies(lane *gramLane, rows []int32) {
	const together = 4
	roots, last := lane.roots[:len(rows)], int(rows[len(rows)-1])
	column := func(p int) []A { return g.copies.column(g.options.Columns[p]) }
	p := 0
	for ; p+together <= g.columns; p += together {
		a, b, c, d, center := column(p), column(p+1), column(p+2), column(p+3), [together]float64(g.center[p:])
		b, c, d = b[:len(a)], c[:len(a)], d[:len(a)]
		for q := p + together; q < min(p+2*together, g.columns); q++ {
			kernel.Prefetch(column(q)[rows[0] : last+1])
		}
		panel := lane.panels.Data[lane.panels.Column(p):]
		for k, i := range rows {
			to, root := (*[together]float64)(panel[k*kernel.PanelWidth:]), roots[k]
			to[0], to[1] = root*(float64(a[i])-center[0]), root*(float64(b[i])-center[1])
			to[2], to[3] = root*(float64(c[i])-center[2]), root*(float64(d[i])-center[3])
		}
	}
	for ; p < g.columns; p++ {
		a, panel := column(p), lane.panels.Data[lane.panels.Column(p):]
		for k, i := range rows {
			panel[k*kernel.PanelWidth] = roots[k] * (float64(a[i]) - g.center[p])
		}
	}
}

func (g *Gram[A]) packSparseRows(lane *gramLane, rows []int32) {
	zeros := lane.sums[:g.columns]
	clear(zeros)
	kernel.Pack(lane.panels, 0, kernel.Block[float64]{Rows: len(rows), Cols: g.columns, Right: 1, Data: zeros}, g.center, lane.roots)
	for k, i := range rows {
		col, val := g.sparse.Row(int(i))
		to, root := lane.panels.Data[k*kernel.PanelWidth:], lane.roots[k]
		for q, j := range col {
			if p := int(g.place[j]) - 1; p >= 0 {
				to[lane.panels.Column(p)] = root * (float64(val[q]) - g.center[p])
			}
		}
	}
}

func (g *Gram[A]) packAppended(lane *gramLane, rows []int32) {
	p := g.columns
	if g.options.Ones {
		to := lane.panels.Data[lane.panels.Column(p):]
		for k := range rows {
			to[k*kernel.PanelWidth] = lane.roots[k]
		}
		p++
	}
	for t := range g.targets {
		to := lane.panels.Data[lane.panels.Column(p+t):]
		for k, i := range rows {
			to[k*kernel.PanelWidth] = lane.roots[k] * g.options.Targets[int(i)*g.targets+t]
		}
	}
}

func (g *Gram[A]) packColumns(lane *gramLane, columns []int32) (unpacked kernel.Block[A]) {
	a, o := kernel.View(g.dense), &g.options
	if o.Columns == nil && o.Weights == nil && o.Center == nil {
		first, rest := int(columns[0]), kernel.Panels{Rows: lane.panels.Rows, Data: lane.panels.Data[lane.panels.Column(g.known):]}
		kernel.PackTransposed(rest, a.Slice(g.known, a.Rows, first, first+len(columns)))
		return a.Slice(0, g.known, first, first+len(columns))
	}
	var center [kernel.Depth]float64
	if o.Center != nil {
		for k, j := range columns {
			center[k] = o.Center[j]
		}
	}
	for i := range a.Rows {
		row, to := a.Row(i), lane.panels.Data[lane.panels.Column(i):]
		for k, j := range columns {
			to[k*kernel.PanelWidth] = lane.roots[k] * (float64(row[j]) - center[k])
		}
	}
	return unpacked
}
