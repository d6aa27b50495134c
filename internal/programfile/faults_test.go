package programfile

import (
	"errors"
	"math"
	"runtime"
	"slices"
	"strings"
	"testing"

	"github.com/proxgen/proxgen/runtime/dataio"
	"github.com/proxgen/proxgen/runtime/matrix"
)

func TestFaultsNameTheLineAndTheCause(t *testing.T) {
	for _, c := range []struct{ text, old, new, want string }{
		{freeMPS, "MAX", "MOST", "line 4: the objective's sense"},
		{freeMPS, " G  above", " X  above", `line 8: the kind of row "above"`},
		{freeMPS, " E  down", " E  up", `line 11: row "up" was already declared on line 10`},
		{freeMPS, "a spare 9", "a spar 9", `line 15: row "spar" is not declared`},
		{freeMPS, "a spare 9", "a spare 9,5", `line 15: "9,5" is not a number`},
		{freeMPS, "a spare 9", "a spare NaN", `line 15: "NaN" is not a number`},
		{freeMPS, "a spare 9", "a spare 1e999", `line 15: "1e999" is too large`},
		{freeMPS, "a spare 9", "a spare", "line 15: a line of COLUMNS needs"},
		{freeMPS, "a above .5", "a below .5", "line 23: this entry was already given on line 14"},
		{freeMPS, "rhs down 3", "rhs up 3", `line 27: RHS already has a value for row "up", on line 26`},
		{freeMPS, "rhs down 3", "rhs down 1e30", `line 27: the right-hand side of row "down"`},
		{freeMPS, "RANGES", "RANGE", `line 29: "RANGE" is not a section`},
		{freeMPS, "UP bnd b 8", "UP bnd b", `line 34: the UP bound of column "b" has no value`},
		{freeMPS, "UP bnd b 8", "UP bnd z 8", `line 34: column "z" is not declared`},
		{freeMPS, "UP bnd b 8", "LO bnd b inf", "line 34: the LO bound"},
		{freeMPS, " d a 1\n", "", "line 42: QMATRIX has 1"},
		{freeMPS, "QMATRIX", "QUADOBJ", "line 43: this entry was already given on line 42; QUADOBJ takes one triangle"},
		{freeMPS, "QMATRIX", "SOS", "line 40: SOS describes a program that is not convex"},
		{freeMPS, "ENDATA\n", "", "line 44: the file ends without ENDATA"},
		{fixedMPS, "  4.", "  4.5", "line 10: the line does not fit the columns"},
		{fixedMPS, "FR           MY Y", "FR           MY Z", `line 13: column "MY Z" is not declared`},
		{"1\n1\n1\n5\n", "1", "2000000000", "line 4: the file ends where the rest of the 2000000000 costs"},
		{sampleSDPA, "(2, -2)", "(2000000000, -2)", "line 5: the sizes so far add up to"},
		{sampleSDPA, "(2, -2)", "(2, -2000000000)", "line 5: the sizes so far add up to"},
		{sampleSDPA, "(2, -2)", "(20000, -2)", "line 5: the matrices so far have 200010000 elements"},
		{sampleSDPA, "(2, -2)", "(2, -2, 3)", "line 5: there should be 2 block sizes"},
		{sampleSDPA, "2 1 2 2 6", "3 1 2 2 6", `line 12: the matrix is "3", but must be from 0 to 2`},
		{sampleSDPA, "2 1 2 2 6", "2 1 2 3 6", `line 12: the column is "3"`},
		{sampleSDPA, "2 1 2 2 6", "2 1 1 2 6", "line 12: this entry was already given on line 11"},
		{sampleSDPA, "2 2 2 2 -2", "2 2 1 2 -2", "line 15: block2 is diagonal"},
		{sampleCBF, "VER\n3", "VER\n9", `line 3: the version is "9"`},
		{sampleCBF, "4 2\n", "2000000000 2\n", "line 19: the sizes so far add up to"},
		{sampleCBF, "4 2\n", "5 2\n", "line 19: the sizes of the cones add up to 4, not 5"},
		{sampleCBF, "@0:POW", "@1:POW", "line 21: the number of the POW cone"},
		{sampleCBF, "L- 1", "EXP 1", "line 34: the cone EXP has 3 elements, not 1"},
		{sampleCBF, "L- 1", "L 1", `line 34: "L" is not a cone`},
		{sampleCBF, "ACOORD\n3", "ACOORD\n2000000000", `line 58: one of the 2000000000 entries that line 53 announces`},
		{sampleCBF, "ACOORD\n3", "ACOORD\n2", `line 56: "2 2 -1" is not a keyword`},
		{sampleCBF, "2 2 -1", "2 4 -1", `line 56: the variable is "4", but must be from 0 to 3`},
		{sampleCBF, "0 1 1 8\n", "", "line 68: the file ends where"},
		{sampleCBF, "DCOORD", "POW*CONES\n0 0\nDCOORD", "line 67: POW*CONES must come before the coefficients"},
	} {
		var before, after runtime.MemStats
		runtime.ReadMemStats(&before)
		_, err := Parse(strings.Replace(c.text, c.old, c.new, 1), formatOfText(c.text))
		runtime.ReadMemStats(&after)
		if err == nil || !strings.Contains(err.Error(), c.want) {
			t.Errorf("with %q for %q: got %v, want %s", c.new, c.old, err, c.want)
		}
		if bytes := after.TotalAlloc - before.TotalAlloc; bytes > 1<<20 {
			t.Errorf("with %q for %q: %d bytes were allocated", c.new, c.old, bytes)
		}
	}
}

func FuzzMPS(f *testing.F)  { fuzz(f, MPS, freeMPS, fixedMPS) }
func FuzzSDPA(f *testing.F) { fuzz(f, SDPA, sampleSDPA) }
func FuzzCBF(f *testing.F)  { fuzz(f, CBF, sampleCBF) }

// fuzz holds that any text gives a placed error or a well-formed program.
func fuzz(f *testing.F, format Format, seeds ...string) {
	for _, text := range seeds {
		for end := len(text); end > 0; end -= 37 {
			f.Add(text[:end])
		}
	}
	f.Fuzz(func(t *testing.T, text string) {
		file, err := Parse(text, format)
		if err != nil {
			if placed := (*dataio.Error)(nil); !errors.As(err, &placed) || placed.Line > strings.Count(text, "\n")+1 {
				t.Fatalf("the error %v has no place in the file", err)
			}
			return
		}
		p, coneRows := &file.Program, 0
		for k, cone := range p.Cones {
			if coneRows += cone.Rows(); file.ConeName(k) == "" || !(cone.Exponent >= 0 && cone.Exponent < 1) {
				t.Fatalf("cone %q is %+v", file.ConeName(k), cone)
			}
		}
		if p.G.Rows != coneRows || len(p.H) != coneRows || p.A.Rows != len(file.rowNames) {
			t.Fatalf("G has %d rows and the cones %d; A has %d and %d names", p.G.Rows, coneRows, p.A.Rows, len(file.rowNames))
		}
		for _, a := range []matrix.Sparse[float64]{p.P, p.A, p.G} {
			if slices.ContainsFunc(a.Col, func(j int32) bool { return j < 0 || int(j) >= len(p.Q) }) {
				t.Fatalf("a column is out of range in %v", a)
			}
		}
		if slices.ContainsFunc(slices.Concat(p.Q, p.H, p.P.Val, p.A.Val, p.G.Val), func(x float64) bool { return math.IsNaN(x - x) }) ||
			slices.ContainsFunc(slices.Concat(p.Lower, p.Upper, p.RowLower, p.RowUpper), math.IsNaN) {
			t.Fatalf("a number is not finite in %+v", p)
		}
	})
}
