package linalg

import (
	"math"
	"slices"

	"github.com/proxgen/proxgen/runtime/internal/kernel"
	"github.com/proxgen/proxgen/runtime/num"
)

// denseScreen spares most of a dense matrix along a path, where each x of a product A'x lies near the
// span of the earlier ones. The products with a basis of that span give an estimate. What is left
// of x and of a column bounds its error, by the inequality of Cauchy and Schwarz.
type denseScreen[A num.Float] struct {
	cache  columnCache[A]
	warmth int // the warm solves in a row on this matrix

	basis, images kernel.Block[float64] // orthonormal rows, of which the first is constant, and A' times each
	known         int                   // of those
	squares       []float64             // of each column
	reach         []float64             // bounds the length of each column's part outside the span

	// Of the last product.
	argument, rest []float64 // x, and its part outside the span
	shares         []float64 // of the basis in x
	values         []float64
	exact          []bool
	doubt          float64 // times a column's reach, bounds the error of its estimate
	current        bool

	announced announcement
	listed    []int32
}

// announcement says what the next product must get right. Its zero value announces none.
type announcement struct {
	point, limits []float64
	start         []int   // of each group in member, or nil if each column stands alone
	member        []int32 // the columns
}

const (
	leastScreened = 1 << 17 // entries; a smaller matrix stays in the cache
	longestBasis  = 24
	rowsPerBasis  = 8       // the estimate must be cheap beside a product
	mostCached    = 1 << 27 // entries
	// unsureShare is the share of a whole product that the columns in doubt may cost. A whole one also extends the basis.
	unsureShare = 0.3
	// The rounding of a column's reach, as a share of its length, and of an estimate, as a share of x times that.
	reachRounding, estimateRounding = 1e-6, 1e-7
)

// ReserveScreen allocates what Follow and Screen need, if they can pay.
func (op *DenseOp[A]) ReserveScreen() {
	rows, cols := op.a.Rows, op.a.Cols
	most := min(longestBasis, min(rows, cols)/rowsPerBasis)
	if op.width != 1 || rows*cols < leastScreened || most < 4 {
		return
	}
	block := func(n int) kernel.Block[float64] {
		return kernel.Block[float64]{Rows: most, Cols: n, Down: kernel.Stride(n), Right: 1, Data: kernel.Aligned(most * kernel.Stride(n))}
	}
	op.screen = &denseScreen[A]{
		cache: newColumnCache[A](rows, cols, min(cols, mostCached/rows), op.product.pool),
		basis: block(rows), images: block(cols), reach: make([]float64, cols),
		argument: make([]float64, rows), rest: make([]float64, rows), shares: make([]float64, most),
		values: make([]float64, cols), exact: make([]bool, cols), listed: make([]int32, 0, cols),
	}
}

// Follow says whether the solve that begins is warm, and lends the squared norms of the columns. From the
// second warm one in a row, products work on a copy of the columns that matter, and so round differently.
func (op *DenseOp[A]) Follow(warm bool, columnSquares []float64) {
	s := op.screen
	if s == nil {
		return
	}
	if s.warmth = num.Select(warm, min(s.warmth+1, 3), 0); s.warmth == 2 {
		s.cache.bind(op.a)
		s.known, s.current, s.squares = 0, false, columnSquares
	}
	if s.announced = (announcement{}); !warm {
		op.lastMul.forget()
	}
}

func (s *denseScreen[A]) follows() bool { return s != nil && s.warmth >= 2 }

// Screen lets the next product A'x give an estimate for each entry at which point is 0,
// if both that and the entry are below its limit in size.
func (op *DenseOp[A]) Screen(point, limits []float64) { op.ScreenGroups(point, limits, nil, nil) }

// ScreenGroups is Screen for the norms of groups. Group g has the limit limits[g], and
// the columns member[start[g]:start[g+1]]. Each column must be in one.
func (op *DenseOp[A]) ScreenGroups(point, limits []float64, start []int, member []int32) {
	if op.screen.follows() {
		op.screen.announced = announcement{point, limits, start, member}
	}
}

// mulCached sets dst = A x from the copies of the columns, and reports whether it did.
func (op *DenseOp[A]) mulCached(dst, x []float64) bool {
	s := op.screen
	if !s.follows() {
		return false
	}
	s.listed = s.listed[:0]
	for j, v := range x {
		if v != 0 {
			s.listed = append(s.listed, int32(j))
		}
	}
	if !s.cache.fits(len(s.listed)) {
		return false
	}
	s.cache.combine(dst, s.listed, x)
	return true
}

// mulTransScreened sets dst = A'x if Screen has announced that, and reports whether it did.
func (op *DenseOp[A]) mulTransScreened(dst, x []float64) bool {
	s := op.screen
	if s == nil || s.announced.point == nil {
		return false
	}
	wanted := s.announced
	s.announced = announcement{}
	if s.known == 0 {
		for i := range s.rest {
			s.rest[i] = 1
		}
		s.extend(&op.product, s.rest)
	}
	if !s.current || !slices.Equal(x, s.argument) {
		if s.estimate(x); !s.current {
			return false
		}
	}
	if unsure := s.list(wanted); s.cache.fits(len(s.listed)) && float64(unsure) <= unsureShare*float64(len(dst)) {
		s.cache.dots(s.values, s.listed, x)
		for _, j := range s.listed {
			s.exact[j] = true
		}
	} else {
		s.complete(&op.product)
	}
	copy(dst, s.values)
	return true
}

// estimate sets the values from the part of x within the span. It fails if x has no ordinary length.
func (s *denseScreen[A]) estimate(x []float64) {
	const least, most = 1e-200, 1e200
	squares := kernel.Dot(x, x)
	if s.current = squares > least && squares < most; !s.current {
		return
	}
	copy(s.argument, x)
	s.project()
	clear(s.exact)
	s.doubt = math.Sqrt(kernel.Dot(s.rest, s.rest)) + estimateRounding*math.Sqrt(squares)
}

// project splits the argument by Gram and Schmidt's method, twice, which leaves the rest orthogonal but for rounding.
func (s *denseScreen[A]) project() {
	var more [longestBasis]float64
	basis := s.basis.Slice(0, s.known, 0, s.basis.Cols)
	copy(s.rest, s.argument)
	clear(s.shares)
	for range 2 {
		kernel.MulVec(more[:], basis, s.rest)
		kernel.AddMulVecTrans(s.rest, -1, basis, more[:])
		kernel.Axpy(s.shares, 1, more[:s.known])
	}
	clear(s.values)
	kernel.AddMulVecTrans(s.values, 1, s.images.Slice(0, s.known, 0, s.images.Cols), s.shares)
}

// list finds the columns whose estimates will not do. It returns what those outside the support cost for each row.
func (s *denseScreen[A]) list(a announcement) (cost int) {
	const perLine, laterUses = 8, 4 // a column in doubt is likely to be so again
	s.listed = s.listed[:0]
	line := int32(-1)
	want := func(j int32, supported bool) {
		if s.exact[j] {
			return
		}
		if s.listed = append(s.listed, j); supported {
			return
		}
		if cost++; s.cache.slot[j] < 0 && j/perLine != line {
			cost, line = cost+lineCost/laterUses, j/perLine
		}
	}
	if a.start == nil {
		for j, v := range s.values {
			if supported := a.point[j] != 0; supported || !(math.Abs(v)+s.doubt*s.reach[j] < a.limits[j]) {
				want(int32(j), supported)
			}
		}
		return cost
	}
	for g, limit := range a.limits {
		members, values, reaches, supported := a.member[a.start[g]:a.start[g+1]], 0.0, 0.0, false
		for _, j := range members {
			values, reaches, supported = values+s.values[j]*s.values[j], reaches+s.reach[j]*s.reach[j], supported || a.point[j] != 0
		}
		if supported || !(math.Sqrt(values)+s.doubt*math.Sqrt(reaches) < limit) {
			for _, j := range members {
				want(j, supported)
			}
		}
	}
	return cost
}

// complete makes all values exact by one whole product, which joins the basis. A full basis begins anew.
func (s *denseScreen[A]) complete(p *product) {
	s.current = false // the product may be abandoned
	if s.known == s.basis.Rows {
		s.known = 1
		s.measureReach()
	}
	s.project()
	if kernel.Dot(s.rest, s.rest) > 1e-30*kernel.Dot(s.argument, s.argument) { // else the rest is rounding
		length := s.extend(p, s.rest)
		kernel.Axpy(s.values, length, s.images.Row(s.known-1))
	}
	for j := range s.exact {
		s.exact[j] = true
	}
	s.current = true
}

// extend adds the direction of v to the basis, and returns its length.
func (s *denseScreen[A]) extend(p *product, v []float64) (length float64) {
	length = math.Sqrt(kernel.Dot(v, v))
	kernel.Scale(s.basis.Row(s.known), 1/length, v)
	p.multiplyTrans(s.images.Row(s.known), s.basis.Row(s.known))
	s.known++
	s.measureReach()
	return length
}

func (s *denseScreen[A]) measureReach() {
	clear(s.reach)
	for k := range s.known {
		kernel.AddSquares(s.reach, s.images.Row(k))
	}
	for j, within := range s.reach {
		s.reach[j] = math.Sqrt(max(s.squares[j]-within, 0) + reachRounding*reachRounding*s.squares[j])
	}
}
