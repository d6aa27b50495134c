package activeset

import (
	"errors"
	"slices"

	"github.com/proxgen/proxgen/runtime/matrix"
	"github.com/proxgen/proxgen/runtime/solver"
)

const (
	// mostCondensed is the size up to which a product with the inverse beats a banded solve, whatever the band.
	mostCondensed = 160
	// longestEquality is the most entries of a row of A in a larger system. A longer one would fill the band.
	longestEquality = 160
	// sparsest is the least share of entries for which a full copy of a block pays.
	sparsest = 0.125
)

// Plan orders the factorisation and allocates it, unless the patterns are those of the last plan.
func (s *System) Plan() error {
	if slices.ContainsFunc(s.blocks, func(b block) bool { return b.tooLong }) {
		return errors.New("the problem is too large for active_set to write out; a splitting method such as dys takes it as it is")
	}
	if s.planned {
		return nil
	}
	m, entries := s.listEqualities()
	s.size, s.place = s.unknowns+len(s.equalities), resize(s.place, s.unknowns)
	s.end = resize(s.end, s.size)
	if s.size <= mostCondensed || !s.orderBand() {
		s.orderFull()
	}
	if err := solver.Reserve(s.factor.bytes()); err != nil {
		return err
	}
	s.factor.allocate()
	s.scales = resize(s.scales, 2*s.size+m)
	s.curvature, s.compliance, s.inverseNorm = s.scales[:s.size], s.scales[s.size:2*s.size], s.scales[2*s.size:]
	s.placeRows(m, entries)
	s.planned, s.factored = true, false
	return nil
}

// listEqualities numbers the constraints, finds the rows of A, and counts all rows and their entries.
func (s *System) listEqualities() (rows, entries int) {
	s.equalities = s.equalities[:0]
	for k := range s.blocks {
		b := &s.blocks[k]
		if b.role == Squares && len(b.weights) != b.a.Rows {
			b.weights = slices.Repeat([]float64{1}, b.a.Rows)
		}
		if !b.constrains() {
			continue
		}
		b.first, rows, entries = rows, rows+b.a.Rows, entries+len(b.a.Col)
		for i := 0; i < b.a.Rows && b.role == Equalities; i++ {
			if length := b.a.RowStart[i+1] - b.a.RowStart[i]; length > 0 && length <= longestEquality {
				s.equalities = append(s.equalities, equality{row: int32(b.first + i)})
			}
		}
	}
	return rows, entries
}

// orderFull puts the unknowns first, as they come, and has the whole matrix inverted.
// For a model with stages that is condensing.
func (s *System) orderFull() {
	for j := range s.place {
		s.place[j] = int32(j)
	}
	for k := range s.equalities {
		s.equalities[k].place = int32(s.unknowns + k)
	}
	for j := range s.end {
		s.end[j] = int32(s.size)
	}
	s.full, s.stride = true, s.size
}

// placeRows writes the pattern of all constraints, in terms of places.
func (s *System) placeRows(m, entries int) {
	r := &s.rows
	if s.borrows {
		*r = matrix.Sparse[float64]{}
	}
	sole := s.soleConstraints()
	if s.borrows = s.full && sole != nil; s.borrows {
		*r = matrix.Sparse[float64]{Rows: m, Cols: s.size, RowStart: sole.a.RowStart, Col: sole.a.Col}
	} else {
		*r = matrix.Sparse[float64]{Rows: m, Cols: s.size, RowStart: resize(r.RowStart, m+1), Col: resize(r.Col, entries)[:0], Val: resize(r.Val, entries)}
	}
	s.simple = resize(s.simple, m)[:0]
	for k := range s.blocks {
		b := &s.blocks[k]
		if !b.constrains() {
			continue
		}
		singles := len(s.simple)
		for i := range b.a.Rows {
			col, _ := b.a.Row(i)
			if len(col) == 1 {
				s.simple = append(s.simple, int32(b.first+i))
			}
			if !s.borrows {
				for _, j := range col {
					r.Col = append(r.Col, s.place[j])
				}
				r.RowStart[b.first+i+1] = len(r.Col)
			}
		}
		b.single = len(s.simple)-singles == b.a.Rows
		if cells := b.a.Rows * s.unknowns; s.full && !b.single && float64(len(b.a.Col)) >= sparsest*float64(cells) {
			b.transposed = resize(b.transposed, cells)
		} else {
			b.transposed = nil
		}
	}
}

// soleConstraints returns the block that holds all constraints, or nil.
func (s *System) soleConstraints() (sole *block) {
	for k := range s.blocks {
		if b := &s.blocks[k]; b.constrains() {
			if sole != nil {
				return nil
			}
			sole = b
		}
	}
	return sole
}

// resize returns n zeros, in the memory of old if that is large enough.
func resize[T any](old []T, n int) []T {
	if cap(old) < n {
		return make([]T, n)
	}
	clear(old[:n])
	return old[:n]
}
