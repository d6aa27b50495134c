package formulas

import (
	"maps"
	"math"
	"slices"
)

// This file is NumPy, naively, on elements that are affine in the unknowns of a conic program. At a point they are numbers.

type form struct {
	constant float64
	slopes   map[int]float64
}

func number(v float64) form { return form{constant: v} }

func (f form) times(k float64) form {
	scaled := form{k * f.constant, map[int]float64{}}
	for j, slope := range f.slopes {
		scaled.slopes[j] = k * slope
	}
	return scaled
}

func (f form) plus(others ...form) form {
	sum := form{f.constant, map[int]float64{}}
	maps.Copy(sum.slopes, f.slopes)
	for _, g := range others {
		sum.constant += g.constant
		for j, slope := range g.slopes {
			sum.slopes[j] += slope
		}
	}
	return sum
}

func (f form) minus(g form) form { return f.plus(g.times(-1)) }

// product needs one of its factors to be a number.
func product(f, g form) form {
	if len(f.slopes) == 0 {
		return g.times(f.constant)
	}
	return f.times(g.constant)
}

func total(forms []form) form { return form{}.plus(forms...) }

type array struct {
	shape    []int
	elements []form
}

func tabulate(shape []int, element func(at []int) form) array {
	a, at := array{shape: shape}, make([]int, len(shape))
	for axis := 0; axis >= 0; {
		a.elements = append(a.elements, element(slices.Clone(at)))
		for axis = len(at) - 1; axis >= 0; axis-- {
			if at[axis]++; at[axis] < shape[axis] {
				break
			}
			at[axis] = 0
		}
	}
	return a
}

func numbers(shape []int, values []float64) array {
	a := array{shape: shape}
	for _, v := range values {
		a.elements = append(a.elements, number(v))
	}
	return a
}

func (a array) values() (values []float64) {
	for _, f := range a.elements {
		values = append(values, f.constant)
	}
	return values
}

// at broadcasts: it passes over leading indices that a lacks, and those of its axes of length 1.
func (a array) at(index ...int) form {
	flat := 0
	for axis, i := range index[len(index)-len(a.shape):] {
		if flat *= a.shape[axis]; a.shape[axis] > 1 {
			flat += i
		}
	}
	return a.elements[flat]
}

func with(at []int, axis, i int) []int {
	at = slices.Clone(at)
	at[axis] = i
	return at
}

// line returns the elements along an axis, through a place.
func (a array) line(axis int, at []int) (line []form) {
	for i := range a.shape[axis] {
		line = append(line, a.at(with(at, axis, i)...))
	}
	return line
}

// reduce applies f to the elements along some axes, which rise.
func (a array) reduce(axes []int, f func([]form) form) array {
	var kept, along []int
	for axis, length := range a.shape {
		if slices.Contains(axes, axis) {
			along = append(along, length)
		} else {
			kept = append(kept, length)
		}
	}
	return tabulate(kept, func(outer []int) form {
		return f(tabulate(along, func(inner []int) form {
			at := slices.Clone(outer)
			for k, axis := range axes {
				at = slices.Insert(at, axis, inner[k])
			}
			return a.at(at...)
		}).elements)
	})
}

func dot(x, y []form) (sum form) {
	for i := range x {
		sum = sum.plus(product(x[i], y[i]))
	}
	return sum
}

func (a array) transposed() array {
	shape := slices.Clone(a.shape)
	slices.Reverse(shape)
	return tabulate(shape, func(at []int) form {
		slices.Reverse(at)
		return a.at(at...)
	})
}

// matmul multiplies vectors and matrices.
func matmul(a, b array) array {
	return tabulate(slices.Concat(a.shape[:len(a.shape)-1], b.shape[1:]), func(at []int) form {
		split := len(a.shape) - 1
		return dot(a.line(split, append(slices.Clone(at[:split]), 0)), b.line(0, append([]int{0}, at[split:]...)))
	})
}

// alongAxis replaces each line along an axis by one of the given length.
func (a array) alongAxis(axis, length int, element func(line []form, i int) form) array {
	return tabulate(with(a.shape, axis, length), func(at []int) form { return element(a.line(axis, at), at[axis]) })
}

func (a array) gradient(axes []int) array {
	return tabulate(append([]int{len(axes)}, a.shape...), func(at []int) form {
		axis, at := axes[at[0]], at[1:]
		return a.at(with(at, axis, min(at[axis]+1, a.shape[axis]-1))...).minus(a.at(at...))
	})
}

func (a array) dct() array {
	for axis, n := range a.shape {
		a = a.alongAxis(axis, n, func(line []form, k int) (sum form) {
			for i, f := range line {
				sum = sum.plus(f.times(math.Cos(math.Pi*float64(k*(2*i+1))/float64(2*n)) * math.Sqrt(float64(min(k+1, 2))/float64(n))))
			}
			return sum
		})
	}
	return a
}
