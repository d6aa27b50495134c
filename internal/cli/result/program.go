package result

import (
	"cmp"
	"fmt"
	"io"
	"slices"
	"time"

	"github.com/proxgen/proxgen/internal/cli/conflict"
	"github.com/proxgen/proxgen/internal/programfile"
	"github.com/proxgen/proxgen/runtime/conic"
	"github.com/proxgen/proxgen/runtime/dataio"
	"github.com/proxgen/proxgen/runtime/matrix"
	"github.com/proxgen/proxgen/runtime/solver"
)

// Program is all that the solve of a standard file has to show.
type Program struct {
	file   *programfile.File
	result *conic.Result
	arrays []programfile.Array
	report Report
	// conflict is nil unless the program is infeasible.
	conflict []Conflicting
}

// Conflicting is a constraint that the proof of infeasibility uses.
type Conflicting struct {
	Kind   conflict.Kind `json:"kind"`
	Name   string        `json:"name"`
	Lower  Number        `json:"lower"`
	Upper  Number        `json:"upper"`
	Weight Number        `json:"weight"`
}

// NewProgram describes the result of f's program, which took so long in all.
func NewProgram(f *programfile.File, r *conic.Result, elapsed time.Duration) *Program {
	p := &Program{file: f, result: r, arrays: f.Arrays(r), report: Report{
		Status: r.Status, Method: "conic", Objective: Number(f.Objective(r.Objective)),
		Violation: Number(r.Violation), Residual: Number(r.Residual), Gap: Number(r.Gap), Accuracy: accuracyOf(r.Report),
		Iterations: r.Iterations, Passes: Number(r.Iterations), SolveSeconds: elapsed.Seconds(),
	}}
	if r.Status == solver.Infeasible {
		name := map[conflict.Kind]func(int) string{conflict.Row: f.RowName, conflict.Bound: f.ColumnName, conflict.Cone: f.ConeName}
		for _, m := range conflict.Members(&f.Program, r) {
			p.conflict = append(p.conflict, Conflicting{m.Kind, name[m.Kind](m.Index), Number(m.Lower), Number(m.Upper), Number(m.Weight)})
		}
	}
	return p
}

// ParseProgramTarget reads FILE or NAME=FILE, and checks that f's answer can be written so.
func ParseProgramTarget(f *programfile.File, flag string) (Target, error) {
	t, err := parseTarget(flag, f.ArrayNames())
	if err == nil && !holdsAll(t.File) && dataio.CheckWrite(t.File, []int{1}) != nil {
		err = fmt.Errorf("%s: the answer can be written as .npz, .json, .npy, .csv or .tsv", flag)
	}
	return t, err
}

// Write saves the answer, or one array of it, in the format of the file's extension.
func (p *Program) Write(out Target) error {
	if isJSON(out.File) {
		return dataio.WriteAtomic(out.File, p.writeSaved)
	}
	if isNPZ(out.File) {
		var names []string
		var arrays []matrix.Array[float64]
		for _, a := range p.arrays {
			names, arrays = append(names, a.Name), append(arrays, a.Array)
		}
		return writeNPZ(out.File, names, arrays)
	}
	a := p.arrays[slices.IndexFunc(p.arrays, func(a programfile.Array) bool { return a.Name == cmp.Or(out.Array, "x") })]
	names := dataio.Names{Rows: a.Labels}
	if len(a.Labels) > 0 {
		names.Columns = []string{"name", a.Name}
	} else if len(a.Shape) == 1 {
		names = dataio.Names{Columns: []string{a.Name}}
	}
	return dataio.WriteFile(out.File, a.Array, names)
}

func (p *Program) writeSaved(w io.Writer) error {
	x := p.arrays[0]
	saved := Saved{
		Format: savedFormat, Version: firstVersion, Name: p.file.Name, Report: p.report,
		Params: map[string]Number{}, Shape: x.Shape, X: convert[Number](x.Data),
	}
	for _, a := range p.arrays[1:] {
		saved.addArray(a.Name, a.Array, a.Labels)
	}
	return WriteJSON(w, struct {
		Saved
		Names    []string      `json:"names"`
		Conflict []Conflicting `json:"conflict,omitempty"`
	}{saved, x.Labels, p.conflict})
}

// PrintJSON writes the object of --json.
func (p *Program) PrintJSON(w io.Writer) error {
	return WriteJSON(w, struct {
		Report
		Conflict []Conflicting `json:"conflict,omitempty"`
	}{p.report, p.conflict})
}
