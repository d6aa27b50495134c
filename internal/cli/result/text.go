package result

import (
	"cmp"
	"fmt"
	"io"
	"math"
	"slices"
	"strconv"
	"strings"
	"text/tabwriter"
	"time"
	"unicode"

	"github.com/proxgen/proxgen/internal/order"
	"github.com/proxgen/proxgen/runtime/matrix"
)

const shownElements = 20

// NewTable returns a writer that aligns tab-separated cells. It must be flushed.
func NewTable(w io.Writer) *tabwriter.Writer { return tabwriter.NewWriter(w, 0, 0, 2, ' ', 0) }

// Seconds gives a time to about three digits.
func Seconds(seconds float64) string {
	d, unit := time.Duration(seconds*float64(time.Second)), time.Microsecond
	for d >= 1000*unit && unit < time.Second {
		unit *= 10
	}
	return d.Round(unit).String()
}

// Print writes the solution for a person to read.
func (s *Solution) Print(w io.Writer) error {
	t, r := NewTable(w), &s.Report
	if s.Path != nil {
		s.Path.print(t)
		fmt.Fprintf(t, "\n%s\t%.6g\n", s.Path.Param, s.Point.Value)
	}
	fmt.Fprintf(t, "status\t%s\nmethod\t%s\nobjective\t%.10g\n", r.Status, r.Method, r.Objective)
	if math.IsNaN(float64(r.Gap)) {
		fmt.Fprintf(t, "error\t%.2g (relative, estimated)\n", r.Residual)
	} else {
		fmt.Fprintf(t, "error\t%.2g (relative; the duality gap is %.2g)\n", r.Residual, r.Gap)
	}
	if r.Violation != 0 {
		fmt.Fprintf(t, "violation\t%.2g\n", r.Violation)
	}
	for _, c := range r.Conflict {
		fmt.Fprintf(t, "in conflict\t%s\n", c.Name)
	}
	fmt.Fprintf(t, "work\t%d iterations, %.1f passes\n", r.Iterations, r.Passes)
	if r.Accepted != nil {
		fmt.Fprintf(t, "accelerated\t%d steps accepted, %d rejected\n", *r.Accepted, *r.Rejected)
	}
	if r.BytesSent != 0 {
		fmt.Fprintf(t, "sent\t%d bytes\n", r.BytesSent)
	}
	fmt.Fprintf(t, "time\t%s to set up, %s to solve\n\n", Seconds(r.SetupSeconds), Seconds(r.SolveSeconds))
	if s.plain() {
		s.printElements(t)
	} else {
		for _, v := range s.Variables {
			printArray(t, v.Name, v.At(s.Point))
		}
	}
	for _, name := range order.Keys(s.Duals) {
		printArray(t, dualPrefix+name, s.Duals[name])
	}
	return t.Flush()
}

func (s *Solution) printElements(w io.Writer) {
	p := s.Point
	fmt.Fprintf(w, "%s has shape %s, and %d of its %d elements are not zero", Printable(s.Variables[0].Name), shapeText(s.Variables[0].Shape), len(p.Index), p.Size)
	var shown []int
	for k := range p.Index {
		shown = append(shown, k)
	}
	switch {
	case len(shown) > shownElements && s.Model == nil:
		shown = nil
		fmt.Fprint(w, "; --out writes it")
	case len(shown) > shownElements:
		order.By(shown, func(a, b int) int { return cmp.Compare(math.Abs(p.Nonzeros[b]), math.Abs(p.Nonzeros[a])) })
		shown = shown[:shownElements]
		fmt.Fprintf(w, "; the %d largest (--out writes all)", shownElements)
	}
	fmt.Fprintln(w)
	for _, k := range shown {
		fmt.Fprintf(w, "  %s\t% .6g\n", Printable(s.ElementName(p.Index[k])), p.Nonzeros[k])
	}
	for c, value := range p.Intercept[:min(len(p.Intercept), shownElements)] {
		fmt.Fprintf(w, "  %s\t% .6g\n", Printable(s.withOutput(interceptName, c)), value)
	}
	if m := s.Model; m != nil && len(m.Labels) == 2 && !m.Multinomial() {
		fmt.Fprintf(w, "a positive score predicts %s, a negative one %s\n", Printable(m.ClassNames()[1]), Printable(m.ClassNames()[0]))
	}
}

func shapeText(shape []int) string { return strings.ReplaceAll(fmt.Sprint(shape), " ", ", ") }

// shownInLine is how many elements of an array fit one line.
const shownInLine = 8

// printArray gives an array one line: its values, or else their range.
func printArray(w io.Writer, name string, a matrix.Array[float64]) {
	name = Printable(name)
	var values []string
	for _, v := range a.Data[:min(len(a.Data), shownInLine)] {
		values = append(values, fmt.Sprintf("%.6g", v+0))
	}
	switch {
	case len(a.Shape) == 0:
		fmt.Fprintf(w, "%s\t%s\n", name, values[0])
	case len(a.Shape) == 1 && len(a.Data) <= shownInLine:
		fmt.Fprintf(w, "%s\t[%s]\n", name, strings.Join(values, ", "))
	default:
		fmt.Fprintf(w, "%s\tshape %s, from %.6g to %.6g; --out %[1]s=FILE writes it\n", name, shapeText(a.Shape), slices.Min(a.Data), slices.Max(a.Data))
	}
}

// Printable keeps a file's control characters away from the terminal.
func Printable(name string) string {
	if strings.ContainsFunc(name, unicode.IsControl) {
		return strconv.Quote(name)
	}
	return name
}

func (p *Path) print(w io.Writer) {
	fmt.Fprintf(w, "%s\tnonzeros\tobjective\tstatus", p.Param)
	if p.CV != nil {
		fmt.Fprintf(w, "\theld-out %s", p.CV.Metric)
	}
	for k, point := range p.Points {
		fmt.Fprintf(w, "\n%.6g\t%d\t%.8g\t%s", point.Value, point.Nonzeros, point.Objective, point.Status)
		if p.CV == nil {
			continue
		}
		fmt.Fprintf(w, "\t%.6g ± %.4g", *point.CVMean, *point.CVError)
		if k == p.CV.Best {
			fmt.Fprint(w, "  <- best")
		}
		if k == p.CV.OneStandardError {
			fmt.Fprint(w, "  <- one standard error")
		}
	}
	fmt.Fprintln(w)
}
