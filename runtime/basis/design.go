package basis

import (
	"math"

	"github.com/proxgen/proxgen/runtime/internal/kernel"
	"github.com/proxgen/proxgen/runtime/matrix"
	"github.com/proxgen/proxgen/runtime/num"
)

// design is a dense matrix, or else a sparse one.
type design[T num.Float] struct {
	dense  matrix.Dense[T]
	sparse matrix.Sparse[T]
}

func (a *design[T]) isSparse() bool { return a.sparse.RowStart != nil }

func (a *design[T]) size() (rows, cols int) {
	if a.isSparse() {
		return a.sparse.Rows, a.sparse.Cols
	}
	return a.dense.Rows, a.dense.Cols
}

// stored returns the entries that row i stores, and their columns if it is sparse.
func (a *design[T]) stored(i int) ([]int32, []T) {
	if a.isSparse() {
		return a.sparse.Row(i)
	}
	return nil, a.dense.Row(i)
}

// read sets dst to the whole of row i.
func (a *design[T]) read(dst []float64, i int) {
	columns, values := a.stored(i)
	if !a.isSparse() {
		num.Convert(dst, values)
		return
	}
	clear(dst)
	for k, j := range columns {
		dst[j] = float64(values[k])
	}
}

// counts reports whether row i has any weight.
func (c *Change[T]) counts(i int) bool { return c.weights == nil || c.weights[i] != 0 }

// sample is some of the rows that count, stored by column.
type sample struct {
	rows    []int
	entries []float64
	raw     []float64 // the norm of each column as it was read
}

func (s *sample) column(j int) []float64 { return s.entries[j*len(s.rows):][:len(s.rows)] }

// reserve makes room for so many rows and columns.
func (s *sample) reserve(rows, cols int) {
	if cap(s.rows) < rows || cap(s.entries) < rows*cols || cap(s.raw) < cols {
		s.rows, s.entries, s.raw = make([]int, rows), make([]float64, rows*cols), make([]float64, cols)
	}
}

// pick chooses up to most rows, one from each of as many equal runs. Its place there
// varies, so that data with a period does not show one phase only.
func (c *Change[T]) pick(most int) []int {
	rows, _ := c.rows.size()
	counted := rows
	for _, w := range c.weights {
		if w == 0 {
			counted--
		}
	}
	most = min(most, counted)
	picked, row, place := c.sample.rows[:0], -1, -1 // row is the place-th that counts
	for k := range most {
		first, end := k*counted/most, (k+1)*counted/most
		_, phase := math.Modf(float64(k) * math.Phi)
		wanted := first + int(phase*float64(end-first))
		if counted == rows {
			row, place = wanted, wanted
		}
		for place < wanted {
			if row++; c.counts(row) {
				place++
			}
		}
		picked = append(picked, row)
	}
	c.sample.rows = picked
	return picked
}

// draw reads a sample. Its columns have the norm 1, or 0, and are centred if there is an intercept.
// The targets, if any are given, are one more column.
func (c *Change[T]) draw(most int, targets []T) {
	_, cols := c.rows.size()
	s, row := &c.sample, c.work[1][:cols]
	for k, i := range c.pick(most) {
		c.rows.read(row, i)
		for j, entry := range row {
			s.column(j)[k] = entry
		}
		if targets != nil {
			s.column(cols)[k] = float64(targets[i])
		}
	}
	if targets != nil {
		cols++
	}
	for j := range cols {
		column := s.column(j)
		raw := norm(column)
		if c.intercept {
			mean := average(column)
			for k := range column {
				column[k] -= mean
			}
		}
		size := norm(column)
		if s.raw[j] = raw / size; !(size > 2*num.Epsilon[T]()*raw) || !num.Finite(s.raw[j]) || !num.Finite(1/size) {
			clear(column)
			s.raw[j] = 0
			continue
		}
		for k := range column {
			column[k] /= size
		}
	}
}

func dot(a, b []float64) float64 { return kernel.Dot(a, b) }

func norm(v []float64) float64 { return math.Sqrt(dot(v, v)) }

func average(v []float64) float64 {
	var sum total
	for _, entry := range v {
		sum.add(entry)
	}
	return sum.value() / float64(len(v))
}
