package activeset

import (
	"math"
	"math/bits"

	"github.com/proxgen/proxgen/runtime/internal/unchecked"
	"github.com/proxgen/proxgen/runtime/matrix"
	"github.com/proxgen/proxgen/runtime/solver"
)

// People write a range as two rows, a x <= u and -a x <= -l. The system folds
// such a pair into one row with both bounds, which halves most of the work.

// pair names the caller's rows that one row of a folded block stands for.
type pair struct {
	row      int32
	opposite int32 // or -1
}

// fold takes out of a each row that is the negative of an earlier one. It returns
// a pair for each row that is left, or nil if all are.
func fold(a *matrix.Sparse[float64]) []pair {
	const probes = 8 // a pair that is missed only costs time
	var few [256]int32
	shift, table := 64-bits.Len(uint(2*a.Rows)), few[:] // holds rows that wait for their opposites, counted from 1
	if size := 1<<(64-shift) + probes; size > len(few) {
		table = make([]int32, size)
	}
	var pairs []pair
	for i := range a.Rows {
		col, val := a.Row(i)
		slots := table[hash(col, val)>>shift:][:probes]
		for k, waiting := range slots {
			if waiting == 0 {
				slots[k] = int32(i + 1)
				break
			}
			if waiting < 0 || !opposes(a, int(waiting-1), col, val) {
				continue
			}
			if pairs == nil {
				pairs = make([]pair, a.Rows)
				for j := range pairs {
					pairs[j] = pair{int32(j), -1}
				}
			}
			pairs[waiting-1].opposite, pairs[i].row, slots[k] = int32(i), -1, -1
			break
		}
	}
	if pairs == nil {
		return nil
	}
	kept, end := pairs[:0], 0
	for _, p := range pairs {
		if p.row >= 0 {
			col, val := a.Row(int(p.row))
			copy(a.Col[end:], col)
			a.RowStart[len(kept)], end = end, end+copy(a.Val[end:], val)
			kept = append(kept, p)
		}
	}
	a.RowStart[len(kept)] = end
	a.Rows, a.RowStart, a.Col, a.Val = len(kept), a.RowStart[:len(kept)+1], a.Col[:end], a.Val[:end]
	return kept
}

// hash is the same for a row and its negative. It looks at three entries alone.
func hash(col []int32, val []float64) uint64 {
	const golden = 0x9e3779b97f4a7c15
	h := uint64(len(col))
	if h == 0 {
		return 0
	}
	for _, e := range [...]int{0, len(col) / 2, len(col) - 1} {
		h = (bits.RotateLeft64(h, 23) ^ math.Float64bits(val[e])<<1 ^ uint64(col[e])) * golden
	}
	return h
}

func opposes(a *matrix.Sparse[float64], i int, col []int32, val []float64) bool {
	ownCol, ownVal := a.Row(i)
	if len(ownCol) != len(col) {
		return false
	}
	for e, j := range col {
		if ownCol[e] != j || ownVal[e] != -val[e] {
			return false
		}
	}
	return true
}

// unfolded holds the bounds and multipliers of a folded block, by the caller's rows.
type unfolded struct{ lower, upper, y []float64 }

// foldBounds gives each row of a folded block the tighter of its pair's bounds.
func (s *Solver) foldBounds() {
	s.overlap = 0
	for k := range s.unfolded {
		pairs := s.system.blocks[k].pairs
		if pairs == nil {
			continue
		}
		s.top.lent, s.bottom.lent = true, true
		lower, upper := s.rowsOf(k, s.lower)[:len(pairs)], s.rowsOf(k, s.upper)[:len(pairs)]
		lows, highs := unchecked.Of(s.unfolded[k].lower), unchecked.Of(s.unfolded[k].upper)
		for i, p := range pairs {
			l, u := lows[uint32(p.row)], highs[uint32(p.row)]
			if j := uint32(p.opposite); p.opposite >= 0 {
				if -highs[j] > l {
					l = -highs[j]
				}
				if -lows[j] < u {
					u = -lows[j]
				}
			}
			lower[i], upper[i] = l, u
		}
	}
}

// opposed reports whether the bound of a pair on a side is that of its opposite row.
func (u *unfolded) opposed(p pair, at side) bool {
	if p.opposite < 0 {
		return false
	}
	if at == atLower {
		return -u.upper[p.opposite] > u.lower[p.row]
	}
	return -u.lower[p.opposite] < u.upper[p.row]
}

// credit adds the multiplier of a pair to the row whose bound it belongs to.
func (u *unfolded) credit(p pair, y float64) {
	if u.opposed(p, side(math.Copysign(1, y))) {
		u.y[p.opposite] -= y
	} else {
		u.y[p.row] += y
	}
}

// unfoldMultipliers returns those of a folded block.
func (s *Solver) unfoldMultipliers(block int) []float64 {
	given, b := &s.unfolded[block], &s.system.blocks[block]
	clear(given.y)
	for i, y := range s.rowsOf(block, s.y) {
		given.credit(b.pairs[i], y)
	}
	if i := s.crossed - b.first; s.verdict == solver.Infeasible && !s.rescued && i >= 0 && i < len(b.pairs) {
		given.credit(b.pairs[i], 1)
		given.credit(b.pairs[i], -1)
	}
	return given.y
}

// uncross makes an equality of row i, if it is a pair whose bounds cross by rounding alone.
func (s *Solver) uncross(i int, at side) bool {
	overlap := s.lower[i] - s.upper[i]
	if rounding := overlap <= noiseShare*math.Abs(s.lower[i]) || s.withinRounding(i, overlap); !rounding || !(overlap <= s.monitor.Tolerance()/10) {
		return false
	}
	for k, b := range s.system.blocks {
		if j := i - b.first; j >= 0 && j < len(b.pairs) && s.unfolded[k].opposed(b.pairs[j], atLower) != s.unfolded[k].opposed(b.pairs[j], atUpper) {
			bound := s.bound(int32(i), at)
			s.lower[i], s.upper[i], s.overlap = bound, bound, max(s.overlap, overlap)
			return true
		}
	}
	return false
}
