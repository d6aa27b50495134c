package kkt

import (
	"slices"

	"github.com/proxgen/proxgen/runtime/factor"
	"github.com/proxgen/proxgen/runtime/linalg"
	"github.com/proxgen/proxgen/runtime/matrix"
)

// bordered has a banded core C, and keeps the rows B of the other blocks, which
// it eliminates last: that takes the dense matrix 1/W + B C⁻¹ B'. With a diagonal
// core this is the row-space form, for data with fewer rows than columns.
type bordered struct {
	n, width int
	core     *factor.Banded // nil if the width is 0
	inverse  []float64      // of a diagonal core

	border, solved matrix.Dense[float64] // B, and B C⁻¹ unless the core is diagonal
	schur          *factor.Cholesky
	gram           *linalg.Gram[float64]
	product        *linalg.MatMul[float64, float64]
	work, rowWork  []float64
}

func (s *System) planBanded(profiles []profile, kept []int) candidate {
	width, rows, c := 0, 0, candidate{kept: kept}
	for i, b := range s.blocks {
		c.solve += 4 * streamed * profiles[i].entries
		switch {
		case slices.Contains(kept, i):
			rows += b.rows
		case b.role == Symmetric:
			width = max(width, b.bandwidth())
		default:
			width = max(width, profiles[i].span)
			c.factor += scattered * profiles[i].pairs
		}
	}
	n, w, k := float64(s.n), float64(width), float64(rows)
	core := scattered * n * (4*min(w, 16) + w + 1)
	c.factor += core + n*w*w*scattered/2 + k*k*n + k*k*k/3
	c.solve += core + streamed*(4*k*n+2*k*k)
	c.bytes = 8 * (n*(w+3) + 2*k*n + k*k)
	if width > 0 {
		c.factor += k*core + k*k*n
	}
	if rows > 0 {
		c.solve *= 3 // for refinement
	}
	c.make = func() scheme { return newBordered(s, width, rows) }
	return c
}

// bandwidth returns how far the entries of a symmetric block lie from the diagonal.
func (b *block) bandwidth() (width int) {
	for r := range b.rows {
		if col, _ := b.row(r); len(col) > 0 {
			width = max(width, int(col[len(col)-1])-r)
		}
	}
	return width
}

func newBordered(s *System, width, rows int) *bordered {
	m := &bordered{n: s.n, width: width}
	if width == 0 {
		m.inverse = make([]float64, s.n)
	} else {
		banded := factor.NewBanded(s.n, width)
		banded.SetInterrupt(s.pool.LookUp)
		m.core = banded
	}
	if rows == 0 {
		return m
	}
	m.border, m.schur = linalg.NewMatrix(rows, s.n), factor.NewCholesky(rows, s.pool)
	m.work, m.rowWork = make([]float64, s.n), make([]float64, rows)
	if width == 0 {
		m.gram = linalg.NewGram[float64](rows, s.n, rows, s.pool)
	} else {
		m.solved, m.product = linalg.NewMatrix(rows, s.n), linalg.NewMatMul[float64, float64](s.pool)
	}
	return m
}

func (m *bordered) factor(s *System) bool {
	return m.factorCore(s) && (m.schur == nil || m.factorBorder(s))
}

func (m *bordered) factorCore(s *System) bool {
	band := m.inverse
	if clear(band); m.core != nil {
		band = m.core.Band(m.n)
	}
	for i := range s.blocks {
		if b := &s.blocks[i]; b.place == 0 {
			b.addUpper(band, m.width+1)
		}
	}
	ridge := s.ridge
	if m.schur != nil { // a solve loses as many digits as the core is small, and refinement needs some left
		ridge = max(ridge, 1e-11)
	}
	addEvery(band, m.width+1, ridge, s.metric)
	if m.core != nil {
		_, ok := m.core.FactorBoosted(leastPivot)
		return ok
	}
	weak := false
	for j, d := range band {
		band[j], weak = 1/d, weak || d < 1e-6*s.metric[j]
	}
	s.delicate = s.delicate && weak
	return true
}

func (m *bordered) factorBorder(s *System) bool {
	for i := range s.blocks {
		for b, r := &s.blocks[i], 0; !s.loaded && b.place > 0 && r < b.rows; r++ {
			col, val := b.row(r)
			row := m.border.Row(b.place - m.n + r)
			for e, j := range col {
				row[j] = val[e]
			}
		}
	}
	h := m.schur.Matrix(m.border.Rows)
	if m.core == nil {
		m.gram.Outer(h, m.border, linalg.GramOptions{Weights: m.inverse})
	} else {
		copy(m.solved.Data, m.border.Data)
		for r := range h.Rows {
			m.core.Solve(m.solved.Row(r))
		}
		m.product.Mul(h, m.solved, linalg.AsIs, m.border, linalg.Transposed)
	}
	for i := range s.blocks {
		for b, r := &s.blocks[i], 0; b.place > 0 && r < b.rows; r++ {
			h.Data[(b.place-m.n+r)*(h.Stride+1)] += b.softness(r)
		}
	}
	_, ok := m.schur.FactorBoosted(leastPivot)
	return ok
}

func (m *bordered) solve(x []float64) {
	x, y := x[:m.n], x[m.n:]
	if m.schur != nil {
		copy(m.work, x)
		m.solveCore(m.work)
		linalg.MulVec(m.rowWork, m.border, m.work)
		for r, v := range m.rowWork {
			y[r] = v - y[r]
		}
		m.schur.Solve(y)
		linalg.AddMulVecTrans(x, -1, m.border, y)
	}
	m.solveCore(x)
}

func (m *bordered) solveCore(x []float64) {
	if m.core != nil {
		m.core.Solve(x)
		return
	}
	for j, d := range m.inverse {
		x[j] *= d
	}
}
