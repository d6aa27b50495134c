// Package naive evaluates a parsed spec the slow and obvious way, and makes up
// data for one. It shares nothing with the templates or the runtime's numerics,
// so tests can hold generated solvers against it. It panics on a type of term or
// operator that it does not know.
package naive

import (
	"cmp"
	"fmt"
	"reflect"

	"gonum.org/v1/gonum/floats"

	"github.com/proxgen/proxgen/runtime/matrix"
	"github.com/proxgen/proxgen/spec"
)

// Array is a row-major array. Vectors, and dense and sparse matrices, are all held as one.
type Array = matrix.Array[float64]

// Model is a spec with values for everything that it names.
type Model struct {
	Spec   *spec.Spec
	Sizes  map[string]int
	Data   map[string]any     // an Array, matrix.Groups or matrix.Graph, as solvertest takes them
	Params map[string]float64 // one that is absent has its default
	Funcs  map[string]any     // the custom functions
}

// Shape returns the lengths of a shape's axes.
func (m *Model) Shape(shape spec.Shape) []int {
	lengths := make([]int, len(shape))
	for i, size := range shape {
		var known bool
		if lengths[i], known = size.Value(m.Sizes); !known {
			panic(fmt.Sprintf("naive: the size %v has no value", size))
		}
	}
	return lengths
}

// Evaluate returns the objective without its constraints, and their largest violation.
func (m *Model) Evaluate(x, intercept []float64) (objective, violation float64) {
	for _, t := range m.Spec.Terms {
		z := m.argument(t, x, intercept)
		if t.AtMost != nil {
			violation = max(violation, m.beyondBound(t, x, intercept))
		} else if outside, constraint := m.violation(t, z); constraint {
			violation = max(violation, outside)
		} else {
			objective += m.at(t.Weight, 0) * floats.Sum(m.weighted(t, z))
		}
	}
	return objective, violation
}

func (m *Model) argument(t *spec.Term, x, intercept []float64) Array {
	z := m.Apply(t.Operator, Array{Shape: m.Shape(m.Spec.Variable.Shape), Data: x})
	return build(z.Shape, func(i int) float64 {
		v := z.Data[i]
		if t.Offset != nil {
			v -= m.at(*t.Offset, i)
		}
		if t.Target != nil && len(intercept) > 0 {
			v += intercept[i%len(intercept)]
		}
		return v
	})
}

func (m *Model) array(d *spec.Data) Array { return m.Data[d.Name].(Array) }

// at returns a numeric field at element i.
func (m *Model) at(n spec.Number, i int) float64 {
	switch {
	case n.Data != nil:
		return m.array(n.Data).Data[i]
	case n.Param == nil:
		return n.Literal
	}
	if value, set := m.Params[n.Param.Name]; set {
		return value
	}
	return n.Param.Default
}

// field is at for a field of a term or operator that may be absent.
func (m *Model) field(args spec.Args, name string, i int, otherwise float64) float64 {
	if arg := args[name]; arg != nil {
		return m.at(arg.Number, i)
	}
	return otherwise
}

// whole stands for all elements of data, in call.
const whole = -1

// call calls the custom function in a field, with element i of the field args after the given arguments.
func (m *Model) call(args spec.Args, name string, i int, given ...any) float64 {
	for _, n := range cmp.Or(args["args"], &spec.Arg{}).Numbers {
		if n.Data != nil && i == whole {
			given = append(given, m.array(n.Data).Data)
		} else {
			given = append(given, m.at(n, i))
		}
	}
	values := make([]reflect.Value, len(given))
	for k, v := range given {
		values[k] = reflect.ValueOf(v)
	}
	if results := reflect.ValueOf(m.Funcs[args[name].Func]).Call(values); len(results) > 0 {
		return results[0].Float()
	}
	return 0
}
