// Package sdp holds the semidefinite cone of an interior-point method, with the
// direction of Helmberg, Rendl, Vanderbei and Wolkowicz, Kojima, Shindoh and Hara,
// and Monteiro. Its rows never enter the Newton system: their share is condensed
// onto the columns that touch them. Nothing allocates after NewBlock.
package sdp

import (
	"math"

	"github.com/proxgen/proxgen/runtime/conic/internal/cones"
	"github.com/proxgen/proxgen/runtime/internal/kernel"
	"github.com/proxgen/proxgen/runtime/parallel"
)

// Block is one semidefinite cone. It is a cones.Cone whose linearised condition is
// dz + W ds = aim, where W ds is the symmetric part of inv(S) dS Z.
type Block struct {
	*Layout
	values []float64 // of the entries, halved on the diagonal

	z, inverseS  square
	rootS, rootZ square // the inverses of the Cholesky factors
	a, b, c      square // scratch
	lanczos      []float64
	product      kernel.Multiplier[float64, float64]
	stop         func() bool
}

// NewBlock allocates for a layout. Long work ends early, with a useless result, once stop returns true.
func NewBlock(l *Layout, pool *parallel.Pool, stop func() bool) *Block {
	n := l.order
	b := &Block{
		Layout: l, values: make([]float64, len(l.entries)), lanczos: make([]float64, lanczosSpace(n)),
		product: kernel.NewMultiplier[float64, float64](n, n*n*n, pool), stop: stop,
	}
	all := make([]float64, squares*n*n)
	for k, m := range [squares]*square{&b.z, &b.inverseS, &b.rootS, &b.rootZ, &b.a, &b.b, &b.c} {
		*m = square{Rows: n, Cols: n, Down: n, Right: 1, Data: all[k*n*n:][:n*n]}
	}
	return b
}

// squares is how many dense matrices a block holds.
const squares = 7

// Degree is that of cones.Cone.
func (b *Block) Degree() int { return b.order }

// Centre is that of cones.Cone.
func (b *Block) Centre(e []float64) {
	clear(e)
	for i := range b.order {
		e[i*(i+3)/2] = 1
	}
}

// Scale is that of cones.Cone.
func (b *Block) Scale(s, z []float64, _ float64) bool {
	unpack(b.rootS, s)
	unpack(b.z, z)
	copy(b.rootZ.Data, b.z.Data)
	if !b.invertRoot(b.rootS) || !b.invertRoot(b.rootZ) {
		return false
	}
	b.multiply(b.inverseS, b.rootS.T(), b.rootS)
	return true
}

// Aim is that of cones.Cone.
func (b *Block) Aim(dst []float64, t cones.Target, ds, dz []float64) {
	clear(b.a.Data)
	if t.Weight != 0 {
		unpack(b.a, ds)
		unpack(b.b, dz)
		b.multiply(b.c, b.a, b.b)
		b.multiply(b.a, b.inverseS, b.c)
	}
	for k, v := range b.a.Data {
		b.a.Data[k] = t.Mu*b.inverseS.Data[k] - t.Drop*b.z.Data[k] - t.Weight*v
	}
	pack(dst, b.a)
}

// Weigh sets dst = W v. The two may be the same.
func (b *Block) Weigh(dst, v []float64) {
	unpack(b.a, v)
	b.multiply(b.c, b.a, b.z)
	b.multiply(b.a, b.inverseS, b.c)
	pack(dst, b.a)
}

// Reach is that of cones.Cone.
func (b *Block) Reach(ds, dz []float64) (primal, dual float64) {
	unpack(b.a, ds)
	unpack(b.b, dz)
	return -b.leastEigenvalue(b.rootS, b.a), -b.leastEigenvalue(b.rootZ, b.b)
}

// Contains is that of cones.Cone.
func (b *Block) Contains(v, give []float64, _ bool) bool {
	for k := range v {
		if math.Abs(v[k]) <= give[k] {
			v[k] = 0
		}
	}
	unpack(b.a, v)
	for i := range b.order {
		// An empty row stays apart from the others, whatever its diagonal.
		b.a.Row(i)[i] += give[i*(i+3)/2] + 0x1p-900
	}
	return b.cholesky(b.a)
}
