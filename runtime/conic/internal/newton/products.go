package newton

import (
	"github.com/proxgen/proxgen/runtime/internal/kernel"
	"github.com/proxgen/proxgen/runtime/internal/unchecked"
)

// Below, B is the early rows and C the kept ones. Rows of one degree lie together,
// so the loops know their lengths, and the shortest are written out.

type vector = unchecked.View[float64]

// spread takes B'x off dst.
func (s *System) spread(dst, x []float64) {
	col, values := s.col, s.values
	for _, r := range s.runs {
		spreadRun(unchecked.Of(dst), x[r.first:][:r.count], col, values, r.degree)
		col, values = col[r.count*r.degree:], values[r.count*r.degree:]
	}
	if s.panel.Rows > 0 {
		clear(s.acrossX)
		kernel.AddMulVecTrans(s.acrossX, 1, s.panel, x[s.sparse:])
		kernel.SparseAxpy(dst, -1, s.across, s.acrossX)
	}
}

func spreadRun(dst vector, x []float64, col []uint32, values []float64, degree int) {
	switch n := len(x); degree {
	case 0:
	case 1:
		c, v := col[:n], values[:n]
		for e, t := range x {
			dst[c[e]] -= t * v[e]
		}
	case 2:
		cs, vs := unchecked.Rows[[2]uint32](col, n), unchecked.Rows[[2]float64](values, n)
		for e, t := range x {
			c, v := &cs[e], &vs[e]
			dst[c[0]] -= t * v[0]
			dst[c[1]] -= t * v[1]
		}
	case 3:
		cs, vs := unchecked.Rows[[3]uint32](col, n), unchecked.Rows[[3]float64](values, n)
		for e, t := range x {
			c, v := &cs[e], &vs[e]
			dst[c[0]] -= t * v[0]
			dst[c[1]] -= t * v[1]
			dst[c[2]] -= t * v[2]
		}
	case 4:
		cs, vs := unchecked.Rows[[4]uint32](col, n), unchecked.Rows[[4]float64](values, n)
		for e, t := range x {
			c, v := &cs[e], &vs[e]
			dst[c[0]] -= t * v[0]
			dst[c[1]] -= t * v[1]
			dst[c[2]] -= t * v[2]
			dst[c[3]] -= t * v[3]
		}
	default:
		c, v, q, end := unchecked.Of(col), unchecked.Of(values), uint32(0), uint32(0)
		for _, t := range x {
			for end += uint32(degree); q+1 < end; q += 2 {
				dst[c[q]] -= t * v[q]
				dst[c[q+1]] -= t * v[q+1]
			}
			if q < end {
				dst[c[q]] -= t * v[q]
				q++
			}
		}
	}
}

// collect takes B x, over the early pivots, off dst.
func (s *System) collect(dst, x []float64) {
	col, values := s.col, s.values
	for _, r := range s.runs {
		collectRun(dst[r.first:][:r.count], s.inverse[r.first:], unchecked.Of(x), col, values, r.degree)
		col, values = col[r.count*r.degree:], values[r.count*r.degree:]
	}
	if s.panel.Rows > 0 {
		for q, k := range s.across {
			s.acrossX[q] = x[k]
		}
		kernel.MulVec(s.panelX, s.panel, s.acrossX)
		for e, d := range s.inverse[s.sparse:] {
			dst[s.sparse+e] -= d * s.panelX[e]
		}
	}
}

func collectRun(dst, inverse []float64, x vector, col []uint32, values []float64, degree int) {
	n := len(dst)
	switch inverse = inverse[:n]; degree {
	case 0:
	case 1:
		c, v := col[:n], values[:n]
		for e, d := range inverse {
			dst[e] -= d * v[e] * x[c[e]]
		}
	case 2:
		cs, vs := unchecked.Rows[[2]uint32](col, n), unchecked.Rows[[2]float64](values, n)
		for e, d := range inverse {
			c, v := &cs[e], &vs[e]
			dst[e] -= d * (v[0]*x[c[0]] + v[1]*x[c[1]])
		}
	case 3:
		cs, vs := unchecked.Rows[[3]uint32](col, n), unchecked.Rows[[3]float64](values, n)
		for e, d := range inverse {
			c, v := &cs[e], &vs[e]
			dst[e] -= d * (v[0]*x[c[0]] + v[1]*x[c[1]] + v[2]*x[c[2]])
		}
	case 4:
		cs, vs := unchecked.Rows[[4]uint32](col, n), unchecked.Rows[[4]float64](values, n)
		for e, d := range inverse {
			c, v := &cs[e], &vs[e]
			dst[e] -= d * (v[0]*x[c[0]] + v[1]*x[c[1]] + (v[2]*x[c[2]] + v[3]*x[c[3]]))
		}
	default:
		c, v, q, end := unchecked.Of(col), unchecked.Of(values), uint32(0), uint32(0)
		for e, d := range inverse {
			sum := 0.0
			for end += uint32(degree); q+1 < end; q += 2 {
				sum += v[q]*x[c[q]] + v[q+1]*x[c[q+1]]
			}
			if q < end {
				sum += v[q] * x[c[q]]
				q++
			}
			dst[e] -= d * sum
		}
	}
}

// subtractKept takes C x off dst.
func (s *System) subtractKept(dst, x []float64) {
	for k, i := range s.kept {
		dst[k] -= s.Diagonal[i] * x[k]
	}
	start := s.start[s.sparse:]
	if start[0] == start[len(x)] {
		return
	}
	col, values, to, from := unchecked.Of(s.col), unchecked.Of(s.values), unchecked.Of(dst), unchecked.Of(x)
	dst, start = dst[:len(x)], start[:len(x)+1]
	for k, t := range x {
		sum := 0.0
		for q, end := uint32(start[k]), uint32(start[k+1]); q < end; q++ {
			j := col[q]
			sum += values[q] * from[j]
			to[j] -= values[q] * t
		}
		dst[k] -= sum
	}
}
