package quadratic

import (
	"math"

	"github.com/proxgen/proxgen/runtime/internal/kernel"
	"github.com/proxgen/proxgen/runtime/internal/thin"
	"github.com/proxgen/proxgen/runtime/matrix"
)

// leverLimit bounds the storage of the levers, in numbers for each element of x. A working set that
// needs more is modelled as if the intercepts did not depend on it, which the line search makes safe.
const leverLimit = 16

// intercepts minimises the elements form over them. With their Hessian C and W'W its pseudo-inverse,
// a coordinate's lever is W times its entries against them, and H loses the products of the levers.
type intercepts struct {
	whiten, hessian thin.Block // W, and C
	slopes          []float64  // W times theirs
	levers          []float64
	leverLength     int // 1 if each coordinate meets only its own intercept; 0 without any

	couplings    []float64 // as terms has them, but by row
	perRow, sums []float64
}

func newIntercepts(size, free, rows int, coupled bool) (s intercepts) {
	if free == 0 {
		return s
	}
	s.slopes, s.sums = make([]float64, free), make([]float64, free)
	s.whiten = thin.Rows(make([]float64, free*free), free, free)
	if s.levers = make([]float64, size); coupled {
		s.hessian, s.levers = thin.Rows(make([]float64, free*free), free, free), make([]float64, size*min(free, leverLimit))
		s.couplings, s.perRow = make([]float64, rows*free), make([]float64, rows)
	}
	return s
}

// lever returns that of coordinate k, and the first intercept that it meets.
func (e *elements[A]) lever(k int) (first int, lever []float64) {
	if !e.coupled && e.leverLength > 0 {
		first = int(e.output[k])
	}
	return first, e.levers[k*e.leverLength:][:e.leverLength]
}

// eliminate finds the levers, and takes the intercepts' part out of the slopes of m.
func (e *elements[A]) eliminate(m *Model) {
	if m.free == 0 {
		return
	}
	e.findWhitening()
	kernel.MulVec(e.slopes, e.whiten, m.slope[len(m.Set):])
	if e.leverLength = 1; e.coupled {
		e.leverLength = e.width
	}
	if len(m.Set)*e.leverLength > len(e.levers) {
		e.leverLength = 0
		return
	}
	for k := range m.Set {
		rows, values, terms := e.column(k)
		first, lever := e.lever(k)
		own := 0.0
		for p, i := range rows {
			if own += float64(values[p]) * terms[i].own; e.coupled {
				e.perRow[p] = -float64(values[p]) * terms[i].coupling
			}
		}
		if e.coupled {
			start := [...]int{0, len(rows)}
			column := matrix.Sparse[float64]{Rows: 1, Cols: e.design.rows, RowStart: start[:], Col: rows, Val: e.perRow}
			kernel.SparseMul(e.sums, &column, e.couplings, e.width, 0, 1)
			e.sums[e.output[k]] += own
			kernel.MulVec(lever, e.whiten, e.sums)
		} else {
			lever[0] = e.whiten.Row(first)[first] * own
		}
		m.slope[k] -= kernel.Dot(lever, e.slopes[first:])
	}
}

func (e *elements[A]) findWhitening() {
	n, values := e.design.rows, e.sums
	for c := range values {
		values[c] = 0
		for _, t := range e.terms[c*n:][:n] {
			values[c] += t.own
		}
	}
	thin.Identity(e.whiten)
	least := 0.0
	if e.coupled { // all classes may move together at no cost
		clear(e.hessian.Data)
		kernel.AddMulThin(e.hessian.Data, thin.Rows(e.couplings, n, e.width).T(), e.couplings, e.width)
		for c, own := range values {
			e.hessian.Row(c)[c] -= own
			least = max(least, pivotFloor*own)
		}
		thin.Decompose(values, e.hessian, e.whiten)
	}
	for c, value := range values {
		if value > least {
			kernel.Scale(e.whiten.Row(c), 1/math.Sqrt(value), e.whiten.Row(c))
		} else {
			clear(e.whiten.Row(c))
		}
	}
}

func (e *elements[A]) intercept(dst, trace []float64) bool {
	copy(e.sums, trace[len(trace)-len(dst):])
	kernel.Axpy(e.sums, 1, e.slopes)
	clear(dst)
	kernel.AddMulVecTrans(dst, -1, e.whiten, e.sums)
	return false
}
