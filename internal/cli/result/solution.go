package result

import (
	"io"
	"slices"
	"strconv"

	"github.com/proxgen/proxgen/runtime/dataio"
	"github.com/proxgen/proxgen/runtime/matrix"
	"github.com/proxgen/proxgen/runtime/path"
)

const interceptName = "(intercept)"

// Solution is all that a solve or a path has to show.
type Solution struct {
	Name   string
	Report Report
	Params map[string]Number
	Shape  []int  // of x
	Model  *Model // nil unless the spec is a linear model
	Point  *path.Point[float64]
	IDs    []dataio.Column[string] // for the rows of x

	Variables []Variable
	Duals     map[string]matrix.Array[float64] // by the name of the constraint

	Path   *Path // nil for a single solve
	Points []path.Point[float64]
}

// Write saves the solution in the format of the file's extension.
func (s *Solution) Write(t Target) error {
	file := t.File
	switch name, err := s.resolve(t); {
	case isNPZ(file):
		names, arrays := s.arrays()
		if s.Path != nil {
			values := matrix.Array[float64]{Shape: []int{len(s.Points)}}
			for _, p := range s.Points {
				values.Data = append(values.Data, p.Value)
			}
			names, arrays = append(names, s.Path.Param), append(arrays, values)
		}
		return writeNPZ(file, names, arrays)
	case isJSON(file):
		return dataio.WriteAtomic(file, func(w io.Writer) error { return WriteJSON(w, s.saved()) })
	case err != nil:
		return err
	case name != "":
		return s.writeArray(file, name)
	case s.Path != nil:
		return s.writePath(file)
	}
	x := matrix.Array[float64]{Shape: slices.Clone(s.Shape), Data: s.Point.X()}
	var names dataio.Names
	if isTable(file) {
		names.Columns, names.IDs = s.outputNames(), s.IDs
		if s.Model != nil && s.Model.Columns != nil {
			if names.Rows = s.Model.Columns; s.Point.Intercept != nil {
				names.Rows, x.Data = slices.Concat(names.Rows, []string{interceptName}), append(x.Data, s.Point.Intercept...)
				x.Shape[0]++
			}
			names.Columns = slices.Concat([]string{"column"}, names.Columns)
		}
	}
	return dataio.WriteFile(file, x, names)
}

// outputNames heads the columns of x. It is nil for a matrix that is not a model's.
func (s *Solution) outputNames() []string {
	switch {
	case len(s.Shape) == 1 && s.Model != nil && s.Model.Columns != nil:
		return []string{"coefficient"}
	case len(s.Shape) == 1:
		return []string{s.Variables[0].Name}
	case s.Model == nil:
		return nil
	case s.Model.Multinomial() && s.Model.Classes != nil:
		return s.Model.Classes
	}
	names := make([]string, s.Point.Size/s.Shape[0])
	for c := range names {
		if names[c] = "output " + strconv.Itoa(c+1); s.Model.Multinomial() {
			names[c] = "class " + s.Model.ClassNames()[c]
		}
	}
	return names
}

// ElementName names a place in the row-major x.
func (s *Solution) ElementName(place int) string {
	if s.Model != nil && s.Model.Columns != nil {
		outputs := s.Point.Size / s.Shape[0]
		return s.withOutput(s.Model.Columns[place/outputs], place%outputs)
	}
	if i := slices.IndexFunc(s.Variables, func(v Variable) bool { return v.holds(place) }); i >= 0 {
		v := s.Variables[i]
		return elementName(v.Name, v.Shape, place-v.first)
	}
	return elementName("(auxiliary)", s.Shape, place)
}

func (s *Solution) withOutput(name string, c int) string {
	if s.Model == nil && len(s.Point.Intercept) > 1 {
		return name + " " + strconv.Itoa(c+1)
	}
	if s.Model == nil || len(s.Shape) == 1 {
		return name
	}
	return name + " for " + s.outputNames()[c]
}

// writePath gives each value a row. A table also has the value and its figures.
func (s *Solution) writePath(file string) error {
	all, names := matrix.Array[float64]{Shape: slices.Concat([]int{len(s.Points)}, s.Shape)}, dataio.Names{}
	if isTable(file) {
		if names.Columns = []string{s.Path.Param, "(objective)"}; s.Path.CV != nil {
			names.Columns = append(names.Columns, "(cv mean)", "(cv se)")
		}
		for c := range s.Point.Intercept {
			names.Columns = append(names.Columns, s.withOutput(interceptName, c))
		}
		for place := range s.Point.Size {
			names.Columns = append(names.Columns, s.ElementName(place))
		}
		all.Shape = []int{len(s.Points), len(names.Columns)}
	}
	for k, p := range s.Points {
		if isTable(file) {
			if all.Data = append(all.Data, p.Value, p.Objective); s.Path.CV != nil {
				all.Data = append(all.Data, float64(*s.Path.Points[k].CVMean), float64(*s.Path.Points[k].CVError))
			}
			all.Data = append(all.Data, p.Intercept...)
		}
		all.Data = append(all.Data, p.X()...)
	}
	return dataio.WriteFile(file, all, names)
}

func (s *Solution) saved() *Saved {
	saved := &Saved{
		Format: savedFormat, Version: s.Model.version(), Name: s.Name, Report: s.Report,
		Params: s.Params, Model: s.Model, Shape: s.Shape, X: convert[Number](s.Point.X()),
	}
	chosen := *s
	chosen.Path = nil
	names, arrays := chosen.arrays()
	for k, name := range names {
		if !s.plain() || k >= len(s.Variables) { // x and the intercept have keys of their own
			saved.addArray(name, arrays[k], nil)
		}
	}
	if s.Path != nil {
		saved.Path = new(*s.Path)
		saved.Path.Points = slices.Clone(s.Path.Points)
		for k, p := range s.Points {
			saved.Path.Points[k].Index, saved.Path.Points[k].X = p.Index, convert[Number](p.Nonzeros)
		}
	}
	return saved
}

// PrintJSON writes the object of --json.
func (s *Solution) PrintJSON(w io.Writer) error {
	return WriteJSON(w, struct {
		Report
		Path *Path `json:"path,omitempty"`
	}{s.Report, s.Path})
}
