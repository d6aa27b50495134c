package cones

import "math"

// vector and symmetric are the algebra of three dimensions.
type (
	vector    [3]float64
	symmetric [3]vector
)

func (v vector) dot(u vector) float64   { return v[0]*u[0] + v[1]*u[1] + v[2]*u[2] }
func (v vector) times(a float64) vector { return vector{a * v[0], a * v[1], a * v[2]} }

func (v vector) plus(a float64, u vector) vector {
	return vector{v[0] + a*u[0], v[1] + a*u[1], v[2] + a*u[2]}
}

func (v vector) cross(u vector) vector {
	return vector{v[1]*u[2] - v[2]*u[1], v[2]*u[0] - v[0]*u[2], v[0]*u[1] - v[1]*u[0]}
}

func (m symmetric) apply(v vector) vector { return vector{m[0].dot(v), m[1].dot(v), m[2].dot(v)} }

func (m symmetric) times(a float64) symmetric {
	return symmetric{m[0].times(a), m[1].times(a), m[2].times(a)}
}

// plus returns m + a v v'.
func (m symmetric) plus(a float64, v vector) symmetric {
	return symmetric{m[0].plus(a*v[0], v), m[1].plus(a*v[1], v), m[2].plus(a*v[2], v)}
}

// graded is the matrix rest + steep steep'. Near a boundary the second term is so
// large that their sum would round the first away. So it is factorised as L D L' in
// a basis of which only the first vector meets the steep term.
type graded struct {
	steep vector
	rest  symmetric

	pivot         int // the entry of steep that is largest in the units of the diagonal
	basis         symmetric
	d             vector
	l10, l20, l21 float64
}

// factor reports whether the matrix is positive definite.
func (m *graded) factor() bool {
	k := 0
	for i := 1; i < 3; i++ {
		if m.steep[i]*m.steep[i]*math.Abs(m.rest[k][k]) > m.steep[k]*m.steep[k]*math.Abs(m.rest[i][i]) {
			k = i
		}
	}
	m.pivot, m.basis = k, symmetric{}
	m.basis[0][k] = 1 / m.steep[k]
	for a := 1; a < 3; a++ {
		i := (k + a) % 3
		m.basis[a][i], m.basis[a][k] = 1, -m.steep[i]*m.basis[0][k]
	}
	var f symmetric
	for a, v := range m.basis {
		f[a] = m.basis.apply(m.rest.apply(v))
	}
	m.d[0] = f[0][0] + 1
	m.l10, m.l20 = f[0][1]/m.d[0], f[0][2]/m.d[0]
	e := f[1][2] - m.l10*f[0][2]
	m.d[1] = f[1][1] - m.l10*f[0][1]
	m.l21 = e / m.d[1]
	m.d[2] = f[2][2] - m.l20*f[0][2] - m.l21*e
	return m.d[0] > 0 && m.d[1] > 0 && m.d[2] > 0
}

func (m *graded) solve(b vector) vector {
	b = m.basis.apply(b)
	b[1] -= m.l10 * b[0]
	third := (b[2] - m.l20*b[0] - m.l21*b[1]) / m.d[2]
	second := b[1]/m.d[1] - m.l21*third
	return m.basis[0].times(b[0]/m.d[0]-m.l10*second-m.l20*third).plus(second, m.basis[1]).plus(third, m.basis[2])
}

// root returns three vectors whose outer products sum to a multiple of the matrix.
func (m *graded) root(multiple float64) [3]vector {
	var second, third vector
	second[(m.pivot+1)%3], third[(m.pivot+2)%3] = 1, 1
	r := [3]vector{m.steep.plus(m.l10, second).plus(m.l20, third), second.plus(m.l21, third), third}
	for k, d := range m.d {
		r[k] = r[k].times(math.Sqrt(multiple * d))
	}
	return r
}

// spectrum is a positive definite matrix with a diagonal of ones, between two diagonal scales.
type spectrum struct {
	scale  vector
	axes   [3]vector // eigenvectors, each times the root of its value
	values vector    // falling
}

// set takes the sum of three outer products. Jacobi's rotations of the vectors
// themselves keep the small eigenvalues, which that sum would lose.
func (h *spectrum) set(r [3]vector) bool {
	const sweeps, orthogonal = 8, 1e-14
	for i := range h.scale {
		h.scale[i] = math.Sqrt(r[0][i]*r[0][i] + r[1][i]*r[1][i] + r[2][i]*r[2][i])
		per := 1 / h.scale[i]
		r[0][i], r[1][i], r[2][i] = r[0][i]*per, r[1][i]*per, r[2][i]*per
	}
	for sweep, turned := 0, true; turned && sweep < sweeps; sweep++ {
		turned = false
		for _, pair := range [...][2]int{{0, 1}, {0, 2}, {1, 2}} {
			u, v := r[pair[0]], r[pair[1]]
			uu, uv, vv := u.dot(u), u.dot(v), v.dot(v)
			if uv*uv > orthogonal*orthogonal*uu*vv {
				half := (uu - vv) / 2
				tangent := uv / (half + math.Copysign(math.Sqrt(half*half+uv*uv), half))
				cosine := 1 / math.Sqrt(1+tangent*tangent)
				u, v, turned = u.plus(tangent, v).times(cosine), v.plus(-tangent, u).times(cosine), true
			}
			if uu < vv {
				u, v = v, u
			}
			r[pair[0]], r[pair[1]] = u, v
		}
	}
	h.axes, h.values = r, vector{r[0].dot(r[0]), r[1].dot(r[1]), r[2].dot(r[2])}
	h.values[1] = min(h.values[1], h.values[0])
	h.values[2] = min(h.values[2], h.values[1])
	return h.values[2] > 0
}
