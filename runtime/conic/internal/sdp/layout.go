package sdp

import (
	"cmp"
	"slices"

	"github.com/proxgen/proxgen/runtime/internal/kernel"
	"github.com/proxgen/proxgen/runtime/matrix"
)

// Layout is the pattern of the matrices F that multiply each variable in a cone.
type Layout struct {
	Columns []int32 // the nodes of the Newton system that touch the cone, those with most entries first
	order   int
	node    int // of its first row
	mirroring

	// places are those where some F has an entry. The first needed[p] of them serve the columns from p on.
	places []place
	needed []int32

	start   []int   // of each column's entries
	entries []int32 // the place of each, rising within a column
	sources []int32 // and where it is among the values of the program's matrix
}

// place is entry (i, j) of the lower triangle, and its row in the cone.
type place struct{ i, j, row int32 }

// newLayout reads the pattern of a cone whose rows of a start at first.
func newLayout(a *matrix.Sparse[float64], first, order int) *Layout {
	l := &Layout{order: order}
	from, to := a.RowStart[first], a.RowStart[first+order*(order+1)/2]
	rank := l.rankColumns(a.Col[from:to])

	// A place is needed up to the last column that has it.
	type use struct {
		place
		last int32
	}
	var uses []use
	for i, row := int32(0), int32(0); int(i) < order; i++ {
		for j := int32(0); j <= i; j, row = j+1, row+1 {
			if begin, end := a.RowStart[first+int(row)], a.RowStart[first+int(row)+1]; end > begin {
				uses = append(uses, use{place{i, j, row}, slices.Max(rank[begin-from : end-from])})
			}
		}
	}
	slices.SortFunc(uses, func(u, v use) int { return cmp.Or(cmp.Compare(v.last, u.last), cmp.Compare(u.row, v.row)) })

	l.places, l.needed = make([]place, len(uses)), make([]int32, len(l.Columns))
	l.entries, l.sources = make([]int32, to-from), make([]int32, to-from)
	next := slices.Clone(l.start)
	for at, u := range uses {
		l.places[at], l.needed[u.last] = u.place, int32(at+1)
		for k := a.RowStart[first+int(u.row)]; k < a.RowStart[first+int(u.row)+1]; k++ {
			p := rank[k-from]
			l.entries[next[p]], l.sources[next[p]] = int32(at), int32(k)
			next[p]++
		}
	}
	for p := len(l.needed) - 2; p >= 0; p-- {
		l.needed[p] = max(l.needed[p], l.needed[p+1])
	}
	return l
}

// rankColumns sets Columns and start, and returns the place in Columns of each entry's variable.
func (l *Layout) rankColumns(col []int32) []int32 {
	type variable struct{ column, count, seen int32 }
	var variables []variable
	seen, rank := map[int32]int32{}, make([]int32, len(col))
	for k, j := range col {
		at, known := seen[j]
		if !known {
			at = int32(len(variables))
			seen[j], variables = at, append(variables, variable{j, 0, at})
		}
		rank[k] = at
		variables[at].count++
	}
	slices.SortFunc(variables, func(u, v variable) int { return cmp.Or(cmp.Compare(v.count, u.count), cmp.Compare(u.column, v.column)) })
	l.Columns, l.start = make([]int32, len(variables)), make([]int, len(variables)+1)
	sorted := make([]int32, len(variables))
	for p, v := range variables {
		l.Columns[p], l.start[p+1], sorted[v.seen] = v.column, l.start[p]+int(v.count), int32(p)
	}
	for k, at := range rank {
		rank[k] = sorted[at]
	}
	return rank
}

// Flops estimates the operations of one iteration, without the factorisation.
func (l *Layout) Flops() float64 {
	const perCube = 14 // for the products, factors and inverses of dense matrices
	n := float64(l.order)
	flops := perCube * n * n * n
	for p := range l.Columns {
		byPairs, byProduct := l.prices(p)
		flops += 2 * (min(byPairs, byProduct) + float64(len(l.entries)-l.start[p]))
	}
	return flops
}

// Bytes returns the memory of a Block.
func (l *Layout) Bytes() float64 {
	const squares = 12 // as much as all its matrices, packed and sparse ones too
	return 8*squares*float64(l.order)*float64(l.order) + 32*float64(len(l.entries)) + 20*float64(len(l.places))
}

// prices returns the times of the two ways to W F for column p, in scalar multiplications.
func (l *Layout) prices(p int) (byPairs, byProduct float64) {
	n, own, needed := float64(l.order), float64(l.start[p+1]-l.start[p]), float64(l.needed[p])
	const call = 20
	return own * (3*needed + call), 10*call + own*min(n/4+2*call, 8*n*n/own) + n*n*(min(n, 2*own)+4)/(2*kernel.ProductSpeed) + 2*needed
}
