// Package sdp holds the semidefinite cone of an interior-point method, with the
// direction of Helmberg, Rendl, Vanderbei and Wolkowicz, Kojima, Shindoh and Hara,
// and Monteiro. A cone's share of the Newton system is condensed onto the variables
// that touch it or, if it is mirrored, onto rows. Nothing allocates after NewBlock.
//
// A symmetric matrix is either square, or packed as in the rows of a cone.
package sdp

import (
	"math"

	"github.com/proxgen/proxgen/runtime/conic/internal/cones"
	"github.com/proxgen/proxgen/runtime/factor"
	"github.com/proxgen/proxgen/runtime/internal/kernel"
	"github.com/proxgen/proxgen/runtime/parallel"
)

// Block is one semidefinite cone. It is a cones.Cone whose linearised condition is
// dz + W ds = aim, where W ds is the symmetric part of inv(S) dS Z. In a mirrored
// block the slack and the multiplier change places, in that and in the fields.
type Block struct {
	*Layout
	values []float64 // of the entries
	stop   func() bool

	s, z              []float64 // borrowed by Scale
	inverse           []float64 // of S
	squareZ, inverseS square
	offset            offset
	mirror            *mirror // nil unless the layout is mirrored

	left    operand   // scratch, like all that follows
	b, c    square    // and a, which is in left
	packed  []float64 // as long as the cone
	samples []float64 // at the layout's places
	used    []int32   // one for each row

	// Only blocks that are not small have these.
	rootS, rootZ square // upper triangles R, with R R' the inverse
	cholesky     *factor.Cholesky
	product      kernel.Multiplier[float64, float64]
	lanczos      lanczos
	strip        square
}

// NewBlock allocates for a layout. Long work ends early, with a useless result, once stop returns true.
func NewBlock(l *Layout, pool *parallel.Pool, stop func() bool) *Block {
	n, rows := l.order, l.order*(l.order+1)/2
	b := &Block{Layout: l, stop: stop, used: make([]int32, n)}
	squares, stride := []*square{&b.squareZ, &b.inverseS, &b.left.square, &b.b, &b.c}, n
	if n > smallOrder {
		squares, stride = append(squares, &b.rootS, &b.rootZ), kernel.Stride(n)
		b.cholesky, b.product, b.lanczos = factor.NewCholesky(n, pool), kernel.NewMultiplier[float64, float64](n, n*n*n, pool), newLanczos(n)
		b.strip = square{Rows: stripRows, Cols: n, Down: stride, Right: 1, Data: kernel.Aligned(stripRows * stride)}
		b.cholesky.SetInterrupt(stop)
		b.left.reserve(n)
	}
	space := kernel.Aligned(len(squares)*n*stride + 4*rows + len(l.entries) + len(l.places))
	take := func(count int) (v []float64) {
		v, space = space[:count:count], space[count:]
		return v
	}
	for _, m := range squares {
		*m = square{Rows: n, Cols: n, Down: stride, Right: 1, Data: take(n * stride)}
	}
	b.inverse, b.packed, b.offset.given, b.offset.weighed = take(rows), take(rows), take(rows), take(rows)
	b.values, b.samples = take(len(l.entries)), take(len(l.places))
	if l.pivots != nil {
		b.mirror = newMirror(l)
	}
	return b
}

// Degree is that of cones.Cone.
func (b *Block) Degree() int { return b.order }

// Centre is that of cones.Cone.
func (b *Block) Centre(e []float64) {
	clear(e)
	for i := range b.order {
		e[diagonalAt(i)] = 1
	}
}

// Scale is that of cones.Cone.
func (b *Block) Scale(s, z []float64, _ float64) bool {
	if b.mirror != nil {
		s, z = z, s
	}
	b.s, b.z, b.offset.known = s, z, false
	if b.order <= smallOrder {
		if !factorPacked(b.packed, z, b.order) || !factorPacked(b.packed, s, b.order) {
			return false
		}
		invertPacked(b.inverseS, b.packed, b.b)
		unpack(b.squareZ, z)
	} else {
		unpack(b.b, s)
		unpack(b.squareZ, z)
		if !b.invertRoot(b.rootS, b.b) || !b.invertRoot(b.rootZ, b.squareZ) {
			return false
		}
		b.timesTranspose(b.inverseS, b.rootS)
	}
	packLower(b.inverse, b.inverseS)
	return true
}

// Aim is that of cones.Cone.
func (b *Block) Aim(dst []float64, t cones.Target, ds, dz []float64) {
	if b.mirror != nil {
		ds, dz = dz, ds
	}
	kernel.Scale(dst, -t.Drop, b.z)
	if t.Mu != 0 {
		kernel.Axpy(dst, t.Mu, b.inverse)
	}
	if t.Weight != 0 {
		unpack(b.b, dz)
		b.between(b.packed, ds, b.b)
		kernel.Axpy(dst, -t.Weight, b.packed)
	}
}

// between sets dst to the symmetric part of inv(S) V right.
func (b *Block) between(dst, v []float64, right square) {
	b.left.set(v)
	b.timesLeft(b.c, right)
	b.multiply(b.b, b.inverseS, b.c)
	b.pack(dst, b.b)
}

// ReachBeyond is that of cones.Cone.
// That a block is not the one that limits a step is far cheaper to show than its reach.
func (b *Block) ReachBeyond(ds, dz []float64, primal, dual float64) (float64, float64) {
	if b.mirror != nil {
		dual, primal = b.reaches(dz, ds, dual, primal)
		return primal, dual
	}
	return b.reaches(ds, dz, primal, dual)
}

func (b *Block) reaches(ds, dz []float64, primal, dual float64) (float64, float64) {
	if b.order <= smallOrder {
		return b.bisect(b.s, ds, primal), b.bisect(b.z, dz, dual)
	}
	b.left.set(ds)
	primal = max(primal, b.lanczos.reach(b.rootS, &b.left, primal))
	b.left.set(dz)
	return primal, max(dual, b.lanczos.reach(b.rootZ, &b.left, dual))
}

// leastReach is that below which a step is not limited.
const leastReach = 0.5

// Contains is that of cones.Cone.
func (b *Block) Contains(v, give []float64, _ bool) bool {
	for k := range v {
		if math.Abs(v[k]) <= give[k] {
			v[k] = 0
		}
	}
	copy(b.packed, v)
	for i := range b.order {
		// An empty row stays apart from the others, whatever its diagonal.
		b.packed[diagonalAt(i)] += give[diagonalAt(i)] + 0x1p-900
	}
	if b.order <= smallOrder {
		return factorPacked(b.packed, b.packed, b.order)
	}
	unpack(kernel.View(b.cholesky.Matrix(b.order)), b.packed)
	return b.cholesky.Factor()
}
