package activeset

import "github.com/proxgen/proxgen/runtime/internal/kernel"

// The point and the rows' values lag behind the multipliers, and follow them only when they are needed.
type lag struct {
	touched []int32   // the rows whose multipliers may have moved in this round
	listed  []bool    // among those
	byPoint []float64 // the multipliers as the point has followed them

	// With few rows, C inverse C' is kept, each row of it from the time that it is first needed. Then z follows
	// without the point, and a step costs only the number of rows times that of the working set.
	gram    []float64 // its last row is z at the point
	known   []bool
	offsets []int32   // of the rows of gram that make up z
	taps    []float64 // and their factors

	mass []float64 // of each row that was coupled: the size of the terms of its own entry of G
}

const (
	// mostGramRows bounds the problems that keep that matrix, which should stay in the cache.
	mostGramRows = 192
	// mostEagerRows bounds those that compute all of it at once. That takes a few microseconds, and keeps later steps even.
	mostEagerRows = 48
)

// touch must come before a change of row i's multiplier.
func (s *Solver) touch(i int32) {
	if !s.listed[i] {
		s.listed[i], s.touched = true, append(s.touched, i)
		s.byPoint[i] = s.y[i]
	}
}

// move adds a multiple of step to the multipliers of the working set.
func (s *Solver) move(step []float64, length float64) {
	for k, i := range s.set.rows {
		s.y[i] += length * step[k]
	}
}

// followRows brings z up to date.
func (s *Solver) followRows() {
	if s.gram == nil {
		if s.followPoint() {
			s.system.evaluate(s.z, s.point)
		}
		return
	}
	m := int32(len(s.z))
	offsets, taps, y, byPoint, count := s.offsets, s.taps, s.y, s.byPoint, 1
	offsets[0], taps[0] = m*m, 1
	for _, i := range s.touched {
		if change := byPoint[i] - y[i]; change != 0 {
			offsets[count], taps[count] = i*m, change
			count++
		}
	}
	if count > 1 {
		kernel.Filter(s.z, s.gram, offsets[:count], taps)
	} else {
		copy(s.z, s.gram[m*m:])
	}
}

// followPoint brings the point up to date, and reports whether it has moved.
func (s *Solver) followPoint() bool {
	sys, entries := s.system, 0
	for _, i := range s.touched {
		if change := s.y[i] - s.byPoint[i]; change != 0 {
			s.byPoint[i] = s.y[i]
			sys.spread(s.force, -change, int(i))
			entries += sys.rows.RowStart[i+1] - sys.rows.RowStart[i]
		}
	}
	if entries > 0 {
		sys.addSolution(s.point, s.force, entries, s.response)
		clear(s.force)
	}
	return entries > 0
}

// untouch empties the list, once all have followed.
func (s *Solver) untouch() {
	for _, i := range s.touched {
		s.listed[i] = false
	}
	s.touched = s.touched[:0]
}

// couple sets s.column to the entries of G between row i and the working set, and returns the row's own entry.
func (s *Solver) couple(i int) (own float64) {
	if s.gram == nil {
		own = s.respond(i)
		for k, held := range s.set.rows {
			s.column[k] = s.system.dot(int(held), s.response)
		}
		return own
	}
	row := s.gramRow(i)
	for k, held := range s.set.rows {
		s.column[k] = row[held]
	}
	return row[i]
}

func (s *Solver) gramRow(i int) []float64 {
	row := s.gram[i*len(s.z):][:len(s.z)]
	if !s.known[i] {
		s.known[i] = true
		s.respond(i)
		s.system.evaluate(row, s.response)
	}
	return row
}

// fillGram computes all rows of the matrix, by products of matrices if one full block holds the constraints.
func (s *Solver) fillGram() {
	const together = kernel.TileRows
	sys, m := s.system, len(s.z)
	b := sys.soleConstraints()
	if b == nil || b.transposed == nil || together*sys.size > len(s.set.lower) {
		for i := range m {
			s.gramRow(i)
		}
		return
	}
	rows := kernel.Block[float64]{Rows: m, Cols: sys.unknowns, Down: 1, Right: m, Data: b.transposed}
	clear(s.gram[:m*m])
	for top := 0; top < m; top += together {
		count := min(together, m-top)
		responses := kernel.Block[float64]{Rows: count, Cols: sys.unknowns, Down: sys.size, Right: 1, Data: s.set.lower[:count*sys.size]} // the set is about to be factorised anew
		clear(responses.Data)
		kernel.AddMulThin(responses.Data, rows.Slice(top, top+count, 0, sys.unknowns), sys.u, sys.size)
		kernel.AddMulThin(s.gram[top*m:][:count*m], responses, b.transposed, m)
	}
	for i := range m {
		s.known[i], s.mass[i] = true, max(sys.mass(i), s.gram[i*(m+1)])
	}
}

// mass returns the size of the terms of row i's own entry of G.
func (s *System) mass(i int) (sum float64) {
	col, val := s.rows.Row(i)
	for e, j := range col {
		sum += val[e] * val[e] * s.compliance[j]
	}
	return sum
}

// respond sets s.response to the inverse times row i, and returns their product.
func (s *Solver) respond(i int) (own float64) {
	sys := s.system
	col, val := sys.rows.Row(i)
	for e, j := range col {
		s.force[j] = val[e]
	}
	sys.solve(s.response, s.force, len(col))
	for e, j := range col {
		s.force[j] = 0
		own += val[e] * s.response[j]
	}
	s.mass[i] = max(sys.mass(i), own)
	return own
}

// dependent reports whether row i follows from the working set, for all that its pivot can tell. The shares are
// those of the working set's rows in it.
func (s *Solver) dependent(i int, pivot float64, shares []float64) bool {
	mass := s.mass[i]
	for k, held := range s.set.rows {
		mass += shares[k] * shares[k] * s.mass[held]
	}
	return !(pivot > pivotShare*mass) || len(s.set.rows) >= min(cap(s.set.rows), s.system.freedom)
}

// border prepares to add the row that couple has seen. It returns its pivot, and how the
// working set's multipliers must move as the row's own moves by sign.
func (s *Solver) border(own, sign float64) (pivot float64, step []float64) {
	k := len(s.set.rows)
	pivot, step = s.set.border(s.column, own), s.step[:k]
	for j, l := range s.set.row(k) {
		step[j] = -sign * l
	}
	s.set.backward(step)
	return pivot, step
}
