package sdp

import (
	"cmp"
	"math"
	"slices"

	"github.com/proxgen/proxgen/runtime/internal/kernel"
	"github.com/proxgen/proxgen/runtime/matrix"
)

// Layout is the pattern of the matrices F that multiply each variable in a cone.
type Layout struct {
	Columns []int32 // the variables that touch the cone, those with most entries first
	order   int
	start   []int // of each one's entries
	entries []entry
}

// entry is a place in the lower triangle of an F, and among the values of the program's matrix.
type entry struct{ i, j, source int32 }

// NewLayout reads the pattern of a cone whose rows of a start at first.
func NewLayout(a *matrix.Sparse[float64], first, order int) *Layout {
	l := &Layout{order: order}
	for i, row := int32(0), first; int(i) < order; i++ {
		for j := int32(0); j <= i; j, row = j+1, row+1 {
			for k := a.RowStart[row]; k < a.RowStart[row+1]; k++ {
				l.entries = append(l.entries, entry{i, j, int32(k)})
			}
		}
	}
	count := map[int32]int{}
	for _, e := range l.entries {
		count[a.Col[e.source]]++
	}
	slices.SortFunc(l.entries, func(e, f entry) int {
		p, q := a.Col[e.source], a.Col[f.source]
		if p == q {
			return cmp.Compare(e.source, f.source)
		}
		return cmp.Or(cmp.Compare(count[q], count[p]), cmp.Compare(p, q))
	})
	for k, e := range l.entries {
		if k == 0 || a.Col[e.source] != l.Columns[len(l.Columns)-1] {
			l.Columns, l.start = append(l.Columns, a.Col[e.source]), append(l.start, k)
		}
	}
	l.start = append(l.start, len(l.entries))
	return l
}

// Flops estimates the operations of one iteration, without the factorisation.
func (l *Layout) Flops() float64 {
	const products = 24
	n := float64(l.order)
	flops := products * n * n * n
	for p := range l.Columns {
		byPairs, byProduct := l.prices(p)
		flops += 2 * min(byPairs, byProduct)
	}
	return flops
}

// Bytes returns the memory of a Block.
func (l *Layout) Bytes() float64 {
	return 8*squares*float64(l.order)*float64(l.order) + 20*float64(len(l.entries))
}

// prices returns the times of the two ways to row p of the Schur complement (Fujisawa, Kojima and Nakata).
func (l *Layout) prices(p int) (byPairs, byProduct float64) {
	n, own, rest := float64(l.order), float64(l.start[p+1]-l.start[p]), float64(len(l.entries)-l.start[p])
	return 3 * own * rest, 200 + own*(n/4+20) + n*n*(min(n, 2*own)+4)/(2*kernel.ProductSpeed) + 2*rest
}

// Load takes the values of the program's matrix.
func (b *Block) Load(val []float64) {
	for k, e := range b.entries {
		if b.values[k] = val[e.source] / math.Sqrt2; e.i == e.j {
			b.values[k] = val[e.source] / 2
		}
	}
}

// Condense adds the diagonal of G'WG to that of the Newton system, and sets others to
// the rest: for each of Columns in turn, its entries with those after it.
func (b *Block) Condense(diagonal, others []float64) {
	n, s, z := b.order, b.inverseS.Data, b.z.Data
	for p, column := range b.Columns {
		if (n > pollRows || p%pollRows == pollRows-1) && b.stop() {
			return
		}
		own, weights := b.entries[b.start[p]:b.start[p+1]], b.values[b.start[p]:b.start[p+1]]
		byPairs, byProduct := b.prices(p)
		if byProduct < byPairs {
			b.sandwich(own, weights)
		}
		for q := p; q < len(b.Columns); q++ {
			sum := 0.0
			for k := b.start[q]; k < b.start[q+1]; k++ {
				i, j, t := int(b.entries[k].i), int(b.entries[k].j), 0.0
				if byProduct < byPairs {
					t = b.a.Data[i*n+j] + b.a.Data[j*n+i]
				} else {
					for r, e := range own {
						u, v := int(e.i)*n, int(e.j)*n
						t += weights[r] * (s[u+i]*z[v+j] + s[v+i]*z[u+j] + s[u+j]*z[v+i] + s[v+j]*z[u+i])
					}
				}
				sum += b.values[k] * t
			}
			if q == p {
				diagonal[column] += sum
			} else {
				others[0], others = sum, others[1:]
			}
		}
	}
}

// sandwich sets b.a to inv(S) F Z, working only on the rows of F that have entries.
func (b *Block) sandwich(own []entry, weights []float64) {
	n, used := b.order, 0
	place := b.lanczos[:n] // of each row among those used, plus 1
	clear(place)
	row := func(i int32) []float64 {
		if place[i] == 0 {
			clear(b.c.Row(used))
			copy(b.b.Row(used), b.inverseS.Row(int(i)))
			used++
			place[i] = float64(used)
		}
		return b.c.Row(int(place[i]) - 1)
	}
	for r, e := range own {
		kernel.Axpy(row(e.i), weights[r], b.z.Row(int(e.j)))
		kernel.Axpy(row(e.j), weights[r], b.z.Row(int(e.i)))
	}
	b.multiply(b.a, b.b.Slice(0, used, 0, n).T(), b.c.Slice(0, used, 0, n))
}
