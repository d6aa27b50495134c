package lift

import (
	"slices"

	"github.com/proxgen/proxgen/runtime/groups"
	"github.com/proxgen/proxgen/runtime/matrix"
)

// Affine is a vector of affine functions of a model's columns. It holds until the
// next Begin, and no method changes it. Its rows may be parted into consecutive
// groups; unless Members or Whole made them, each row is a group of its own.
type Affine struct {
	model    *Model
	start    []int // of each row's entries, and their end
	col      []int32
	val      []float64
	constant []float64
	runs     []int // of each group's rows, and their end; nil for single rows
	ownRuns  []int // memory for runs that are not borrowed
}

// build returns n rows, to which row adds the entries and constants. Once the model
// is too large, every function is empty, and so is all that is made from it.
func (m *Model) build(n int, runs []int, row func(a *Affine, i int)) *Affine {
	if m.used == len(m.pool) {
		m.pool = append(m.pool, &Affine{model: m})
	}
	a := m.pool[m.used]
	m.used++
	if m.entries += n; m.entries > mostEntries || m.tooLarge {
		m.tooLarge, n, runs = true, 0, nil
	}
	a.start, a.col, a.val = append(slices.Grow(a.start[:0], n+1), 0), slices.Grow(a.col[:0], n), slices.Grow(a.val[:0], n)
	a.constant, a.runs = zeros(a.constant, n), runs
	for i := range n {
		row(a, i)
		a.start = append(a.start, len(a.col))
		if m.entries+len(a.col) > mostEntries {
			m.tooLarge, a.start, a.constant, a.runs = true, a.start[:1], a.constant[:0], nil
			break
		}
	}
	m.entries += len(a.col)
	return a
}

// zeros returns n zeros, in the memory of old if that is large enough.
func zeros[T int | int32 | float64 | bool](old []T, n int) []T {
	old = slices.Grow(old[:0], n)[:n]
	clear(old)
	return old
}

func (a *Affine) put(col int32, value float64) {
	a.col, a.val = append(a.col, col), append(a.val, value)
}

func (a *Affine) row(i int) ([]int32, []float64) {
	return a.col[a.start[i]:a.start[i+1]], a.val[a.start[i]:a.start[i+1]]
}

// add adds factor times row k of b to row i, which is under construction. A column may then repeat.
func (a *Affine) add(i int, factor float64, b *Affine, k int) {
	col, val := b.row(k)
	for e, j := range col {
		a.put(j, factor*val[e])
	}
	a.constant[i] += factor * b.constant[k]
}

// Len returns the number of rows.
func (a *Affine) Len() int { return len(a.constant) }

// Groups returns the number of groups.
func (a *Affine) Groups() int {
	if a.runs == nil {
		return a.Len()
	}
	return len(a.runs) - 1
}

func (a *Affine) group(g int) (first, end int) {
	if a.runs == nil {
		return g, g + 1
	}
	return a.runs[g], a.runs[g+1]
}

// pick returns n rows of a. Where source is negative, the row is 0.
func (a *Affine) pick(n int, runs []int, source func(i int) int) *Affine {
	return a.model.build(n, runs, func(b *Affine, i int) {
		if k := source(i); k >= 0 {
			b.add(i, 1, a, k)
		}
	})
}

// regroup parts the rows of a new function into count groups of the given lengths.
func (a *Affine) regroup(count int, length func(g int) int) *Affine {
	if a.model.tooLarge {
		return a
	}
	a.ownRuns = zeros(a.ownRuns, count+1)
	for g := range count {
		a.ownRuns[g+1] = a.ownRuns[g] + length(g)
	}
	a.runs = a.ownRuns
	return a
}

// Times returns each row times its factor.
func (a *Affine) Times(factors Numbers) *Affine {
	factors = a.model.admit(factors)
	return a.model.build(a.Len(), a.runs, func(b *Affine, i int) { b.add(i, factors.at(i), a, i) })
}

// Shift returns each row plus its number.
func (a *Affine) Shift(values Numbers) *Affine { return a.Plus(a.model.Constant(a.Len(), values)) }

// Plus returns a + b, in the groups of a. The rows of b repeat as often as needed.
func (a *Affine) Plus(b *Affine) *Affine { return a.combine(1, b, 1) }

// Minus is Plus for a - b.
func (a *Affine) Minus(b *Affine) *Affine { return a.combine(1, b, -1) }

func (a *Affine) combine(alpha float64, b *Affine, beta float64) *Affine {
	return a.model.build(a.Len(), a.runs, func(c *Affine, i int) {
		c.add(i, alpha, a, i)
		c.add(i, beta, b, i%b.Len())
	})
}

// Slice returns n rows, from first on.
func (a *Affine) Slice(first, n int) *Affine {
	return a.pick(n, nil, func(i int) int { return first + i })
}

// Append returns the rows of a, and then those of b.
func (a *Affine) Append(b *Affine) *Affine {
	return a.model.build(a.Len()+b.Len(), nil, func(c *Affine, i int) {
		if i < a.Len() {
			c.add(i, 1, a, i)
		} else {
			c.add(i, 1, b, i-a.Len())
		}
	})
}

// Repeat returns each row so many times in a row.
func (a *Affine) Repeat(times int) *Affine {
	return a.pick(a.Len()*times, nil, func(i int) int { return i / times })
}

// Members returns the rows that the groups of l list, group after group.
func (a *Affine) Members(l *groups.Layout) *Affine {
	return a.pick(l.Total(), l.Start, func(i int) int { return int(l.Member[i]) })
}

// Runs returns the rows in groups of the given length.
func (a *Affine) Runs(length int) *Affine {
	return a.Slice(0, a.Len()).regroup(a.Len()/max(length, 1), func(int) int { return length })
}

// Whole returns the rows as one group.
func (a *Affine) Whole() *Affine {
	return a.Slice(0, a.Len()).regroup(1, func(int) int { return a.Len() })
}

// Member returns row k of each group.
func (a *Affine) Member(k int) *Affine {
	return a.pick(a.Groups(), nil, func(g int) int { return a.runs[g] + k })
}

// Chosen returns row choices[g] of each group g.
func (a *Affine) Chosen(choices []int32) *Affine {
	return a.pick(a.Groups(), nil, func(g int) int { return a.runs[g] + int(choices[g]) })
}

// Rest returns each group without its first row.
func (a *Affine) Rest() *Affine {
	g := 0
	rest := a.pick(a.Len()-a.Groups(), nil, func(i int) int {
		for i+g+1 >= a.runs[g+1] {
			g++
		}
		return i + g + 1
	})
	return rest.regroup(a.Groups(), func(g int) int { return a.runs[g+1] - a.runs[g] - 1 })
}

// Sums returns the sum of each group.
func (a *Affine) Sums() *Affine {
	return a.model.build(a.Groups(), nil, func(b *Affine, g int) {
		for k, end := a.group(g); k < end; k++ {
			b.add(g, 1, a, k)
		}
	})
}

// Spread returns row g for each row in group g of like, in those groups.
func (a *Affine) Spread(like *Affine) *Affine {
	g := 0
	return a.pick(like.Len(), like.runs, func(i int) int {
		for _, end := like.group(g); i >= end; _, end = like.group(g) {
			g++
		}
		return g
	})
}

// Weigh returns each group times its factor.
func (a *Affine) Weigh(factors Numbers) *Affine {
	spread := a.model.Constant(a.Groups(), factors).Spread(a)
	return a.model.build(a.Len(), a.runs, func(b *Affine, i int) { b.add(i, spread.constant[i], a, i) })
}

// Capped returns each group's factor, which is at most the length of that group of like, times row g.
func (a *Affine) Capped(factor Numbers, like *Affine) *Affine {
	factor = a.model.admit(factor)
	return a.model.build(a.Len(), nil, func(b *Affine, g int) {
		first, end := like.group(g)
		b.add(g, min(factor.at(g), float64(end-first)), a, g)
	})
}

// Entries returns the linear part of a, which must be in the unknowns alone. It holds until the next Begin.
func (a *Affine) Entries() matrix.Sparse[float64] {
	return matrix.Sparse[float64]{Rows: a.Len(), Cols: a.model.unknowns, RowStart: a.start, Col: a.col, Val: a.val}
}
