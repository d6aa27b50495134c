package solvertest

import (
	"fmt"
	"math/rand/v2"
	"reflect"

	"gonum.org/v1/gonum/mat"

	"github.com/proxgen/proxgen/runtime/matrix"
	"github.com/proxgen/proxgen/runtime/num"
)

// Data holds inputs by their names in the spec; those that a spec lacks are passed over.
// A value of the field's own type goes in as it is. A []float64, *mat.Dense or
// matrix.Array[float64] is converted to whatever the spec asks for, sparse and float32 included.
type Data map[string]any

func (e entry) fill(data Data) reflect.Value {
	filled := reflect.New(e.constructor.Type().In(0)).Elem()
	for name, value := range data {
		field := filled.FieldByName(e.goNames[name])
		if !field.IsValid() || value == nil {
			continue
		}
		if !reflect.TypeOf(value).AssignableTo(field.Type()) {
			value = converted(asArray(value), field.Addr().Interface())
		}
		field.Set(reflect.ValueOf(value))
	}
	return filled
}

func asArray(value any) matrix.Array[float64] {
	switch v := value.(type) {
	case []float64:
		return matrix.Array[float64]{Shape: []int{len(v)}, Data: v}
	case *mat.Dense:
		raw := mat.DenseCopyOf(v).RawMatrix()
		return matrix.Array[float64]{Shape: []int{raw.Rows, raw.Cols}, Data: raw.Data}
	case matrix.Array[float64]:
		return v
	}
	panic(fmt.Sprintf("solvertest: cannot convert a %T", value))
}

func converted(a matrix.Array[float64], field any) any {
	switch field.(type) {
	case *[]float64:
		return a.Data
	case *[]float32:
		return convert[float32](a.Data)
	case *mat.Matrix:
		return mat.NewDense(a.Shape[0], a.Shape[1], a.Data)
	case *matrix.Array[float32]:
		return matrix.Array[float32]{Shape: a.Shape, Data: convert[float32](a.Data)}
	case **matrix.Sparse[float64]:
		return Sparse[float64](mat.NewDense(a.Shape[0], a.Shape[1], a.Data))
	case **matrix.Sparse[float32]:
		return Sparse[float32](mat.NewDense(a.Shape[0], a.Shape[1], a.Data))
	}
	return a
}

// Sparse returns the nonzeros of a.
func Sparse[T num.Float](a *mat.Dense) *matrix.Sparse[T] {
	rows, cols := a.Dims()
	s := &matrix.Sparse[T]{Rows: rows, Cols: cols, RowStart: []int{0}}
	for i := range rows {
		for j, v := range a.RawRowView(i) {
			if v != 0 {
				s.Col, s.Val = append(s.Col, int32(j)), append(s.Val, T(v))
			}
		}
		s.RowStart = append(s.RowStart, len(s.Val))
	}
	return s
}

// Random makes seeded test data.
type Random struct{ *rand.Rand }

// NewRandom returns a source of test data.
func NewRandom(seed uint64) Random { return Random{rand.New(rand.NewPCG(seed, 1))} }

// Vector returns n standard normal numbers.
func (r Random) Vector(n int) []float64 {
	v := make([]float64, n)
	for i := range v {
		v[i] = r.NormFloat64()
	}
	return v
}

// Matrix returns a matrix in which the given share of the entries is standard normal, and the rest 0.
func (r Random) Matrix(rows, cols int, density float64) *mat.Dense {
	v := r.Vector(rows * cols)
	for i := range v {
		if r.Float64() >= density {
			v[i] = 0
		}
	}
	return mat.NewDense(rows, cols, v)
}

// Response returns a x plus noise, for a random x.
func (r Random) Response(a *mat.Dense, noise float64) []float64 {
	rows, cols := a.Dims()
	b := mat.NewVecDense(rows, nil)
	b.MulVec(a, mat.NewVecDense(cols, r.Vector(cols)))
	b.AddScaledVec(b, noise, mat.NewVecDense(rows, r.Vector(rows)))
	return b.RawVector().Data
}

// Labels returns the signs of a Response, as -1 and +1.
func (r Random) Labels(a *mat.Dense, noise float64) []float64 {
	b := r.Response(a, noise)
	for i, v := range b {
		b[i] = num.Select(v > 0, 1.0, -1)
	}
	return b
}
