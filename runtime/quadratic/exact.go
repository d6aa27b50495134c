package quadratic

import (
	"math"
	"slices"

	"github.com/proxgen/proxgen/runtime/internal/kernel"
	"github.com/proxgen/proxgen/runtime/internal/secular"
	"github.com/proxgen/proxgen/runtime/internal/thin"
	"github.com/proxgen/proxgen/runtime/num"
)

// largestExact is the greatest block whose own Hessian is used. That of a larger one costs as much as many sweeps.
const largestExact = 64

// dormantMargin is how many times the squared length of the last sweep all later ones are taken to move the point.
// A block that this leaves at 0 by mistake is in the next working set.
const dormantMargin = 4

// spectra keeps each small block's Hessian and its eigenvectors. A block whose Hessian
// is what it was, as along a path of least squares, is not decomposed again.
type spectra struct {
	start            []int // of each block, in the squares
	hessians, vector []float64
	values           []float64 // in the order of the members
	fresh            []float64 // the Hessian in hand
	used             bool
	epochs           []int // of the residual form whose Hessian each block has, or 0
}

func (s *spectra) bind(b *Blocks) {
	s.start = append(s.start[:0], 0)
	for block := range b.weights {
		size := len(b.members(block))
		if size == 1 || size > largestExact {
			size = 0
		}
		s.start = append(s.start, s.start[block]+size*size)
	}
	total := s.start[len(b.weights)]
	if s.hessians, s.vector = num.Resize(s.hessians, total), num.Resize(s.vector, total); s.used {
		clear(s.hessians)
	}
	s.used, s.epochs = false, num.Resize(s.epochs, len(b.weights))
	clear(s.epochs)
}

// blockHessian returns that of a small block of the working set, with the ridge.
func (m *Model) blockHessian(s *span) thin.Block {
	n := s.end - s.first
	h := thin.Rows(m.blocks.fresh, n, n)
	for p := range n {
		k := s.first + p
		if !m.byColumns {
			copy(h.Row(p), m.hessian.row(k)[s.first:])
			continue
		}
		m.form.row(h.Row(p)[p:], k)
		h.Row(p)[p] = m.Diagonal[k]
		for q := range p {
			h.Row(p)[q] = h.Row(q)[p]
		}
	}
	return h
}

// decompose gives s its eigenvectors, unless its Hessian is diagonal.
func (m *Model) decompose(s *span) {
	b := m.blocks
	n, at, epoch := s.end-s.first, b.spectra.start[s.block], num.Select(m.form == form(&m.columns), m.columns.epoch, 0)
	kept := b.hessians[at:][:n*n]
	s.ready, s.values, s.vectors = true, b.values[b.start[s.block]:][:n], thin.Rows(b.vector[at:], n, n)
	same := epoch > 0 && b.epochs[s.block] == epoch
	for p, d := range m.Diagonal[s.first:s.end] {
		same = same && kept[p*n+p] == d
	}
	if same {
		return
	}
	h, nonzeros := m.blockHessian(s), 0
	for _, entry := range h.Data {
		if entry != 0 {
			nonzeros++
		}
	}
	if nonzeros <= n {
		s.values, s.vectors = m.Diagonal[s.first:s.end], thin.Block{}
		return
	}
	if b.epochs[s.block] = epoch; !slices.Equal(kept, h.Data) {
		copy(kept, h.Data)
		b.used = true
		thin.Identity(s.vectors)
		thin.Decompose(s.values, h, s.vectors)
		for p := range n { // dependent columns leave only rounding
			floor := 0.0
			for q, x := range s.vectors.Row(p) {
				floor += x * x * kept[q*n+q]
			}
			s.values[p] = max(s.values[p], pivotFloor*floor)
		}
	}
}

// SolveBlock minimises over a block whose only penalty is its norm, and returns the squared length of
// the move. In the basis of the block's eigenvectors that is a prox in a diagonal metric (Qin, Scheinberg and Goldfarb, 2013).
func (m *Model) SolveBlock(block int) (moved float64) {
	b := m.blocks
	s := &b.chosen[block]
	point, to := m.Point[s.first:s.end], m.Candidate[s.first:s.end]
	slopes, turned := b.v[:len(point)], b.norm[:len(point)]
	if s.dormant || len(point) == 0 {
		return 0
	}
	m.blockSlopes(slopes, s)
	if slack := s.weight - math.Sqrt(kernel.Dot(slopes, slopes)); slack >= 0 && kernel.Dot(point, point) == 0 {
		s.dormant = m.sweeps > 0 && slack*slack > dormantMargin*m.last*slices.Max(m.Diagonal[s.first:s.end])
		return 0
	}
	if !s.ready {
		m.prepareBlock(s)
	}
	if s.vectors.Rows == 0 {
		for p, slope := range slopes {
			to[p] = point[p] - slope/s.values[p]
		}
		secular.Shrink(to, to, s.values, s.weight)
		return m.takeBlock(s)
	}
	kernel.MulVec(turned, s.vectors, slopes)
	kernel.MulVec(slopes, s.vectors, point)
	for p, value := range s.values {
		turned[p] = slopes[p] - turned[p]/value
	}
	secular.Shrink(turned, turned, s.values, s.weight)
	clear(to)
	kernel.AddMulVecTrans(to, 1, s.vectors, turned)
	return m.takeBlock(s)
}

func (m *Model) prepareBlock(s *span) {
	if size := s.end - s.first; size > 1 && size <= largestExact {
		m.decompose(s)
	} else {
		s.ready, s.values = true, m.Diagonal[s.first:s.end]
	}
}
