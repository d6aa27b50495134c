package basis

import (
	"math"

	"github.com/proxgen/proxgen/runtime/internal/kernel"
	"github.com/proxgen/proxgen/runtime/num"
)

const (
	// mostFactorised columns are looked at together, and mostPaired two at a time: a tenth of a second each.
	mostFactorised, mostPaired = 400, 2000
	// pairRows rows make it unlikely that two unrelated columns agree.
	pairRows = 32
)

// factorRows is enough rows for a sample to be about as well conditioned as the whole.
func factorRows(cols int) int { return 2*cols + 16 }

// Flatness estimates the least singular value of the matrix, once its columns are
// centred for an intercept and scaled to the norm 1. Directions that are flat to
// within the rounding of the data do not count. It is 1 for a matrix that is too wide to tell.
func (c *Change[T]) Flatness() float64 {
	if c.flat > 0 {
		return c.flat
	}
	switch _, cols := c.rows.size(); {
	case cols <= mostFactorised:
		c.flat, _ = c.factorise(nil)
	case cols <= mostPaired:
		c.flat = c.leastAngle()
	default:
		c.flat = 1
	}
	return c.flat
}

// noise returns what rounding may leave of a column of the sample that depends on the others.
func (c *Change[T]) noise(j, cols int) float64 {
	return 16*num.Epsilon[float64]()*math.Sqrt(float64(cols)) + 2*num.Epsilon[T]()*c.sample.raw[j]*math.Sqrt(float64(min(cols, 4)))
}

// factorise returns the last pivot of a sample's QR factorisation with column pivoting
// (Golub and Van Loan, Matrix Computations, section 5.4.2), and the share of the targets that it leaves unexplained.
func (c *Change[T]) factorise(targets []T) (pivot, unexplained float64) {
	_, cols := c.rows.size()
	c.draw(factorRows(cols), targets)
	s, sizes := &c.sample, c.work[1][:cols]
	for j := range sizes {
		sizes[j] = norm(s.column(j))
	}
	pivot = 1
	for {
		next := -1
		for j, size := range sizes {
			if size > c.noise(j, cols) && (next < 0 || size > sizes[next]) {
				next = j
			}
		}
		if next < 0 {
			break
		}
		q, size := s.column(next), sizes[next]
		pivot, sizes[next] = min(pivot, size), 0
		for j := range cols {
			if column := s.column(j); sizes[j] > 0 {
				kernel.Axpy(column, -dot(q, column)/(size*size), q)
				sizes[j] = norm(column)
			}
		}
		if targets != nil {
			kernel.Axpy(s.column(cols), -dot(q, s.column(cols))/(size*size), q)
		}
	}
	if targets != nil {
		unexplained = norm(s.column(cols))
	}
	return pivot, unexplained
}

// leastAngle returns the least distance between two columns of a sample, up to their signs.
func (c *Change[T]) leastAngle() float64 {
	_, cols := c.rows.size()
	c.draw(pairRows, nil)
	least := 1.0
	for j := range cols {
		a := c.sample.column(j)
		for l := range j {
			b := c.sample.column(l)
			cosine := dot(a, b)
			if math.Abs(cosine) < 0.9 {
				continue
			}
			squares := 0.0
			for k := range a {
				difference := a[k] - math.Copysign(1, cosine)*b[k]
				squares += difference * difference
			}
			if distance := math.Sqrt(squares); distance > max(c.noise(j, 2), c.noise(l, 2)) {
				least = min(least, distance)
			}
		}
	}
	return least
}
