package transform

import (
	"github.com/proxgen/proxgen/runtime/internal/kernel"
	"github.com/proxgen/proxgen/runtime/num"
)

// Basis is an orthonormal transform along every axis of an array. Its norm is 1
// and its adjoint is its inverse.
type Basis struct {
	axes    []axisBasis
	in, out []float64
}

// axisBasis transforms the middle axis of an array of shape [outer, n, inner],
// where n and inner are fixed. It may destroy src.
type axisBasis interface {
	forward(dst, src []float64)
	inverse(dst, src []float64)
}

func newBasis(shape []int, along func(n, inner int) axisBasis) *Basis {
	size := product(shape)
	b := &Basis{in: kernel.Aligned(size), out: kernel.Aligned(size)}
	for axis, n := range shape {
		if n > 1 && size > 0 {
			b.axes = append(b.axes, along(n, product(shape[axis+1:])))
		}
	}
	return b
}

// Forward sets dst to the coefficients of x in the basis.
func Forward[D, S num.Float](dst []D, b *Basis, x []S) { changeBasis(dst, b, x, axisBasis.forward) }

// Inverse sets dst to the array that has the coefficients y.
func Inverse[D, S num.Float](dst []D, b *Basis, y []S) { changeBasis(dst, b, y, axisBasis.inverse) }

func changeBasis[D, S num.Float](dst []D, b *Basis, x []S, step func(axisBasis, []float64, []float64)) {
	in, out := b.in, b.out
	convert(in, x[:len(in)])
	for _, axis := range b.axes {
		step(axis, out, in)
		in, out = out, in
	}
	convert(dst[:len(in)], in)
}
