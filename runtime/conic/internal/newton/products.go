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
		default:
			for e, t := range x {
				v := values[r.degree*e:][:r.degree]
				for q, j := range col[r.degree*e:][:len(v)] {
					dst[j] -= t * v[q]
				}
			}
		}
		col, values = col[r.count*r.degree:], values[r.count*r.degree:]
	}
	if s.panel.Rows > 0 {
		clear(s.acrossX)
		kernel.AddMulVecTrans(s.acrossX, 1, s.panel, x[s.sparse:])
		kernel.SparseAxpy(dst, -1, s.across, s.acrossX)
	}
}

// collect sets dst to (dst - B x) over the early pivots.
func (s *System) collect(dst, x []float64) {
	col, values := s.col, s.values
	for _, r := range s.runs {
		inverse := s.inverse[r.first:][:r.count]
		switch dst := dst[r.first:][:len(inverse)]; r.degree {
		case 1:
			c, v := col[:len(inverse)], values[:len(inverse)]
			for e, d := range inverse {
				dst[e] = d * (dst[e] - v[e]*x[c[e]])
			}
		case 2:
			for e, d := range inverse {
				c, v := col[2*e:2*e+2:2*e+2], values[2*e:2*e+2:2*e+2]
				dst[e] = d * (dst[e] - v[0]*x[c[0]] - v[1]*x[c[1]])
			}
		case 3:
			for e, d := range inverse {
				c, v := col[3*e:3*e+3:3*e+3], values[3*e:3*e+3:3*e+3]
				dst[e] = d * (dst[e] - v[0]*x[c[0]] - v[1]*x[c[1]] - v[2]*x[c[2]])
			}
		default:
			for e, d := range inverse {
				sum, v := dst[e], values[r.degree*e:][:r.degree]
				for q, j := range col[r.degree*e:][:len(v)] {
					sum -= v[q] * x[j]
				}
				dst[e] = d * sum
			}
		}
		col, values = col[r.count*r.degree:], values[r.count*r.degree:]
	}
	if s.panel.Rows > 0 {
		for q, k := range s.across {
			s.acrossX[q] = x[k]
		}
		dst = dst[s.sparse:]
		kernel.AddMulVec(dst, -1, s.panel, s.acrossX)
		for e, d := range s.inverse[s.sparse:] {
			dst[e] *= d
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
