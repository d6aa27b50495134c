package lift

import (
	"math"
	"slices"

	"github.com/proxgen/proxgen/runtime/kkt"
	"github.com/proxgen/proxgen/runtime/matrix"
)

// Matrix is a linear map whose pattern is fixed.
type Matrix struct {
	a      matrix.Sparse[float64]
	known  bool // false if it is too large to write down
	probed bool // its entries come later, and may follow the params
}

// Explicit returns the entries of f that are not zero. If f has more than so many, a model that applies it is too large.
func Explicit(f kkt.Form, most int) *Matrix {
	a, known := kkt.Entries(f, most)
	return &Matrix{a: a, known: known}
}

// Probed returns a full matrix, whose entries SetColumn supplies.
func Probed(rows, cols int) *Matrix {
	a := matrix.Sparse[float64]{Rows: rows, Cols: cols}
	if float64(rows)*float64(cols) > mostEntries/4 {
		return &Matrix{a: a}
	}
	a.RowStart, a.Col, a.Val = make([]int, rows+1), make([]int32, rows*cols), make([]float64, rows*cols)
	for e := range a.Col {
		a.Col[e], a.RowStart[e/cols+1] = int32(e%cols), e+1
	}
	return &Matrix{a: a, known: true, probed: true}
}

// Columns returns how many columns SetColumn must supply.
func (k *Matrix) Columns() int {
	if !k.known {
		return 0
	}
	return k.a.Cols
}

// SetColumn sets column j of a Probed matrix.
func (k *Matrix) SetColumn(j int, column []float64) {
	for i, v := range column {
		k.a.Val[i*k.a.Cols+j] = v
	}
}

// Apply returns k times a. If a has more rows than k has columns, k acts on the first axis of a matrix.
func (a *Affine) Apply(k *Matrix) *Affine {
	m, width := a.model, a.Len()/max(k.a.Cols, 1)
	m.tooLarge = m.tooLarge || !k.known
	m.sum.reserve(m.columns)
	values := Each(k.a.Val)
	if k.probed {
		values = m.admit(values)
	}
	return m.build(k.a.Rows*max(width, 1), nil, func(b *Affine, i int) {
		if width == 0 {
			return
		}
		for e := k.a.RowStart[i/width]; e < k.a.RowStart[i/width+1]; e++ {
			source, value := int(k.a.Col[e])*width+i%width, k.a.Val[e]
			if values.list != 0 {
				value = values.at(e)
			}
			m.sum.addRow(value, a, source)
			b.constant[i] += value * a.constant[source]
		}
		b.col, b.val = m.sum.flush(b.col, b.val)
	})
}

// accumulator sums sparse rows, in the manner of Gustavson (1978).
type accumulator struct {
	values  []float64
	held    []bool
	columns []int32
}

func (s *accumulator) reserve(n int) {
	if n > len(s.values) {
		n = max(n, 2*len(s.values))
		s.values, s.held, s.columns = make([]float64, n), make([]bool, n), make([]int32, 0, n)
	}
}

func (s *accumulator) add(j int32, value float64) {
	if !s.held[j] {
		s.held[j], s.columns = true, append(s.columns, j)
	}
	s.values[j] += value
}

func (s *accumulator) addRow(factor float64, a *Affine, i int) {
	col, val := a.row(i)
	for e, j := range col {
		s.add(j, factor*val[e])
	}
}

// flush appends the sum, by rising columns, and starts a new one.
func (s *accumulator) flush(col []int32, val []float64) ([]int32, []float64) {
	if !slices.IsSorted(s.columns) {
		slices.Sort(s.columns)
	}
	for _, j := range s.columns {
		col, val = append(col, j), append(val, s.values[j])
	}
	s.clear()
	return col, val
}

func (s *accumulator) clear() {
	for _, j := range s.columns {
		s.values[j], s.held[j] = 0, false
	}
	s.columns = s.columns[:0]
}

// Root returns an R with R'R = q, for the positive semidefinite map q, with as many rows as q has rank.
//
// It is Cholesky's method with threshold pivoting on the diagonal (Higham, "Accuracy and
// stability of numerical algorithms", section 10.3): each sweep takes, in order, the columns
// that have kept enough of their diagonal, so a banded q stays banded.
func Root(form kkt.Form) *Matrix {
	q := Explicit(form, mostEntries)
	const sweepFactor, negligible = 1e-2, 1e-13
	n := q.a.Cols
	r := &Matrix{a: matrix.Sparse[float64]{Cols: n, RowStart: []int{0}}, known: q.known}
	if !q.known {
		return r
	}
	var sum accumulator
	sum.reserve(n)
	diagonal, taken, entries := make([]float64, n), make([]bool, n), make([][][2]int32, n) // of each column: its row and place in r
	for j := range n {
		col, val := q.a.Row(j)
		if e, found := slices.BinarySearch(col, int32(j)); found {
			diagonal[j] = val[e]
		}
	}
	left := slices.Clone(diagonal)
	for share := sweepFactor; share > negligible; share *= sweepFactor {
		for p := range n {
			if taken[p] || !(left[p] > share*diagonal[p] && left[p] > 0) {
				continue
			}
			take := func(a *matrix.Sparse[float64], i int, factor float64) {
				col, val := a.Row(i)
				for e, j := range col {
					if !taken[j] {
						sum.add(j, factor*val[e])
					}
				}
			}
			unit, first := 1/math.Sqrt(left[p]), len(r.a.Col)
			take(&q.a, p, unit)
			for _, entry := range entries[p] {
				take(&r.a, int(entry[0]), -unit*r.a.Val[entry[1]])
			}
			r.a.Col, r.a.Val = sum.flush(r.a.Col, r.a.Val)
			if len(r.a.Col) > mostEntries/4 {
				return &Matrix{a: matrix.Sparse[float64]{Rows: n, Cols: n}}
			}
			for e := first; e < len(r.a.Col); e++ {
				j := r.a.Col[e]
				left[j], entries[j] = left[j]-r.a.Val[e]*r.a.Val[e], append(entries[j], [2]int32{int32(r.a.Rows), int32(e)})
			}
			taken[p], r.a.Rows, r.a.RowStart = true, r.a.Rows+1, append(r.a.RowStart, len(r.a.Col))
		}
	}
	return r
}
