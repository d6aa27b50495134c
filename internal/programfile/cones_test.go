package programfile

import (
	"fmt"
	"math"
	"slices"
	"strings"
	"testing"

	"gonum.org/v1/gonum/floats"

	"github.com/proxgen/proxgen/runtime/conic"
	"github.com/proxgen/proxgen/runtime/solver"
)

// leastFirst solves for the least first element of a vector in the cone, whose others
// are given. The cone holds rows, or else variables that rows tie down.
func leastFirst(t *testing.T, cone string, others []float64, ofRows bool) (float64, []Array) {
	n := len(others) + 1
	text := "VER\n4\nPOWCONES\n2 5\n2\n1\n3\n3\n1\n1\n2\nPOW*CONES\n1 2\n2\n1\n3\nOBJSENSE\nMIN\n"
	if ofRows {
		text += fmt.Sprintf("VAR\n1 1\nF 1\nCON\n%d 1\n%s %[1]d\nACOORD\n1\n0 0 1\n", n, cone)
	} else {
		text += fmt.Sprintf("VAR\n%d 1\n%s %[1]d\nCON\n%[1]d 2\nF 1\nL= %[3]d\nACOORD\n%[3]d\n", n, cone, n-1)
		for k := range others {
			text += fmt.Sprintln(k+1, k+1, -1)
		}
	}
	text += fmt.Sprintf("OBJACOORD\n1\n0 1\nBCOORD\n%d\n", n-1)
	for k, value := range others {
		text += fmt.Sprintln(k+1, value)
	}
	f := parse(t, text, CBF)
	r, err := conic.Solve(t.Context(), &f.Program, conic.Options{Tolerance: 1e-8})
	if err != nil || r.Status != solver.Converged {
		t.Fatalf("%v, %v", r.Status, err)
	}
	return r.Objective, f.Arrays(&r)
}

// Each cone is held against its definition, and the multipliers against that one's slopes.
func TestConesOfCBFMeanWhatTheFormatSays(t *testing.T) {
	for _, c := range []struct {
		cone   string
		others []float64
		least  func(v []float64) float64
	}{
		{"Q", v{3, -4}, func(v v) float64 { return math.Hypot(v[0], v[1]) }},
		{"QR", v{2, 3, -4}, func(v v) float64 { return (v[1]*v[1] + v[2]*v[2]) / (2 * v[0]) }},
		{"EXP", v{2, 3}, func(v v) float64 { return v[0] * math.Exp(v[1]/v[0]) }},
		{"EXP*", v{1, -3}, func(v v) float64 { return -v[1] * math.Exp(v[0]/v[1]-1) }},
		{"@0:POW", v{2, -3}, func(v v) float64 { return math.Pow(v[1], 4) / math.Pow(v[0], 3) }},
		{"@1:POW", v{2, 3, 1, -2}, func(v v) float64 { return math.Pow(v[2]*v[2]+v[3]*v[3], 2) / (v[0] * v[1] * v[1]) }},
		{"@0:POW*", v{2, -3}, func(v v) float64 { return math.Pow(v[1], 4) / math.Pow(v[0]/0.75, 3) / 4 }},
		{"GMEANABS", v{2, 3, -4}, func(v v) float64 { return math.Pow(-v[2], 3) / (v[0] * v[1]) }},
		{"GMEANABS*", v{2, 3, -4}, func(v v) float64 { return math.Pow(-v[2]/3, 3) / (v[0] * v[1]) }},
		{"SVECPSD", v{1, 2, 3, 1, 4}, func(v v) float64 { // by the Schur complement
			a, b, link := v[0]/math.Sqrt2, v[1]/math.Sqrt2, v[3]/math.Sqrt2
			return (a*a*v[4] - 2*a*b*link + b*b*v[2]) / (v[2]*v[4] - link*link)
		}},
	} {
		for _, ofRows := range []bool{true, false} {
			t.Run(fmt.Sprint(strings.ReplaceAll(c.cone, "*", "dual"), ofRows), func(t *testing.T) {
				got, arrays := leastFirst(t, c.cone, c.others, ofRows)
				if want := c.least(c.others); math.Abs(got-want) > 1e-6*want {
					t.Errorf("the optimum is %g, want %g", got, want)
				}
				const step = 1e-6
				slopes := make([]float64, len(c.others))
				for k := range slopes {
					moved := slices.Clone(c.others)
					moved[k] += step
					slopes[k] = (c.least(moved) - c.least(c.others)) / step
				}
				if y := arrays[1]; y.Name != "dual.rows" || !floats.EqualApprox(y.Data[1:], slopes, 2e-3) {
					t.Errorf("%s is %v, want %v after the first", y.Name, y.Data, slopes)
				}
			})
		}
	}
}
