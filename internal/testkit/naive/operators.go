package naive

import (
	"cmp"
	"math"
	"strings"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"github.com/proxgen/proxgen/runtime/matrix"
	"github.com/proxgen/proxgen/spec"
)

// Apply returns a product of operators applied to x.
func (m *Model) Apply(product []*spec.Operator, x Array) Array {
	for _, op := range product {
		x = Array{Shape: m.Shape(op.Out), Data: m.apply(op, x).Data}
	}
	return x
}

func (m *Model) apply(op *spec.Operator, x Array) Array {
	if op.Matrix != nil {
		a := dense(m.array(op.Matrix))
		return along(x, 0, a.RawMatrix().Rows, a.At)
	}
	out, axis := m.Shape(op.Out), 0
	if arg := op.Args["axis"]; arg != nil {
		axis = arg.Int
	}
	switch name := op.Kind.Name; name {
	case "diff":
		for range op.Args["order"].Int {
			x = along(x, 0, x.Shape[0]-1, difference)
		}
		return x
	case "gradient":
		var z Array
		for k := range out[0] {
			if axis = k; op.Args["axes"] != nil {
				axis = op.Args["axes"].Ints[k]
			}
			n := x.Shape[axis]
			z.Data = append(z.Data, along(x, axis, n, func(i, j int) float64 { return indicator(i < n-1) * difference(i, j) }).Data...)
		}
		return z
	case "incidence":
		edges := m.Data[op.Args["graph"].Data.Name].(matrix.Graph)
		return build(out, func(k int) float64 { return x.Data[edges[k][0]] - x.Data[edges[k][1]] })
	case "convolution":
		return convolve(x, m.array(op.Args["kernel"].Data))
	case "select":
		if op.Args["axis"] == nil {
			x = flat(x)
		}
		indices := op.Args["indices"]
		return along(x, axis, out[axis], func(k, j int) float64 {
			return indicator(indices.Data == nil && indices.Ints[k] == j || indices.Data != nil && m.array(indices.Data).Data[k] == float64(j))
		})
	case "diagonal", "scale":
		return build(out, func(i int) float64 {
			return m.field(op.Args, "values", i, 1) * m.field(op.Args, "factor", i, 1) * x.Data[i]
		})
	case "sum":
		if op.Args["axis"] == nil {
			x = flat(x)
		}
		return along(x, axis, 1, func(int, int) float64 { return 1 })
	case "stack":
		var z Array
		for _, part := range op.Args["of"].Operators {
			z.Data = append(z.Data, m.Apply(part, x).Data...)
		}
		return z
	case "add":
		z := build(out, func(int) float64 { return 0 })
		for _, part := range op.Args["of"].Operators {
			floats.Add(z.Data, m.Apply(part, x).Data)
		}
		return z
	case "broadcast":
		return build(out, func(i int) float64 {
			at := place(out, i)[len(out)-len(x.Shape):]
			for axis, n := range x.Shape {
				at[axis] %= n
			}
			return get(x, at)
		})
	case "transpose":
		axes := cmp.Or(op.Args["axes"], &spec.Arg{Ints: []int{0, 1}}).Ints
		return build(out, func(i int) float64 {
			at := place(out, i)
			at[axes[0]], at[axes[1]] = at[axes[1]], at[axes[0]]
			return get(x, at)
		})
	case "reshape":
		return x
	case "dct", "inverse_dct", "haar", "inverse_haar":
		family, inverse := strings.CutPrefix(name, "inverse_")
		for axis, n := range x.Shape {
			basis := map[string]func(int) mat.Matrix{"dct": cosines, "haar": wavelets}[family](n)
			if inverse {
				basis = basis.T()
			}
			x = along(x, axis, n, basis.At)
		}
		return x
	case "custom":
		z := build(out, func(int) float64 { return 0 })
		m.call(op.Args, "forward", whole, z.Data, x.Data)
		return z
	}
	panic("naive: no formula for the operator " + op.Kind.Name)
}

func difference(i, j int) float64 { return indicator(j == i+1) - indicator(j == i) }

func convolve(x, kernel Array) Array {
	return build(x.Shape, func(i int) (sum float64) {
		for k, weight := range kernel.Data {
			at := place(x.Shape, i)
			for axis, tap := range place(kernel.Shape, k) {
				at[axis] += kernel.Shape[axis]/2 - tap
			}
			sum += weight * get(x, at)
		}
		return sum
	})
}

func cosines(n int) mat.Matrix {
	return dense(build([]int{n, n}, func(i int) float64 {
		k, j := float64(i/n), float64(i%n)
		return math.Sqrt((2-indicator(k == 0))/float64(n)) * math.Cos(math.Pi*k*(j+0.5)/float64(n))
	}))
}

// wavelets returns a constant row, then a row for each pair of neighbouring blocks, the widest first.
func wavelets(n int) mat.Matrix {
	unit := func(f func(j int) float64) []float64 {
		row := build([]int{n}, f).Data
		floats.Scale(1/floats.Norm(row, 2), row)
		return row
	}
	var details []float64
	for width := 1; width < n; width *= 2 {
		var level []float64
		for start := 0; start+width < n; start += 2 * width {
			middle, end := start+width, min(start+2*width, n)
			level = append(level, unit(func(j int) float64 {
				return indicator(start <= j && j < middle)/float64(width) - indicator(middle <= j && j < end)/float64(end-middle)
			})...)
		}
		details = append(level, details...)
	}
	return mat.NewDense(n, n, append(unit(func(int) float64 { return 1 }), details...))
}
