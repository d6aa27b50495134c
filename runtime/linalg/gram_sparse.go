package linalg

import (
	"slices"

	"github.com/proxgen/proxgen/runtime/internal/kernel"
	"github.com/proxgen/proxgen/runtime/isa"
	"github.com/proxgen/proxgen/runtime/matrix"
)

// Sparse sets dst = Z'WZ, and returns its order: the number of columns of Z. It
// goes by pairs of nonzeros or through dense blocks, whichever is cheaper;
// centring does not make it denser.
func (g *Gram[A]) Sparse(dst matrix.Dense[float64], a matrix.Sparse[A], options GramOptions) int {
	g.sparse = a
	order := g.describe(a.Rows, a.Cols, options)
	for p := range g.columns {
		g.place[g.column(p)] = int32(p + 1)
	}
	if pairs := g.pairsInRow(order); pairs*scatterCost() > order*(order+kernel.PanelWidth)/2 {
		g.kind = sparseRowsPacked
		g.accumulate(dst, order, a.Rows, gramWork(a.Rows, order))
	} else {
		g.kind = sparseRowsScattered
		g.findHeavy()
		parts := g.accumulate(dst, order, a.Rows, 4*(a.Rows*pairs+len(a.Col)))
		g.finishScattered(parts)
	}
	for p := range g.columns {
		g.place[g.column(p)] = 0
	}
	kernel.Mirror(g.dst)
	return order
}

// scatterCost is how many multiplications of a dense block one scattered one costs.
// NEON's is not measured: it has half the lanes of AVX2.
func scatterCost() int {
	return [...]int{isa.Go: 2, isa.AVX2: 14, isa.AVX512: 28, isa.NEON: 7}[isa.Active()]
}

// pairsInRow estimates, from a sample, the mean number of pairs of nonzeros in a row of Z.
func (g *Gram[A]) pairsInRow(order int) int {
	pairs, rows := 0, 0
	for i := 0; i < g.sparse.Rows; i += g.sparse.Rows/128 + 1 {
		col, _ := g.sparse.Row(i)
		n := order - g.columns
		for _, j := range col {
			n += int(min(g.place[j], 1))
		}
		pairs, rows = pairs+n*(n+1)/2, rows+1
	}
	return pairs / max(rows, 1)
}

// findHeavy picks the columns that are nearly full. Only for those could taking
// the centre off afterwards cancel digits, so they are centred in each row. Their
// places become negative, and count the slots at the front of the row.
func (g *Gram[A]) findHeavy() {
	g.heavy = g.heavy[:0]
	if g.options.Center == nil {
		return
	}
	present, total := g.lanes[0].values[:g.columns+1], 0.0
	clear(present)
	// Only a column that is in nearly every row matters, so the heavier rows and a share of the others can tell.
	const enough = 512
	for i := range g.sparse.Rows {
		total += g.weight(i)
	}
	each, due := total/enough, 0.0
	total = 0
	for i := range g.sparse.Rows {
		if due += g.weight(i); due < each {
			continue
		}
		col, _ := g.sparse.Row(i)
		w := max(g.weight(i), each)
		for _, j := range col {
			present[g.place[j]] += w
		}
		due, total = due-w, total+w
	}
	for p, w := range present[1:] {
		if w > 0.75*total {
			g.heavy = append(g.heavy, int32(p))
			g.place[g.column(p)] = -int32(len(g.heavy))
		}
	}
}

// scatter adds the pairs of nonzeros in rows first to end to one triangle or the other.
func (g *Gram[A]) scatter(lane *gramLane, sum kernel.Block[float64], first, end int) {
	clear(lane.sums[:sum.Rows])
	copy(lane.index, g.heavy)
	total := 0.0
	for i := first; i < end && !((i+1)%lookRows == 0 && g.pool.Overdue()); i++ {
		w := g.weight(i)
		if w == 0 {
			continue
		}
		n := g.expand(lane, i)
		kernel.AddSparseOuter(sum, w, lane.index[:n], lane.values[:n])
		if g.options.Center != nil {
			kernel.SparseAxpy(lane.sums, w, lane.index[:n], lane.values[:n])
			total += w
		}
	}
	lane.weight = total
}

// expand writes the nonzeros of row i of Z to the lane, with only the heavy
// columns centred, and returns their number.
func (g *Gram[A]) expand(lane *gramLane, i int) int {
	index, values, place := lane.index, lane.values, g.place
	for slot, p := range g.heavy {
		values[slot] = -g.center[p]
	}
	n := len(g.heavy)
	col, val := g.sparse.Row(i)
	for k, j := range col {
		p := place[j]
		if p < 0 {
			values[-p-1] += float64(val[k])
			continue
		}
		index[n], values[n] = p-1, float64(val[k])
		n += int(uint32(-p) >> 31) // 1 unless the column is left out, without a branch
	}
	p := int32(g.columns)
	if g.options.Ones {
		index[n], values[n] = p, 1
		n, p = n+1, p+1
	}
	for t, b := range g.options.Targets[i*g.targets:][:g.targets] {
		index[n+t], values[n+t] = p+int32(t), b
	}
	return n + g.targets
}

// finishScattered gathers the result in the upper triangle, and centres the
// columns that are not heavy.
func (g *Gram[A]) finishScattered(parts int) {
	c, order := g.dst, g.dst.Rows
	if len(g.heavy) > 0 || !slices.IsSorted(g.options.Columns) {
		for top := 0; top < order; top += 8 {
			for j := top; j < order; j++ {
				for i := top; i < min(top+8, j); i++ {
					c.Data[i*c.Down+j] += c.Data[j*c.Down+i]
				}
			}
		}
	}
	if g.options.Center == nil {
		return
	}
	// With u the centre still to be taken off, the product is short of
	// u t' + t u', where t = (sum of weighted rows) - (sum of weights) u / 2.
	u, t := g.center[:order], g.lanes[0].sums[:order]
	clear(u[g.columns:])
	for _, p := range g.heavy {
		u[p] = 0
	}
	for part := range parts {
		if part > 0 {
			kernel.Axpy(t, 1, g.lanes[part].sums[:order])
		}
		kernel.Axpy(t, -g.lanes[part].weight/2, u)
	}
	for i := range order {
		kernel.Axpy(c.Row(i)[i:], -u[i], t[i:])
		kernel.Axpy(c.Row(i)[i:], -t[i], u[i:])
	}
}
