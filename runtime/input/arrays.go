package input

import (
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/mat"

	"github.com/proxgen/proxgen/runtime/linalg"
	"github.com/proxgen/proxgen/runtime/matrix"
	"github.com/proxgen/proxgen/runtime/num"
)

// firstNonFinite returns the place of the first NaN or infinity in v, or -1.
func firstNonFinite[T num.Float](v []T) int {
	const block = 4096
	for start := 0; start < len(v); start += block {
		part := v[start:min(start+block, len(v))]
		if num.Finite(linalg.Dot(part, part)) { // a vectorised way to look at every element
			continue
		}
		if i := slices.IndexFunc(part, func(x T) bool { return !num.Finite(float64(x)) }); i >= 0 {
			return start + i
		}
	}
	return -1
}

// Values says which numbers an input may hold.
type Values uint8

// The sets of numbers.
const (
	Finite   Values = iota
	Extended        // infinities too, as bounds may be
)

func firstBad[T num.Float](v []T, allowed Values) int {
	if allowed == Extended {
		return slices.IndexFunc(v, func(x T) bool { return math.IsNaN(float64(x)) })
	}
	return firstNonFinite(v)
}

// Vector checks an input of one axis.
func Vector[T num.Float](name string, v []T, allowed Values, axis Axis) ([]T, error) {
	if err := bindShape(name, []Axis{axis}, len(v)); err != nil {
		return nil, err
	}
	if i := firstBad(v, allowed); i >= 0 {
		return nil, fmt.Errorf("data %s has %v at element %d", name, v[i], i)
	}
	return v, nil
}

// Array checks an input of three axes, and returns its elements.
func Array[T num.Float](name string, a matrix.Array[T], allowed Values, axes ...Axis) ([]T, error) {
	if err := checkArray(name, a, axes); err != nil {
		return nil, err
	}
	if i := firstBad(a.Data, allowed); i >= 0 {
		place := make([]int, len(a.Shape))
		for axis, rest := len(place)-1, i; axis >= 0; axis-- {
			place[axis], rest = rest%a.Shape[axis], rest/a.Shape[axis]
		}
		return nil, fmt.Errorf("data %s has %v at %v", name, a.Data[i], place)
	}
	return a.Data, nil
}

func checkArray[T num.Float](name string, a matrix.Array[T], axes []Axis) error {
	size := 1.0
	for _, n := range a.Shape {
		size *= float64(n)
	}
	if len(a.Shape) > 0 && size != float64(len(a.Data)) {
		return fmt.Errorf("data %s has the shape %v, but holds %d elements", name, a.Shape, len(a.Data))
	}
	return bindShape(name, axes, a.Shape...)
}

// Matrix checks a float64 input of two axes. A *mat.Dense is borrowed; a
// symmetric, banded or transposed matrix is copied.
func Matrix(name string, m mat.Matrix, allowed Values, rows, cols Axis) (matrix.Dense[float64], error) {
	if dense, ok := m.(*mat.Dense); m == nil || ok && dense == nil {
		return matrix.Dense[float64]{}, fmt.Errorf("data %s is missing", name)
	}
	r, c := m.Dims()
	if err := bindShape(name, []Axis{rows, cols}, r, c); err != nil {
		return matrix.Dense[float64]{}, err
	}
	source, ok := m.(mat.RawMatrixer)
	if !ok {
		source = mat.DenseCopyOf(m)
	}
	raw := source.RawMatrix()
	a := matrix.Dense[float64]{Rows: r, Cols: c, Stride: raw.Stride, Data: raw.Data}
	if a.Stride < c || len(a.Data) < (r-1)*a.Stride+c {
		return a, fmt.Errorf("data %s is %d x %d with stride %d, but holds %d elements", name, r, c, a.Stride, len(a.Data))
	}
	return a, checkRows(name, &a, allowed)
}

// Dense checks an input of two axes that comes as an array.
func Dense[T num.Float](name string, a matrix.Array[T], allowed Values, rows, cols Axis) (matrix.Dense[T], error) {
	if err := checkArray(name, a, []Axis{rows, cols}); err != nil {
		return matrix.Dense[T]{}, err
	}
	dense := matrix.Dense[T]{Rows: a.Shape[0], Cols: a.Shape[1], Stride: a.Shape[1], Data: a.Data}
	return dense, checkRows(name, &dense, allowed)
}

func checkRows[T num.Float](name string, a *matrix.Dense[T], allowed Values) error {
	if a.Stride == a.Cols && firstBad(a.Data[:a.Rows*a.Cols], allowed) < 0 {
		return nil
	}
	for i := range a.Rows {
		if j := firstBad(a.Row(i), allowed); j >= 0 {
			return fmt.Errorf("data %s has %v at row %d, column %d", name, a.Row(i)[j], i, j)
		}
	}
	return nil
}

// Flat returns the elements of a in one slice. It copies only if the rows have gaps between them.
func Flat[T num.Float](a *matrix.Dense[T]) []T {
	if a.Stride == a.Cols {
		return a.Data[:a.Rows*a.Cols]
	}
	flat := make([]T, 0, a.Rows*a.Cols)
	for i := range a.Rows {
		flat = append(flat, a.Row(i)...)
	}
	return flat
}

// Start checks the arguments of SetStart against their lengths. The intercept may be left out.
func Start[T num.Float](x []T, size int, intercept []T, intercepts int) error {
	switch {
	case len(x) != size:
		return fmt.Errorf("the start has %d elements, but x has %d", len(x), size)
	case len(intercept) != 0 && len(intercept) != intercepts:
		return fmt.Errorf("the start has %d intercepts, but the problem has %d", len(intercept), intercepts)
	}
	if i := firstNonFinite(x); i >= 0 {
		return fmt.Errorf("the start has %v at element %d", x[i], i)
	}
	if i := firstNonFinite(intercept); i >= 0 {
		return fmt.Errorf("the start has %v at intercept %d", intercept[i], i)
	}
	return nil
}
