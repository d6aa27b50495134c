package completion

import (
	"github.com/proxgen/proxgen/runtime/internal/kernel"
	"github.com/proxgen/proxgen/runtime/internal/thin"
)

type workspace struct {
	vectors      [][]float64 // each as large as a factor of full rank
	squares      [][]float64 // of the greatest rank
	along, spare []float64
	work         float64
}

func newWorkspace(most, longer int) workspace {
	return workspace{
		vectors: kernel.Buffers(5, most*longer), squares: kernel.Buffers(3, most*most),
		along: make([]float64, most), spare: make([]float64, most),
	}
}

// load makes the basis vectors from lo to hi the columns of the factor, and store does the reverse.
func (s *side) load(lo, hi int) {
	kernel.Transpose(thin.Rows(s.factor, s.basis.Cols, hi-lo), s.basis.Slice(lo, hi, 0, s.basis.Cols))
}

func (s *side) store(lo, hi int) {
	kernel.Transpose(s.basis.Slice(lo, hi, 0, s.basis.Cols), thin.Rows(s.factor, s.basis.Cols, hi-lo))
}

// sample sets dst to the observed entries of u v', for factors of the given width.
func (f *Factors) sample(dst, u, v []float64, width int) {
	p := &f.pattern
	for i := range p.Rows {
		row, first := u[i*width:][:width], p.RowStart[i]
		for k, j := range p.Col[first:p.RowStart[i+1]] {
			dst[first+k] = kernel.Dot(row, v[int(j)*width:])
		}
	}
	f.work += float64(len(dst) * width)
}

// sampleFrom is sample for a factor of side s and one of the other side.
func (f *Factors) sampleFrom(s *side, dst, own, other []float64) {
	if s.transposed {
		own, other = other, own
	}
	f.sample(dst, own, other, f.rank)
}

// multiply sets dst, a factor of side s, to the product of the sparse matrix of the given entries with a factor of the other side.
func (f *Factors) multiply(s *side, dst, entries, other []float64, width int) {
	p := &f.pattern
	if p.Val = entries; s.transposed {
		clear(dst[:p.Cols*width])
		kernel.SparseAddMulTrans(dst, p, other, width, 0, p.Rows)
	} else {
		kernel.SparseMul(dst, p, other, width, 0, p.Rows)
	}
	f.work += float64(len(entries) * width)
}

// diagonalise turns the pairs of vectors from lo to hi into the singular triplets of the sum
// of their products, greatest first, once their parts along the earlier vectors are gone.
func (f *Factors) diagonalise(lo, hi int) {
	n := hi - lo
	left, right, core := thin.Rows(f.squares[0], n, n), thin.Rows(f.squares[1], n, n), thin.Rows(f.squares[2], n, n)
	f.orthonormalise(&f.left, lo, left)
	f.orthonormalise(&f.right, lo, right)
	clear(core.Data)
	kernel.AddMulThin(core.Data, left.T(), right.Data, n)
	thin.Identity(left)
	sigma := f.sigma[lo:hi]
	thin.Decompose(sigma, core, left)
	for c := range sigma {
		greatest := c
		for d := c; d < n; d++ {
			if sigma[d] > sigma[greatest] {
				greatest = d
			}
		}
		sigma[c], sigma[greatest] = sigma[greatest], sigma[c]
		swapRows(left, c, greatest)
		if swapRows(core, c, greatest); sigma[c] > 0 {
			kernel.Scale(core.Row(c), 1/sigma[c], core.Row(c))
		}
	}
	f.rotate(&f.left, lo, left)
	f.rotate(&f.right, lo, core)
	f.work += float64(3 * n * hi * (f.pattern.Rows + f.pattern.Cols))
}

// orthonormalise does that to the vectors from lo on, and leaves each one's coefficients among them in a row of triangle.
func (f *Factors) orthonormalise(s *side, lo int, triangle thin.Block) {
	clear(triangle.Data)
	for k := range triangle.Rows {
		thin.Orthonormalise(s.basis, lo+k, f.along, f.spare)
		copy(triangle.Row(k), f.along[lo:lo+k+1])
	}
}

func (f *Factors) rotate(s *side, lo int, by thin.Block) {
	n := s.basis.Cols
	vectors, rotated := s.basis.Data[lo*n:][:by.Rows*n], f.vectors[0][:by.Rows*n]
	clear(rotated)
	kernel.AddMulThin(rotated, by, vectors, n)
	copy(vectors, rotated)
}

func swapRows(b thin.Block, p, q int) {
	u, v := b.Row(p), b.Row(q)
	for i := range u {
		u[i], v[i] = v[i], u[i]
	}
}
