package newton

import "github.com/proxgen/proxgen/runtime/internal/kernel"

// Below, B is the early rows and C the kept ones. Rows of one degree lie together,
// so the loops know their lengths, and the shortest are written out.

// spread takes B'x off dst.
func (s *System) spread(dst, x []float64) {
	col, values := s.col, s.values
	for _, r := range s.runs {
		switch x := x[r.first:][:r.count]; r.degree {
		case 0:
		case 1:
			c, v := col[:len(x)], values[:len(x)]
			for e, t := range x {
				dst[c[e]] -= t * v[e]
			}
		case 2:
			for e, t := range x {
				c, v := col[2*e:2*e+2:2*e+2], values[2*e:2*e+2:2*e+2]
				dst[c[0]] -= t * v[0]
				dst[c[1]] -= t * v[1]
			}
		case 3:
			for e, t := range x {
				c, v := col[3*e:3*e+3:3*e+3], values[3*e:3*e+3:3*e+3]
				dst[c[0]] -= t * v[0]
				dst[c[1]] -= t * v[1]
				dst[c[2]] -= t * v[2]
			}
		case 4:
			for e, t := range x {
				c, v := col[4*e:4*e+4:4*e+4], values[4*e:4*e+4:4*e+4]
				dst[c[0]] -= t * v[0]
				dst[c[1]] -= t * v[1]
				dst[c[2]] -= t * v[2]
				dst[c[3]] -= t * v[3]
			}
		default:
			spreadRows(dst, x, col[:r.count*r.degree], values, r.degree)
		}
		col, values = col[r.count*r.degree:], values[r.count*r.degree:]
	}
	if s.panel.Rows > 0 {
		clear(s.acrossX)
		kernel.AddMulVecTrans(s.acrossX, 1, s.panel, x[s.sparse:])
		kernel.SparseAxpy(dst, -1, s.across, s.acrossX)
	}
}

func spreadRows(dst, x []float64, col []int32, values []float64, degree int) {
	values = values[:len(col)]
	q, end := 0, 0
	for _, t := range x {
		for end += degree; q+2 < end; q += 3 {
			c, v := col[q:q+3:q+3], values[q:q+3:q+3]
			dst[c[0]] -= t * v[0]
			dst[c[1]] -= t * v[1]
			dst[c[2]] -= t * v[2]
		}
		for ; q < end; q++ {
			dst[col[q]] -= t * values[q]
		}
	}
}

func collectRows(dst, inverse, x []float64, col []int32, values []float64, degree int) {
	values, dst = values[:len(col)], dst[:len(inverse)]
	q, end := 0, 0
	for e, d := range inverse {
		sum := 0.0
		for end += degree; q+2 < end; q += 3 {
			c, v := col[q:q+3:q+3], values[q:q+3:q+3]
			sum += v[0]*x[c[0]] + v[1]*x[c[1]] + v[2]*x[c[2]]
		}
		for ; q < end; q++ {
			sum += values[q] * x[col[q]]
		}
		dst[e] -= d * sum
	}
}

// collect takes B x, over the early pivots, off dst.
func (s *System) collect(dst, x []float64) {
	col, values := s.col, s.values
	for _, r := range s.runs {
		inverse := s.inverse[r.first:][:r.count]
		switch dst := dst[r.first:][:len(inverse)]; r.degree {
		case 0:
		case 1:
			c, v := col[:len(inverse)], values[:len(inverse)]
			for e, d := range inverse {
				dst[e] -= d * v[e] * x[c[e]]
			}
		case 2:
			for e, d := range inverse {
				c, v := col[2*e:2*e+2:2*e+2], values[2*e:2*e+2:2*e+2]
				dst[e] -= d * (v[0]*x[c[0]] + v[1]*x[c[1]])
			}
		case 3:
			for e, d := range inverse {
				c, v := col[3*e:3*e+3:3*e+3], values[3*e:3*e+3:3*e+3]
				dst[e] -= d * (v[0]*x[c[0]] + v[1]*x[c[1]] + v[2]*x[c[2]])
			}
		case 4:
			for e, d := range inverse {
				c, v := col[4*e:4*e+4:4*e+4], values[4*e:4*e+4:4*e+4]
				dst[e] -= d * (v[0]*x[c[0]] + v[1]*x[c[1]] + (v[2]*x[c[2]] + v[3]*x[c[3]]))
			}
		default:
			collectRows(dst, inverse, x, col[:r.count*r.degree], values, r.degree)
		}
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

// subtractKept takes C x off dst.
func (s *System) subtractKept(dst, x []float64) {
	for k, i := range s.kept {
		dst[k] -= s.Diagonal[i] * x[k]
	}
	start := s.start[s.sparse:]
	if start[0] == start[len(x)] {
		return
	}
	col, values := s.col, s.values[:len(s.col)]
	dst = dst[:len(x)]
	for k, t := range x {
		sum := 0.0
		for q, end := start[k], start[k+1]; q < end; q++ {
			j := col[q]
			sum += values[q] * x[j]
			dst[j] -= values[q] * t
		}
		dst[k] -= sum
	}
}
