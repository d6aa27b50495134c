package result

import (
	"errors"
	"fmt"
	"io"
	"path/filepath"
	"slices"
	"strconv"
	"strings"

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
	Shape  []int
	Model  *Model // nil unless the spec is a linear model
	Point  *path.Point[float64]
	IDs    []dataio.Column[string] // for the rows of x

	Path   *Path // nil for a single solve
	Points []path.Point[float64]
}

func isJSON(file string) bool { return strings.EqualFold(filepath.Ext(file), ".json") }

func isTable(file string) bool {
	return slices.Contains([]string{".csv", ".tsv"}, filepath.Ext(strings.TrimSuffix(strings.ToLower(file), ".gz")))
}

// CheckFormat reports whether Write can save a solution, or a path, of this
// shape in file. A nil shape checks only the file's extension.
func CheckFormat(file string, shape []int, isPath bool) error {
	switch {
	case isJSON(file):
		return nil
	case dataio.CheckWrite(file, nil) != nil:
		return fmt.Errorf("%s: a result can be written as .npy, .csv, .tsv, .json or .png", file)
	case isPath && isTable(file):
		return nil
	case isPath && dataio.CheckWrite(file, []int{1}) != nil:
		return errors.New(file + ": a path can be written as .npy, .csv, .tsv or .json, and drawn with --plot")
	}
	return dataio.CheckWrite(file, shape)
}

// Write saves the solution in the format of file's extension.
func (s *Solution) Write(file string) error {
	switch {
	case isJSON(file):
		return dataio.WriteAtomic(file, func(w io.Writer) error { return WriteJSON(w, s.saved()) })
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
		return []string{"x"}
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
	index := make([]string, len(s.Shape))
	for axis, n := range slices.Backward(s.Shape) {
		index[axis], place = strconv.Itoa(place%n), place/n
	}
	return "x[" + strings.Join(index, ",") + "]"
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
