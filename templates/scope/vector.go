package scope

import "github.com/proxgen/proxgen/gen/ir"

// Vector is a point of a product space: the blocks of x, or the duals of
// several terms. It may have no blocks at all, and then does nothing.
type Vector []Block

// Block is one array of a Vector.
type Block struct {
	Array
	Suffix string // tells its variables from those of the other blocks
}

// Each returns the vector whose blocks f makes of v's.
// Like ir.Builder.Emit, it has too many callers to be inlined.
//
//go:noinline
func (v Vector) Each(f func(i int, a Array) Array) Vector {
	result := make(Vector, len(v))
	for i, block := range v {
		result[i] = Block{f(i, block.Array), block.Suffix}
	}
	return result
}

// Plus returns v + w.
func (v Vector) Plus(w Vector) Vector {
	return v.Each(func(i int, a Array) Array { return a.Plus(w[i].Array) })
}

// Minus returns v - w.
func (v Vector) Minus(w Vector) Vector {
	return v.Each(func(i int, a Array) Array { return a.Minus(w[i].Array) })
}

// Hadamard returns the element-wise product of v and w.
func (v Vector) Hadamard(w Vector) Vector {
	return v.Each(func(i int, a Array) Array { return a.Hadamard(w[i].Array) })
}

// Times returns v multiplied by a scalar.
func (v Vector) Times(factor ir.Expr) Vector {
	return v.Each(func(_ int, a Array) Array { return a.Times(factor) })
}

// Zero returns the zero of v's space.
func (v Vector) Zero() Vector {
	return v.Each(func(_ int, a Array) Array { return a.Like(ir.F(0)) })
}

// Let computes v into temporaries, and returns those.
func (v Vector) Let(b *ir.Builder, name string) Vector {
	return v.Each(func(i int, a Array) Array { return a.Let(b, name+v[i].Suffix) })
}

// Copy is Let for temporaries that will be set again.
func (v Vector) Copy(b *ir.Builder, name string) Vector {
	return v.Each(func(i int, a Array) Array { return a.Copy(b, name+v[i].Suffix) })
}

// Set stores w in v, block by block, so a block of w must not read an earlier block of v.
// Like ir.Builder.Emit, it has too many callers to be inlined.
//
//go:noinline
func (v Vector) Set(b *ir.Builder, w Vector) {
	for i, block := range v {
		block.Set(b, w[i].Array)
	}
}

// Dot returns the inner product of v and w.
func (v Vector) Dot(b *ir.Builder, name string, w Vector) ir.Expr {
	return v.Hadamard(w).Sum(b, name)
}

// Sum returns the sum of all elements.
func (v Vector) Sum(b *ir.Builder, name string) ir.Expr {
	sum := ir.F(0)
	for _, block := range v {
		sum = ir.Add(sum, block.Sum(b, name+block.Suffix))
	}
	return sum
}

// Map applies f to every element.
func (v Vector) Map(f func(ir.Expr) ir.Expr) Vector {
	return v.Each(func(_ int, a Array) Array { return a.Each(f) })
}

// Size returns the number of elements.
func (v Vector) Size() ir.Expr {
	size := ir.I(0)
	for _, block := range v {
		size = ir.Add(size, block.Size())
	}
	return size
}

// StateLike returns new state in the space of v.
func (s *Scope) StateLike(v Vector, name, doc string) Vector { return v.fields(s.State, name, doc) }

func (v Vector) fields(field func(name, doc string, n ir.Expr) ir.Expr, name, doc string) Vector {
	return v.Each(func(i int, a Array) Array {
		if i > 0 {
			doc = ""
		}
		if a.Shape == nil {
			return a.Like(field(name+v[i].Suffix, doc, nil))
		}
		return a.Like(field(name+v[i].Suffix, doc, a.Size()))
	})
}
