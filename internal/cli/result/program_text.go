package result

import (
	"cmp"
	"fmt"
	"io"
	"math"

	"github.com/proxgen/proxgen/internal/cli/conflict"
	"github.com/proxgen/proxgen/internal/order"
	"github.com/proxgen/proxgen/runtime/linalg"
	"github.com/proxgen/proxgen/runtime/solver"
)

// Print writes the answer for a person to read.
func (p *Program) Print(w io.Writer) error {
	t, r := NewTable(w), &p.report
	fmt.Fprintf(t, "status\t%s\nmethod\t%s\n", r.Status, r.Method)
	if r.Status != solver.Infeasible && r.Status != solver.Unbounded {
		fmt.Fprintf(t, "objective\t%.10g\nerror\t%.2g (relative, estimated)\nviolation\t%.2g\n", r.Objective, r.Residual, r.Violation)
	}
	fmt.Fprintf(t, "work\t%d iterations\ntime\t%s\n", r.Iterations, Seconds(r.SolveSeconds))
	switch r.Status {
	case solver.Infeasible:
		p.printConflict(t)
	case solver.Unbounded:
		fmt.Fprint(t, "\nthe objective improves without limit in this direction\n")
		printLargest(t, "column\t change", p.result.Ray, func(j int) string {
			return fmt.Sprintf("%s\t% .6g", Printable(p.file.ColumnName(j)), p.result.Ray[j])
		})
	default:
		p.printPoint(t)
	}
	return t.Flush()
}

func (p *Program) printPoint(w io.Writer) {
	f, r := p.file, p.result
	x := r.X[:f.Columns]
	if len(x) == 0 { // all its variables are matrices
		x = r.X
	}
	printLargest(w, "\ncolumn\t value", x, func(j int) string {
		return fmt.Sprintf("%s\t% .6g", Printable(f.ColumnName(j)), x[j])
	})
	printLargest(w, "\nrow\t multiplier\t value", r.RowDuals, func(i int) string {
		col, val := f.Program.A.Row(i)
		return fmt.Sprintf("%s\t% .6g\t% .6g", Printable(f.RowName(i)), r.RowDuals[i], linalg.SparseDot(col, val, r.X))
	})
}

// printLargest prints a line for each element of v, or for the largest if there are many.
func printLargest(w io.Writer, heading string, v []float64, line func(int) string) {
	if len(v) == 0 {
		return
	}
	shown := make([]int, len(v))
	for i := range shown {
		shown[i] = i
	}
	if len(v) > shownElements {
		order.By(shown, func(a, b int) int { return cmp.Compare(math.Abs(v[b]), math.Abs(v[a])) })
		shown = shown[:shownElements]
	}
	fmt.Fprintln(w, heading)
	for _, i := range shown {
		fmt.Fprintln(w, line(i))
	}
	if len(v) > shownElements {
		fmt.Fprintf(w, "(the %d largest of %d; --out writes all)\n", shownElements, len(v))
	}
}

func (p *Program) printConflict(w io.Writer) {
	fmt.Fprint(w, "\nthese constraints cannot all hold\nkind\tconstraint\t weight\n")
	for _, c := range p.conflict[:min(len(p.conflict), shownElements)] {
		fmt.Fprintf(w, "%s\t%s\t% .3g\n", c.Kind, c, c.Weight)
	}
	if len(p.conflict) > shownElements {
		fmt.Fprintf(w, "(%d of %d; --json lists all)\n", shownElements, len(p.conflict))
	}
}

// ConflictNames names the first few constraints that conflict.
func (p *Program) ConflictNames() string {
	names := make([]string, len(p.conflict))
	for k, c := range p.conflict {
		names[k] = c.String()
	}
	return listed(names)
}

func (c Conflicting) String() string {
	switch name := Printable(c.Name); {
	case c.Kind == conflict.Cone:
		return name
	case c.Lower == c.Upper:
		return fmt.Sprintf("%s = %g", name, c.Lower)
	case math.IsInf(float64(c.Lower), 0):
		return fmt.Sprintf("%s <= %g", name, c.Upper)
	case math.IsInf(float64(c.Upper), 0):
		return fmt.Sprintf("%s >= %g", name, c.Lower)
	default:
		return fmt.Sprintf("%g <= %s <= %g", c.Lower, name, c.Upper)
	}
}
