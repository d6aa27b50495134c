package result

import (
	"cmp"
	"fmt"
	"slices"
	"strconv"
	"strings"

	"github.com/proxgen/proxgen/gen/reduce"
	"github.com/proxgen/proxgen/internal/order"
	"github.com/proxgen/proxgen/runtime/dataio"
	"github.com/proxgen/proxgen/runtime/matrix"
	"github.com/proxgen/proxgen/runtime/path"
	"github.com/proxgen/proxgen/spec"
)

// Variable is one named array of a solution.
type Variable struct {
	Name      string
	Shape     []int // empty for a scalar
	first     int   // its place in a point's x
	intercept bool  // a point holds it apart from x
}

func count(shape []int) int {
	n := 1
	for _, length := range shape {
		n *= length
	}
	return n
}

// Variables returns those that s names, as they lie in its solver's results.
func Variables(s *spec.Spec, lengths func(spec.Shape) []int) (named []Variable) {
	layout, first := reduce.Arrange(s), 0
	for k, block := range layout.Blocks {
		v := Variable{Name: block.Name, Shape: lengths(block.Shape), first: first, intercept: layout.Intercept && k == 1}
		if first += count(v.Shape); v.Name != "" {
			named = append(named, v)
		}
	}
	return named
}

// ShapeOfX returns the shape of a point's x: that of the one variable, or else all blocks end to end.
func ShapeOfX(s *spec.Spec, lengths func(spec.Shape) []int) []int {
	layout, total := reduce.Arrange(s), 0
	if first := layout.Blocks[0].Shape; len(first) > 0 && (len(layout.Blocks) == 1 || layout.Intercept) {
		return lengths(first)
	}
	for k, block := range layout.Blocks {
		if !layout.Intercept || k == 0 {
			total += count(lengths(block.Shape))
		}
	}
	return []int{total}
}

// At returns the variable's values at a point.
func (v Variable) At(p *path.Point[float64]) matrix.Array[float64] {
	a := matrix.Array[float64]{Shape: v.Shape, Data: p.Intercept}
	if v.intercept {
		return a
	}
	a.Data = make([]float64, count(v.Shape))
	for k, place := range p.Index {
		if i := place - v.first; 0 <= i && i < len(a.Data) {
			a.Data[i] = p.Nonzeros[k]
		}
	}
	return a
}

// holds reports whether a place in a point's x belongs to v.
func (v Variable) holds(place int) bool {
	return !v.intercept && v.first <= place && place < v.first+count(v.Shape)
}

// elementName names element i of a row-major array.
func elementName(name string, shape []int, i int) string {
	if len(shape) == 0 {
		return name
	}
	index := make([]string, len(shape))
	for axis, n := range slices.Backward(shape) {
		index[axis], i = strconv.Itoa(i%n), i/n
	}
	return name + "[" + strings.Join(index, ",") + "]"
}

// plain reports whether x is one variable, which an unnamed --out then means.
func (s *Solution) plain() bool {
	return len(s.Variables) > 0 && !s.Variables[0].intercept && count(s.Variables[0].Shape) == count(s.Shape)
}

// arrays returns every variable and then the multipliers, with their names. A path's have a row for each value.
func (s *Solution) arrays() (names []string, arrays []matrix.Array[float64]) {
	for _, v := range s.Variables {
		a := v.At(s.Point)
		if s.Path != nil {
			a = matrix.Array[float64]{Shape: slices.Concat([]int{len(s.Points)}, v.Shape)}
			for k := range s.Points {
				a.Data = append(a.Data, v.At(&s.Points[k]).Data...)
			}
		}
		names, arrays = append(names, v.Name), append(arrays, a)
	}
	for _, name := range order.Keys(s.Duals) {
		names, arrays = append(names, dualPrefix+name), append(arrays, s.Duals[name])
	}
	return names, arrays
}

// resolve returns the name of the array that t takes, or "" for x as a whole.
func (s *Solution) resolve(t Target) (string, error) {
	switch {
	case s.plain() && (t.Array == "" || t.Array == s.Variables[0].Name):
		return "", nil
	case t.Array != "" || s.Path != nil && isTable(t.File):
		return t.Array, nil
	case len(s.Variables) == 1:
		return s.Variables[0].Name, nil
	}
	var names []string
	for _, v := range s.Variables {
		names = append(names, v.Name)
	}
	return "", fmt.Errorf("%s: the answer has the variables %s; name one, as in %s=%[1]s, or write all to an .npz or .json file", t.File, listed(names), names[0])
}

// Check reports whether Write can save the solution, once that is found, to t.
func (s *Solution) Check(t Target) error {
	if holdsAll(t.File) {
		return nil
	}
	name, err := s.resolve(t)
	shape := s.Shape
	if i := slices.IndexFunc(s.Variables, func(v Variable) bool { return v.Name == name }); i >= 0 {
		shape = s.Variables[i].Shape
	} else if name != "" { // only the solver knows the shape of multipliers
		return nil
	}
	return cmp.Or(err, dataio.CheckWrite(t.File, shape))
}

// writeArray saves one array under its name.
func (s *Solution) writeArray(file, name string) error {
	names, arrays := s.arrays()
	a, labels := arrays[slices.Index(names, name)], dataio.Names{}
	switch {
	case !isTable(file):
	case len(a.Shape) <= 1:
		a.Shape, labels.Columns = []int{len(a.Data)}, []string{name}
	case len(a.Shape) > 2: // a table has two axes
		a.Shape = []int{a.Shape[0], len(a.Data) / a.Shape[0]}
	}
	return dataio.WriteFile(file, a, labels)
}
