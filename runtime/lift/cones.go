package lift

import (
	"math"

	"github.com/proxgen/proxgen/runtime/conic"
)

// SecondOrder keeps the l2 norm of each group of members at or below its row of bounds.
func (m *Model) SecondOrder(bounds, members *Affine) {
	m.cones = append(m.cones, coneRows{rows: m.interleave(bounds, members), kind: conic.SecondOrder})
}

// Rotated keeps the sum of the squares of each group of members at or below 2 x y, with x, y >= 0.
func (m *Model) Rotated(x, y, members *Affine) {
	const half = math.Sqrt2 / 2
	m.SecondOrder(x.combine(half, y, half), m.interleave(x.combine(half, y, -half), members))
}

// Exponential keeps y exp(x / y) <= z, row by row.
func (m *Model) Exponential(x, y, z *Affine) {
	m.cones = append(m.cones, coneRows{rows: m.triples(x, y, z), kind: conic.Exponential})
}

// Power keeps x^a y^(1-a) >= abs(z), row by row. An exponent of 0 or 1 is moved just inside.
func (m *Model) Power(a float64, x, y, z *Affine) {
	const margin = 1e-10
	if m.planning {
		a = 0.5
	}
	m.cones = append(m.cones, coneRows{m.triples(x, y, z), conic.Power, min(max(a, margin), 1-margin)})
}

// triples returns a group for each row of x, y and z.
func (m *Model) triples(x, y, z *Affine) *Affine {
	parts := [...]*Affine{x, y, z}
	return m.build(3*x.Len(), nil, func(a *Affine, i int) { a.add(i, 1, parts[i%3], i/3) }).regroup(x.Len(), func(int) int { return 3 })
}

// interleave returns groups that hold row g of heads, and then group g of tails.
func (m *Model) interleave(heads, tails *Affine) *Affine {
	g := 0
	both := m.build(heads.Len()+tails.Len(), nil, func(a *Affine, i int) {
		if _, end := tails.group(g); i > end+g {
			g++
		}
		if first, _ := tails.group(g); i == first+g {
			a.add(i, 1, heads, g)
		} else {
			a.add(i, 1, tails, i-g-1)
		}
	})
	return both.regroup(heads.Len(), func(g int) int {
		first, end := tails.group(g)
		return 1 + end - first
	})
}

// order returns the side of a square matrix, whose rows are its elements in row-major order.
func (a *Affine) order() int { return int(math.Round(math.Sqrt(float64(a.Len())))) }

// Semidefinite keeps the symmetric part of a square matrix positive semidefinite.
func (m *Model) Semidefinite(square *Affine) {
	n, i, j := square.order(), 0, 0
	triangle := m.build(n*(n+1)/2, nil, func(a *Affine, k int) {
		if j < i {
			a.add(k, math.Sqrt2/2, square, i*n+j)
			a.add(k, math.Sqrt2/2, square, j*n+i)
			j++
		} else {
			a.add(k, 1, square, i*n+i)
			i, j = i+1, 0
		}
	})
	m.cones = append(m.cones, coneRows{rows: triangle.Whole(), kind: conic.Semidefinite})
}

// Symmetric keeps a square matrix equal to its transpose. Rows that hold for any unknowns are left out.
func (m *Model) Symmetric(square *Affine) {
	n, i, j := square.order(), 1, 0
	m.Equal(m.build(n*(n-1)/2, nil, func(a *Affine, k int) {
		a.add(k, 1, square, i*n+j)
		a.add(k, -1, square, j*n+i)
		if j++; j == i {
			i, j = i+1, 0
		}
	}), All(0))
	m.ranges[len(m.ranges)-1].symmetry = true
}

// Blocks returns a matrix whose symmetric part is [top, side; side', bottom]. Top and bottom are square.
func (m *Model) Blocks(top, side, bottom *Affine) *Affine {
	p, q := top.order(), bottom.order()
	return m.build((p+q)*(p+q), nil, func(a *Affine, k int) {
		switch i, j := k/(p+q), k%(p+q); {
		case i < p && j < p:
			a.add(k, 1, top, i*p+j)
		case i < p:
			a.add(k, 2, side, i*q+j-p)
		case j >= p:
			a.add(k, 1, bottom, (i-p)*q+j-p)
		}
	})
}

// Triangular returns a lower triangular matrix of order n, whose entries are new unknowns.
func (m *Model) Triangular(n int) *Affine {
	return m.Auxiliary(n*(n+1)/2).pick(n*n, nil, func(k int) int {
		if i, j := k/n, k%n; j <= i {
			return i*(i+1)/2 + j
		}
		return -1
	})
}

// Diagonal returns the diagonal of a square matrix.
func (a *Affine) Diagonal() *Affine {
	n := a.order()
	return a.pick(n, nil, func(i int) int { return i*n + i })
}

// OnDiagonal returns the square matrix with the rows of a on its diagonal.
func (a *Affine) OnDiagonal() *Affine {
	n := a.Len()
	return a.pick(n*n, nil, func(k int) int {
		if k%(n+1) == 0 {
			return k / (n + 1)
		}
		return -1
	})
}
