package programfile

import (
	"bytes"
	"compress/gzip"
	"math"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/google/go-cmp/cmp"
	"github.com/google/go-cmp/cmp/cmpopts"

	"github.com/proxgen/proxgen/runtime/conic"
	"github.com/proxgen/proxgen/runtime/matrix"
)

func parse(t *testing.T, text string, format Format) *File {
	t.Helper()
	f, err := Parse(text, format)
	if err != nil {
		t.Fatal(err)
	}
	return f
}

func sparse(cols int, rows ...[]float64) matrix.Sparse[float64] {
	a := matrix.Sparse[float64]{Rows: len(rows), Cols: cols, RowStart: []int{0}}
	for _, row := range rows {
		for j, v := range row {
			if v != 0 {
				a.Col, a.Val = append(a.Col, int32(j)), append(a.Val, v)
			}
		}
		a.RowStart = append(a.RowStart, len(a.Val))
	}
	return a
}

func same[T any](t *testing.T, got, want T) {
	t.Helper()
	if diff := cmp.Diff(want, got, cmpopts.EquateEmpty(), cmpopts.EquateApprox(1e-15, 0)); diff != "" {
		t.Errorf("(-want +got)\n%s", diff)
	}
}

type v = []float64

func TestFreeMPS(t *testing.T) {
	f, inf := parse(t, freeMPS, MPS), math.Inf(1)
	same(t, f.Program, conic.Program{
		P: sparse(6, v{2, 0, 0, -1}, nil, nil, v{0, 0, 0, 4}, nil, nil), Q: v{-1, 0, 0, 2, 0, 0}, Constant: -7,
		A:        sparse(6, v{2}, v{0.5, 3}, v{0, 10}, v{0, 0, -1}, v{0, 0, 1, 0, 4, 5}),
		RowLower: v{2.5, 1, 2, 1, 0}, RowUpper: v{4, inf, 4, 3, 0},
		Lower: v{-inf, 0, -3, -inf, 2, 0}, Upper: v{-1, 8, -1, inf, 2, 1},
		G: sparse(6),
	})
	same(t, f.Integers, []int{1, 5})
	same(t, []string{f.Name, f.ColumnName(3), f.RowName(2)}, []string{"sample", "d", "up"})
	if notes := strings.Join(f.Notes, "\n"); !f.Maximize || !strings.Contains(notes, "several sets") || !strings.Contains(notes, `"a" has a negative upper bound`) {
		t.Errorf("maximize is %v, and the notes are %q", f.Maximize, notes)
	}
}

func TestSpellingsOfOneMPS(t *testing.T) {
	want := parse(t, freeMPS, MPS).Program
	const square = "QMATRIX\n a a -2\n a d 1\n d a 1\n d d -4\n"
	for name, change := range map[string][]string{
		"sense on its line":   {"OBJSENSE\n    MAX", "OBJSENSE MAXIMIZE"},
		"no indentation":      {"\n ", "\n", "   MAX", "MAX"},
		"tabs":                {" ", "\t"},
		"named objective":     {" N  profit\n", " N  first\n N  profit\n", "ROWS\n", "OBJNAME\n profit\nROWS\n"},
		"set named RHS":       {"\n rhs", "\nRHS"},
		"lower case":          {"ROWS", "rows", " UP", " up", " E ", " e "},
		"value on MI":         {" MI d", " MI bnd d 0"},
		"upper triangle":      {square, "QUADOBJ\n a a -2 d 1\n d d -4\n"},
		"lower triangle":      {square, "QSECTION profit\n a a -2\n d a 1\n d d -4\n"},
		"after ENDATA":        {"QMATRIX", "ENDATA\nNAME sample\nQMATRIX"},
		"text at the end":     {"ENDATA\n", "ENDATA\nwritten by a program\n"},
		"infinity in letters": {"1e30", "Infinity"},
	} {
		t.Run(name, func(t *testing.T) {
			same(t, parse(t, strings.NewReplacer(change...).Replace(freeMPS), MPS).Program, want)
		})
	}
}

func TestASenseInACommentIsNoted(t *testing.T) {
	if f := parse(t, "*SENSE:Maximize\n"+fixedMPS, MPS); f.Maximize || len(f.Notes) != 1 {
		t.Errorf("maximize is %v, and the notes are %q", f.Maximize, f.Notes)
	}
}

func TestFixedMPS(t *testing.T) {
	f, inf := parse(t, fixedMPS, MPS), math.Inf(1)
	same(t, f.Program, conic.Program{
		P: sparse(2, v{0, 1}, nil), Q: v{1.5, 3}, A: sparse(2, v{2, -1}), RowLower: v{4}, RowUpper: v{inf},
		Lower: v{0, -inf}, Upper: v{5, inf}, G: sparse(2),
	})
	same(t, []string{f.Name, f.ColumnName(1), f.RowName(0)}, []string{"TWO WORDS", "MY Y", "ROW 1"})
}

func TestSDPA(t *testing.T) {
	f, inf := parse(t, sampleSDPA, SDPA), math.Inf(1)
	same(t, f.Program, conic.Program{
		P: sparse(2, nil, nil), Q: v{10, 20}, A: sparse(2, v{1}, v{0, -2}), RowLower: v{1, 0}, RowUpper: v{inf, inf},
		Lower: v{-inf, -inf}, Upper: v{inf, inf},
		G: sparse(2, v{1}, v{0, 5 * math.Sqrt2}, v{0, 6}), H: v{-3, -math.Sqrt2, 0}, Cones: []conic.Cone{{Kind: conic.Semidefinite, Size: 2}},
	})
	same(t, f.Integers, []int{1})
}

func TestCBF(t *testing.T) {
	f, inf := parse(t, sampleCBF, CBF), math.Inf(1)
	same(t, f.Program, conic.Program{
		P: sparse(7, make([]v, 7)...), Q: v{0, 0, 0, -5, 0, -2 * math.Sqrt2, 0}, Constant: -7,
		A: sparse(7, v{0: 1, 6: 3}, v{2: -1}), RowLower: v{-inf, -6}, RowUpper: v{4, -6},
		Lower: v{0, -inf, -inf, -inf, -inf, -inf, -inf}, Upper: v{inf, inf, inf, inf, inf, inf, inf},
		G:     sparse(7, v{4: 1}, v{5: 1}, v{6: 1}, nil, v{1: 2 * math.Sqrt2}, nil, v{1: 1}, v{2: 1}, v{3: 1}),
		H:     v{5: 8, 8: 0},
		Cones: []conic.Cone{{Kind: conic.Semidefinite, Size: 2}, {Kind: conic.Semidefinite, Size: 2}, {Kind: conic.Power, Size: 3, Exponent: 0.75}},
	})
	same(t, []string{f.ColumnName(3), f.ColumnName(5), f.RowName(1), f.ConeName(2)}, []string{"x3", "X0[1,0]", "row2", "POW(x1 to x3)"})
}

// A file without an extension, as Windows saves it, gzipped.
func TestReadFindsTheFormat(t *testing.T) {
	for format, text := range map[Format]string{MPS: freeMPS, SDPA: sampleSDPA, CBF: sampleCBF, Unknown: "name: lasso\n"} {
		var packed bytes.Buffer
		z, path := gzip.NewWriter(&packed), filepath.Join(t.TempDir(), "program")
		z.Write([]byte("\ufeff" + strings.ReplaceAll(text, "\n", "\r\n")))
		z.Close()
		if err := os.WriteFile(path, packed.Bytes(), 0o666); err != nil {
			t.Fatal(err)
		}
		f, err := Read(path)
		if known := format != Unknown; Is(path) != known || (err == nil) != known {
			t.Fatalf("format %d: Is gives %v, and Read %v", format, Is(path), err)
		} else if known {
			same(t, f.Program, parse(t, text, format).Program)
		}
	}
}
