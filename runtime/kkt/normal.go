package kkt

import (
	"slices"

	"github.com/proxgen/proxgen/runtime/factor"
	"github.com/proxgen/proxgen/runtime/internal/kernel"
	"github.com/proxgen/proxgen/runtime/linalg"
	"github.com/proxgen/proxgen/runtime/matrix"
)

// leastPivot is the share of its diagonal entry below which a pivot is mere rounding.
const leastPivot = 1e-15

// normal forms the whole matrix densely. It keeps the Gram product of each block that has long rows.
type normal struct {
	cholesky *factor.Cholesky
	grams    []matrix.Dense[float64]
	kernels  []gramFunc
}

func (s *System) planDense(profiles []profile) candidate {
	n := float64(s.n)
	c, cached := candidate{cost: cost{n*n*n/3 + streamed*n*n, 2 * streamed * n * n, 8 * n * n}}, make([]bool, len(s.blocks))
	for i, b := range s.blocks {
		p := profiles[i]
		_, fast := b.Form.(blocked)
		work := min(scattered*p.pairs, float64(b.rows)*n*n)
		if cached[i] = fast && b.role != Symmetric && p.pairs > 4*n*n; cached[i] {
			c.bytes += 8 * n * n
		}
		switch {
		case b.role == Symmetric:
		case b.role == Squares && cached[i]:
			c.factor += work / 16 // it is taken once
		default:
			c.factor, c.solve = c.factor+work, c.solve+4*streamed*p.entries
		}
	}
	c.make = func() scheme {
		m := &normal{factor.NewCholesky(s.n, s.pool), make([]matrix.Dense[float64], len(cached)), make([]gramFunc, len(cached))}
		for i, b := range s.blocks {
			if _, cols := b.shape(); cached[i] {
				m.grams[i], m.kernels[i] = linalg.NewMatrix(cols, cols), b.Form.(blocked).newGram(s.pool)
			}
		}
		return m
	}
	return c
}

// gram returns K'WK for block i, without its factor, or nil if that is not kept.
func (s *System) gram(i int) *matrix.Dense[float64] {
	m, ok := s.scheme.(*normal)
	if !ok || m.kernels[i] == nil {
		return nil
	}
	if b := &s.blocks[i]; b.stale {
		m.kernels[i](m.grams[i], b.Form, b.weights)
		if b.stale = false; b.role == Squares { // the others are part of each factorisation
			s.work += min(scattered*b.profile().pairs, float64(b.rows)*float64(s.n)*float64(s.n))
		}
	}
	return &m.grams[i]
}

// quadraticGram is gram for a block whose product will be needed in any case.
func (s *System) quadraticGram(i int) *matrix.Dense[float64] {
	if s.blocks[i].role != Squares {
		return nil
	}
	return s.gram(i)
}

func (m *normal) factor(s *System) bool {
	h := m.cholesky.Matrix(s.n)
	clear(h.Data)
	for i := range s.blocks {
		if gram := s.gram(i); gram != nil {
			for j := range gram.Rows {
				kernel.Axpy(h.Row(j)[j:], s.blocks[i].factor, gram.Row(j)[j:])
			}
		} else {
			s.blocks[i].addUpper(h.Data, h.Stride+1)
		}
	}
	addEvery(h.Data, h.Stride+1, s.ridge, s.metric)
	// Where h is singular, pivots that are mere noise would magnify each other, so the diagonal rises by more than its rounding.
	rise := 4.0
	if slices.ContainsFunc(s.blocks, func(b block) bool { return b.role == Symmetric }) {
		rise += float64(s.n) / 4 // a given matrix of low rank is indefinite by its own rounding
	}
	for j := range h.Rows {
		h.Data[j*(h.Stride+1)] *= 1 + rise*leastPivot
	}
	_, ok := m.cholesky.FactorBoosted(leastPivot)
	return ok
}

func (m *normal) solve(x []float64) { m.cholesky.Solve(x) }

// addUpper adds the block to an upper triangle whose entry (i, i+k) is dst[i*step+k].
func (b *block) addUpper(dst []float64, step int) {
	if s, ok := b.Form.(*stencil); ok && b.role != Symmetric {
		s.addGram(dst, step, b.factor, b.weights)
		return
	}
	_, whole := b.Form.(full)
	add := func(i int, factor float64, col []int32, val []float64) {
		row := dst[i*(step-1):]
		if whole {
			kernel.Axpy(row[i:], factor, val)
			return
		}
		for e, j := range col {
			row[j] += factor * val[e]
		}
	}
	for r := range b.rows {
		col, val := b.row(r)
		if b.role == Symmetric {
			first := fromDiagonal(col, r)
			add(r, b.factor, col[first:], val[first:])
		} else if w := b.factor * b.weights[r]; w != 0 {
			for e, i := range col {
				add(int(i), w*val[e], col[e:], val[e:])
			}
		}
	}
}

// fromDiagonal returns the place of the first column that is at least r.
func fromDiagonal(col []int32, r int) int {
	if r < len(col) && int(col[r]) == r {
		return r
	}
	first := 0
	for first < len(col) && int(col[first]) < r {
		first++
	}
	return first
}
