package programfile

import (
	"fmt"
	"math"
	"slices"
	"strconv"

	"github.com/proxgen/proxgen/runtime/conic"
	"github.com/proxgen/proxgen/runtime/matrix"
)

// File is a program, with what is needed to state its answer in the file's terms.
type File struct {
	Name string
	// Program is without the integer restrictions. Its objective is negated if Maximize is set.
	Program  conic.Program
	Maximize bool
	// Columns is the number of the file's scalar variables. They come first in the
	// program, before the elements of matrix variables and those that stand in for cones.
	Columns  int
	Integers []int    // the variables that the file restricts to whole numbers, or to zero or a range
	Notes    []string // on what the file left open

	columnNames []string // nil if variables have only numbers
	rowNames    []string // of the rows of A
	coneNames   []string
	firstIndex  int     // from which the format counts
	matrices    []block // variables
	blocks      []block // constraints

	// The file has fileRows scalar constraints. Each entry of the next two adds a
	// multiple of the program's multiplier col to that of the file's row.
	fileRows           int
	fromRows, fromCone entries
}

// block is a symmetric matrix within x, or within the multipliers.
type block struct {
	name     string
	order    int
	first    int
	diagonal bool // its elements are rows of A, each with a lower bound
}

// triangle returns the place of an element of a symmetric matrix in a
// semidefinite cone, and the factor that it has there.
func triangle(i, j int) (place int, factor float64) {
	if i == j {
		return i * (i + 3) / 2, 1
	}
	i, j = max(i, j), min(i, j)
	return i*(i+1)/2 + j, math.Sqrt2
}

func (b block) unpack(v []float64) matrix.Array[float64] {
	m := matrix.Array[float64]{Shape: []int{b.order, b.order}, Data: make([]float64, b.order*b.order)}
	for k := range m.Data {
		place, factor := triangle(k/b.order, k%b.order)
		m.Data[k] = v[b.first+place] / factor
	}
	return m
}

// ColumnName names a variable of the program.
func (f *File) ColumnName(j int) string {
	switch {
	case f.columnNames != nil:
		return f.columnNames[j]
	case j < f.Columns:
		return "x" + strconv.Itoa(j+f.firstIndex)
	}
	for _, b := range f.matrices {
		if place := j - b.first; place < b.order*(b.order+1)/2 {
			i := orderOf(place)
			return fmt.Sprintf("%s[%d,%d]", b.name, i, place-i*(i+1)/2)
		}
	}
	return "(part of a cone)"
}

// RowName names a row of the program's A.
func (f *File) RowName(i int) string { return f.rowNames[i] }

// ConeName names a cone of the program.
func (f *File) ConeName(k int) string { return f.coneNames[k] }

// Objective turns the program's objective into the file's.
func (f *File) Objective(value float64) float64 {
	if f.Maximize {
		return 0 - value
	}
	return value
}

// Array is a part of the answer.
type Array struct {
	Name string
	matrix.Array[float64]
	Labels []string // of a vector's elements, or nil
}

// Arrays states r in the file's terms. The first array is x.
func (f *File) Arrays(r *conic.Result) []Array {
	vector := func(name string, v []float64, labels []string) Array {
		return Array{name, matrix.Array[float64]{Shape: []int{len(v)}, Data: v}, labels}
	}
	columns := make([]string, f.Columns)
	for j := range columns {
		columns[j] = f.ColumnName(j)
	}
	arrays := []Array{vector("x", r.X[:f.Columns], columns)}
	for _, b := range f.matrices {
		arrays = append(arrays, Array{Name: b.name, Array: b.unpack(r.X)})
	}
	if f.columnNames != nil {
		arrays = append(arrays, vector("dual.rows", r.RowDuals, f.rowNames), vector("dual.bounds", r.BoundDuals, columns))
	} else if f.fileRows > 0 {
		y := make([]float64, f.fileRows)
		for _, e := range f.fromRows {
			y[e.row] += e.value * r.RowDuals[e.col]
		}
		for _, e := range f.fromCone {
			y[e.row] += e.value * r.ConeDuals[e.col]
		}
		arrays = append(arrays, vector("dual.rows", y, nil))
	}
	for _, b := range f.blocks {
		if !b.diagonal {
			arrays = append(arrays, Array{Name: "dual." + b.name, Array: b.unpack(r.ConeDuals)})
			continue
		}
		y := slices.Clone(r.RowDuals[b.first:][:b.order])
		for i := range y {
			y[i] = 0 - y[i]
		}
		arrays = append(arrays, vector("dual."+b.name, y, nil))
	}
	if r.Ray != nil {
		arrays = append(arrays, vector("ray", r.Ray[:f.Columns], columns))
		for _, b := range f.matrices {
			arrays = append(arrays, Array{Name: "ray." + b.name, Array: b.unpack(r.Ray)})
		}
	}
	return arrays
}

// ArrayNames lists the names that Arrays gives for any result.
func (f *File) ArrayNames() []string {
	names := []string{"x"}
	for _, b := range f.matrices {
		names = append(names, b.name)
	}
	if f.columnNames != nil {
		names = append(names, "dual.rows", "dual.bounds")
	} else if f.fileRows > 0 {
		names = append(names, "dual.rows")
	}
	for _, b := range f.blocks {
		names = append(names, "dual."+b.name)
	}
	return names
}
