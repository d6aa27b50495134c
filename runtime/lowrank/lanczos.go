package lowrank

import (
	"math"

	"gonum.org/v1/gonum/blas"
	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/lapack"
	"gonum.org/v1/gonum/lapack/gonum"

	"github.com/proxgen/proxgen/runtime/linalg"
	"github.com/proxgen/proxgen/runtime/matrix"
	"github.com/proxgen/proxgen/runtime/num"
	"github.com/proxgen/proxgen/runtime/sample"
)

// negligible is the share of the greatest eigenvalue below which others are rounding.
const negligible = 1e-14

// products multiply a row-major block of vectors by A, and by A'.
type products struct{ mul, mulTrans func(dst, x []float64) }

// sketch is randomised block Lanczos on C = A'WA. With Q a basis of the Krylov
// space, it takes the singular vectors of A projected on the range of AQ. They are
// the eigenvectors of CQ (Q'CQ)⁻¹ Q'C, which needs no basis as long as a column of A.
type sketch[T num.Float] struct {
	products
	weights []T
	centre  []float64

	block, most   int                   // the width of a product, and the eigenpairs to find
	basis, images matrix.Dense[float64] // by rows: Q and then the eigenvectors; CQ
	values        []float64             // falling
	found         int                   // how many of them stand out from rounding

	tall, wide, small, shift, work []float64
	matMul                         *linalg.MatMul[float64, float64]
	random                         sample.Random
}

func newSketch[T num.Float](p products, rows, cols, block, size, most int) sketch[T] {
	return sketch[T]{
		products: p, block: block, most: most,
		basis: linalg.NewMatrix(size, cols), images: linalg.NewMatrix(size, cols), values: make([]float64, size),
		tall: make([]float64, rows*block), wide: make([]float64, cols*block), small: make([]float64, size*size),
		shift: make([]float64, block), work: make([]float64, 3*size), matMul: linalg.NewMatMul[float64, float64](nil),
	}
}

func leading(a matrix.Dense[float64], rows int) matrix.Dense[float64] {
	a.Rows = rows
	return a
}

func (s *sketch[T]) weight(i int) float64 {
	if s.weights == nil {
		return 1
	}
	return float64(s.weights[i])
}

// lanczos returns the number of vectors that it multiplied by C.
func (s *sketch[T]) lanczos() int {
	s.random.Seed(0, 0) // the sketch belongs to the data, and outlasts a change of seed
	size := s.basis.Rows
	for first := 0; first < size; first += s.block {
		count := min(s.block, size-first)
		for k := first; k < first+count; k++ {
			if clear(s.basis.Row(k)); first > 0 {
				copy(s.basis.Row(k), s.images.Row(k-s.block))
			}
			s.orthonormalise(k)
		}
		s.forward(first, count)
		s.backward(first, count)
	}
	s.whiten()
	s.decompose()
	return size
}

// orthonormalise makes row k of the basis a unit vector orthogonal to those before.
// A random one replaces it if it lies in their span.
func (s *sketch[T]) orthonormalise(k int) {
	v, before, along := s.basis.Row(k), leading(s.basis, k), s.work[:k]
	for {
		length := floats.Norm(v, 2)
		for pass := 0; pass < 2 && k > 0; pass++ {
			linalg.MulVec(along, before, v)
			linalg.AddMulVecTrans(v, -1, before, along)
		}
		if left := floats.Norm(v, 2); left > max(negligible*length, 1e-300) {
			floats.Scale(1/left, v)
			return
		}
		for j := range v {
			v[j] = s.random.Unit() - s.random.Unit()
		}
	}
}

// forward sets the first columns of tall to the centred A times count rows of the basis.
func (s *sketch[T]) forward(first, count int) {
	clear(s.wide)
	for k := range count {
		v := s.basis.Row(first + k)
		for j, entry := range v {
			s.wide[j*s.block+k] = entry
		}
		s.shift[k] = linalg.Dot(s.centre, v)
	}
	s.mul(s.tall, s.wide)
	for at := 0; s.centre != nil && at < len(s.tall); at += s.block {
		linalg.Axpy(s.tall[at:], -1, s.shift[:count])
	}
}

// backward sets count rows of images to the centred A'W times tall.
func (s *sketch[T]) backward(first, count int) {
	clear(s.shift)
	for i := range len(s.tall) / s.block {
		row := s.tall[i*s.block:][:count]
		if s.weights != nil {
			floats.Scale(s.weight(i), row)
		}
		if s.centre != nil {
			linalg.Axpy(s.shift, 1, row)
		}
	}
	s.mulTrans(s.wide, s.tall)
	for k := range count {
		image := s.images.Row(first + k)
		for j := range image {
			image[j] = s.wide[j*s.block+k]
		}
		linalg.Axpy(image, -s.shift[k], s.centre)
	}
}

// whiten turns the images into B, with B'B = CQ (Q'CQ)⁻¹ Q'C, by Gram-Schmidt in the product of C.
func (s *sketch[T]) whiten() {
	size, greatest := s.basis.Rows, 0.0
	for k := range size {
		greatest = max(greatest, floats.Norm(s.images.Row(k), 2))
	}
	for k := range size {
		q, image, along := s.basis.Row(k), s.images.Row(k), s.work[:k]
		if k > 0 {
			linalg.MulVec(along, leading(s.images, k), q)
			linalg.AddMulVecTrans(image, -1, leading(s.images, k), along)
		}
		pivot := linalg.Dot(q, image)
		if pivot > negligible*greatest {
			floats.Scale(1/math.Sqrt(pivot), image)
		} else {
			clear(image)
		}
	}
}

// decompose finds the eigenpairs of B'B from those of BB'.
func (s *sketch[T]) decompose() {
	size := s.basis.Rows
	small := matrix.Dense[float64]{Rows: size, Cols: size, Stride: size, Data: s.small}
	s.matMul.Mul(small, s.images, linalg.AsIs, s.images, linalg.Transposed)
	floats.Scale(-1, s.small) // so that the greatest come first
	ok := num.Finite(floats.Sum(s.small)) &&
		gonum.Implementation{}.Dsyev(lapack.EVCompute, blas.Upper, size, s.small, size, s.values, s.work, len(s.work))
	if floats.Scale(-1, s.values); !ok {
		clear(s.values)
		clear(s.small)
	}
	s.found = 0
	for s.found < s.most && s.values[s.found] > negligible*s.values[0] {
		s.found++
	}
	small.Cols = max(s.found, 1)
	s.matMul.Mul(leading(s.basis, small.Cols), small, linalg.Transposed, s.images, linalg.AsIs)
	for k := range small.Cols {
		s.orthonormalise(k)
	}
}
