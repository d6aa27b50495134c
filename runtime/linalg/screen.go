package linalg

import (
	"math"

	"github.com/proxgen/proxgen/runtime/internal/kernel"
	"github.com/proxgen/proxgen/runtime/matrix"
	"github.com/proxgen/proxgen/runtime/num"
)

// screen spares the columns of a sparse matrix whose products with x are sure to stay small. It
// keeps a bound on each, which grows by Hölder's inequality as x moves from one product to the next.
type screen[A num.Float] struct {
	columns *matrix.Sparse[A]
	sizes   []columnSize
	last    []float64 // the argument that the bounds hold for
	known   bool      // the sizes are those of the data that is bound
	entries []int     // that each part multiplied the last time

	// Of the product in hand; point is nil unless Screen has announced one.
	point, limits, means []float64
	dst, x               []float64
	width                int
	length, greatest     float64 // of the change in x
	sum                  float64 // the greatest sum of a column of x, without its sign
}

type columnSize struct{ l1, l2, bound float64 }

// ReserveScreen allocates what Screen needs.
func (op *SparseOp[A]) ReserveScreen() {
	s := &op.screen
	s.sizes, s.last = resized(s.sizes, op.a.Cols), resized(s.last, op.a.Rows*op.width)
	s.entries = resized(s.entries, len(op.product.partials)+1)
}

// Screen lets the next product A'x give 0 for each entry at which point is 0, and whose size is below its limit.
// That holds whether or not the columns are centred by the means, which may be nil. Most such entries are then
// never computed. It has no effect unless Columns has been called.
func (op *SparseOp[A]) Screen(point, limits, means []float64) {
	if s := &op.screen; op.columns.multiplies {
		s.point, s.limits, s.means = point, limits, means
	}
}

// mulTransScreened sets dst = A'x if Screen has announced that, and reports whether it did.
func (op *SparseOp[A]) mulTransScreened(dst, x []float64) bool {
	s, pool := &op.screen, op.product.pool
	if s.point == nil {
		return false
	}
	s.columns, s.dst, s.x, s.width = &op.columns.transposed, dst, x, op.width
	s.follow(x)
	work := 0
	for _, entries := range s.entries {
		work += entries * (op.width + 3)
	}
	clear(s.entries)
	pool.Run(s, min(pool.Parts(num.Select(s.known, work, op.product.work)), len(s.entries)))
	s.point, s.known = nil, true
	return true
}

// follow measures how far x lies from the last argument.
func (s *screen[A]) follow(x []float64) {
	if !s.known {
		clear(s.last)
	}
	s.length, s.sum = 0, 0
	var greatest uint64 // puts NaN above all
	for c := range s.width {
		var squares, sum float64
		for i := c; i < len(x); i += s.width {
			change := math.Abs(x[i] - s.last[i])
			squares, sum, greatest = squares+change*change, sum+x[i], max(greatest, math.Float64bits(change))
		}
		s.length, s.sum = max(s.length, math.Sqrt(squares)), max(s.sum, math.Abs(sum))
	}
	s.greatest = math.Float64frombits(greatest)
	copy(s.last, x)
}

func (s *screen[A]) Run(part, parts int) {
	first, end := balancedRow(s.columns, part, parts), balancedRow(s.columns, part+1, parts)
	for j := first; j < end && !s.known; j++ {
		s.sizes[j] = measure(s.columns, j)
	}
	clear(s.dst[first*s.width : end*s.width])
	for j := s.nextUnsure(first, end); j < end; j = s.nextUnsure(j+1, end) {
		kernel.SparseMul(s.dst, s.columns, s.x, s.width, j, j+1)
		s.entries[part] += s.columns.RowStart[j+1] - s.columns.RowStart[j]
		bound, shift := 0.0, s.shift(j)
		for k := j * s.width; k < (j+1)*s.width; k++ {
			// The result must not tell which were spared, or it would depend on earlier products.
			if bound = max(bound, math.Abs(s.dst[k])); s.point[k] == 0 && math.Abs(s.dst[k])+shift < s.limits[k] {
				s.dst[k] = 0
			}
		}
		s.sizes[j].bound = bound
	}
}

// shift bounds what centring column j would add to its products.
func (s *screen[A]) shift(j int) float64 {
	if s.means == nil {
		return 0
	}
	return math.Abs(s.means[j]) * s.sum
}

// nextUnsure raises the bounds from column j on, up to the first that cannot be spared, and returns that or end.
func (s *screen[A]) nextUnsure(j, end int) int {
	const safety = 1 + 1e-9 // for the rounding of the bounds
	sizes, point, limits := s.sizes[:end], s.point[:end*s.width], s.limits[:end*s.width]
	for k := j * s.width; j < end; j++ {
		size := &sizes[j]
		// Numbers that are not negative are ordered as their bits are, which spares a branch.
		size.bound += math.Float64frombits(min(math.Float64bits(size.l2*s.length), math.Float64bits(size.l1*s.greatest)))
		most := safety*size.bound + s.shift(j)
		for last := k + s.width; k < last; k++ {
			if point[k] != 0 || !(most < limits[k]) {
				return j
			}
		}
	}
	return end
}

func measure[A num.Float](columns *matrix.Sparse[A], j int) (size columnSize) {
	_, values := columns.Row(j)
	for _, v := range values {
		size.l1, size.l2 = size.l1+math.Abs(float64(v)), size.l2+float64(v)*float64(v)
	}
	size.l2 = math.Sqrt(size.l2)
	return size
}
