package lu

import "math"

// Most of a basis is triangular. The columns of the identity come first, then the columns that have
// one entry in the rows that are left, and then the rows that have one entry in the columns that are left.
// Only the nucleus that remains needs elimination.

// triangle is the room for finding that order.
type triangle struct {
	rows, columns []tally  // by row, and by the number of a column in listed
	listed        []uint32 // the columns that are not those of the identity
	order         []uint32 // the column at each place
	queue         []uint32
	start, across []uint32 // the pattern of listed, by the rows that the identity leaves
}

// tally counts the entries of a line that are left. Where that is one, their exclusive or is its index.
type tally struct {
	count int32
	mix   uint32
}

// placed is the count of a line that has its place. It stays negative as its entries go.
const placed = -1

func (t *triangle) allocate(size int) {
	*t = triangle{
		rows: make([]tally, size), columns: make([]tally, size), listed: make([]uint32, 0, size),
		order: make([]uint32, size), queue: make([]uint32, 0, size), start: make([]uint32, size+2),
	}
}

// leastPivot is the size below which a pivot counts as zero. The matrix must be scaled.
const leastPivot = 1e-11

// Factor factorises the basis of these columns, and sorts them by their places. It fails if the basis is singular.
func (f *Factors) Factor(basis []uint32) bool {
	before := f.Work
	f.placeUnits(basis)
	f.placeShortColumns()
	f.placeShortRows()
	if !f.eliminate() || !f.gather() {
		return false
	}
	copy(basis, f.order)
	f.end, f.retired, f.spikes = f.size, f.retired[:0], f.spikes[:1]
	f.r.reset()
	clear(f.top)
	f.Work += 10*int(f.size) + 10*perLine*len(f.listed) + 10*(len(f.u.Entries)+len(f.l.Entries))
	f.factorWork, f.wear = f.Work-before, 0
	return true
}

func (f *Factors) put(place, row, column uint32) {
	f.Place[row], f.Row[place], f.order[place], f.rows[row].count = place, row, column, placed
}

func (f *Factors) placeUnits(basis []uint32) {
	identity := uint32(len(f.matrix.Start)-1) - f.size
	clear(f.rows)
	f.units, f.listed = 0, f.listed[:0]
	for _, j := range basis {
		if j < identity {
			f.listed = append(f.listed, j)
			continue
		}
		f.put(f.units, j-identity, j)
		f.rows[j-identity].count = math.MinInt32 / 2 // the entries of its row are still to be counted
		f.units++
	}
	clear(f.columns[:len(f.listed)])
}

func (f *Factors) placeShortColumns() {
	rows, columns, start, queue := f.rows, f.columns, f.start, f.queue[:0]
	for k, j := range f.listed {
		for _, e := range f.matrix.Line(j) {
			rows[e.At].count++
			rows[e.At].mix ^= uint32(k)
		}
	}
	total := uint32(0)
	for i, row := range rows {
		start[i+1] = total
		total += uint32(max(row.count, 0))
	}
	f.across = resized(f.across, int(total))
	for k, j := range f.listed {
		column := &columns[k]
		for _, e := range f.matrix.Line(j) {
			if rows[e.At].count > 0 {
				f.across[start[e.At+1]] = uint32(k)
				start[e.At+1]++
				column.count, column.mix = column.count+1, column.mix^e.At
			}
		}
		if column.count == 1 {
			queue = append(queue, uint32(k))
		}
	}
	f.first = f.units
	for next := 0; next < len(queue); next++ {
		k := queue[next]
		if columns[k].count != 1 {
			continue
		}
		i := columns[k].mix
		f.put(f.first, i, f.listed[k])
		f.first++
		columns[k].count = placed
		for _, other := range f.across[start[i]:start[i+1]] {
			column := &columns[other]
			column.mix ^= i
			if column.count--; column.count == 1 {
				queue = append(queue, other)
			}
		}
	}
}

// placeShortRows also begins L, by the rows' own numbers.
func (f *Factors) placeShortRows() {
	rows, queue := f.rows, f.queue[:0]
	f.l.reset()
	for i, row := range rows {
		if row.count == 1 {
			queue = append(queue, uint32(i))
		}
	}
	f.core = f.first
	for next := 0; next < len(queue); next++ {
		i := queue[next]
		if rows[i].count != 1 {
			continue
		}
		k, pivot, first := rows[i].mix, 0.0, len(f.l.Entries)
		f.put(f.core, i, f.listed[k])
		f.core++
		f.columns[k].count = placed
		for _, e := range f.matrix.Line(f.listed[k]) {
			if row := &rows[e.At]; row.count > 0 {
				f.l.Entries, row.mix = append(f.l.Entries, e), row.mix^k
				if row.count--; row.count == 1 {
					queue = append(queue, e.At)
				}
			} else if e.At == i {
				pivot = e.Value
			}
		}
		for q := first; q < len(f.l.Entries); q++ {
			f.l.Entries[q].Value /= -pivot
		}
		f.l.endLine()
	}
}

// gather writes L and U by places, once every row has one.
func (f *Factors) gather() bool {
	f.u.reset()
	for p := range f.units {
		f.inverse[p] = 1
		f.u.endLine()
	}
	entries := f.u.Entries
	for p := f.units; p < f.size; p++ {
		line := f.matrix.Line(f.order[p])
		if p >= f.core {
			line = f.nucleus.finished[p-f.core]
		}
		pivot := 0.0
		for _, e := range line {
			if at := f.Place[e.At]; at == p {
				pivot = e.Value
			} else if at < p {
				entries = append(entries, Entry{at, e.Value})
			}
		}
		if !(math.Abs(pivot) > leastPivot) {
			return false
		}
		f.inverse[p], f.u.Start = 1/pivot, append(f.u.Start, uint32(len(entries)))
	}
	f.u.Entries = entries
	f.ut.Transpose(&f.u, int(f.size))
	for k := range f.l.Entries {
		f.l.Entries[k].At = f.Place[f.l.Entries[k].At]
	}
	f.lt.Transpose(&f.l, int(f.size))
	for k := range f.lt.Entries {
		f.lt.Entries[k].At += f.first
	}
	return true
}
