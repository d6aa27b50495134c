package factor

// simplicial stores L column by column, with each pivot in place of its 1.
type simplicial struct {
	start []int
	rows  []int32

	// The entries left of the diagonal, row by row.
	leftStart []int
	left      []entry
	sums      []float64 // zero between columns
}

// entry is a place in L: a column, and the distance from its start.
type entry struct{ column, offset int32 }

// newSimplicial lays the factor out, and fills in where each entry of the matrix goes.
func newSimplicial(a *Analysis, slots []int) *simplicial {
	n := len(a.order)
	s := &simplicial{
		start: make([]int, n+1), rows: make([]int32, a.nonzeros),
		leftStart: make([]int, n+1), left: make([]entry, 0, a.nonzeros-n), sums: make([]float64, n),
	}
	end := make([]int, n) // of each column so far
	for k := range int32(n) {
		s.start[k+1] = s.start[k] + int(a.count[k])
		s.rows[s.start[k]], end[k] = k, s.start[k]+1
		for e := a.lower.start[k]; e < a.lower.start[k+1]; e++ {
			i := a.lower.other[e]
			for j := i; s.rows[end[j]-1] != k; j = a.parent[j] {
				s.left = append(s.left, entry{j, int32(end[j] - s.start[j])})
				s.rows[end[j]] = k
				end[j]++
			}
			slots[a.lower.source[e]] = end[i] - 1
		}
		s.leftStart[k+1] = len(s.left)
	}
	return s
}

func (s *simplicial) factor(values []float64, p *pivots) {
	start, rows, sums := s.start, s.rows, s.sums
	values = values[:len(rows)]
	for k := range sums {
		pivot := values[start[k]]
		for _, e := range s.left[s.leftStart[k]:s.leftStart[k+1]] {
			top, end := start[e.column], start[e.column+1]
			at := top + int(e.offset)
			u := values[at] * values[top]
			pivot -= u * values[at]
			for q := at + 1; q < end; q++ {
				sums[rows[q]] += u * values[q]
			}
		}
		if count := start[k+1] - start[k]; !p.spend(count * count) {
			clear(sums)
			return
		}
		values[start[k]] = p.accept(k, pivot)
		inverse := p.inverse[k]
		for q, end := start[k]+1, start[k+1]; q < end; q++ {
			sum := &sums[rows[q]]
			values[q], *sum = (values[q]-*sum)*inverse, 0
		}
	}
}

func (s *simplicial) solve(values, inverse, x []float64) {
	start, rows := s.start[:len(x)+1], s.rows
	values = values[:len(rows)]
	for k := range x {
		xk := x[k]
		for q, end := start[k]+1, start[k+1]; q < end; q++ {
			x[rows[q]] -= values[q] * xk
		}
	}
	for k := len(x) - 1; k >= 0; k-- {
		// The nearest row was solved last, so it is used last.
		sum := x[k] * inverse[k]
		for q, top := start[k+1]-1, start[k]; q > top; q-- {
			sum -= values[q] * x[rows[q]]
		}
		x[k] = sum
	}
}
