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
func (m symmetric) norm() float64         { return math.Sqrt(m[0].dot(m[0]) + m[1].dot(m[1]) + m[2].dot(m[2])) }

func (m symmetric) times(a float64) symmetric {
	return symmetric{m[0].times(a), m[1].times(a), m[2].times(a)}
}

// plus returns m + a v v'.
func (m symmetric) plus(a float64, v vector) symmetric {
	return symmetric{m[0].plus(a*v[0], v), m[1].plus(a*v[1], v), m[2].plus(a*v[2], v)}
}

// solve returns the solution of m x = b, unless rounding has made m indefinite.
func (m symmetric) solve(b vector) (x vector, ok bool) {
	l10, l20 := m[0][1]/m[0][0], m[0][2]/m[0][0]
	d1, e := m[1][1]-l10*m[0][1], m[1][2]-l10*m[0][2]
	l21 := e / d1
	d2 := m[2][2] - l20*m[0][2] - l21*e
	b[1] -= l10 * b[0]
	x[2] = (b[2] - l20*b[0] - l21*b[1]) / d2
	x[1] = b[1]/d1 - l21*x[2]
	x[0] = b[0]/m[0][0] - l10*x[1] - l20*x[2]
	return x, m[0][0] > 0 && d1 > 0 && d2 > 0
}
