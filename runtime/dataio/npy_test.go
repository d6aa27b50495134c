package dataio

import (
	"archive/zip"
	"cmp"
	"encoding/binary"
	"fmt"
	"math"
	"os"
	"path/filepath"
	"runtime"
	"strings"
	"testing"

	"codeberg.org/sbinet/npyio/npy"
	"gonum.org/v1/gonum/mat"

	"github.com/proxgen/proxgen/runtime/matrix"
)

func npyOf(descr, fortran, shape string, values ...float64) string {
	b, _ := binary.Append(npyHeader(descr, fortran, shape), binary.LittleEndian, values)
	return string(b)
}

func zipOf(nameContent ...string) string {
	var b strings.Builder
	z := zip.NewWriter(&b)
	for k := 0; k < len(nameContent); k += 2 {
		w, _ := z.CreateHeader(&zip.FileHeader{Name: nameContent[k]})
		w.Write([]byte(nameContent[k+1]))
	}
	z.Close()
	return b.String()
}

func TestNumPyTypesAndOrders(t *testing.T) {
	for code := range strings.FieldsSeq("f2 f4 f8 i1 i2 i4 i8 u1 u2 u4 u8") {
		want := &matrix.Array[float64]{Shape: []int{2, 3, 4}}
		for k := range 24 {
			if code[0] != 'u' {
				k -= 12
			}
			want.Data = append(want.Data, float64(k))
		}
		for _, name := range []string{code + "_little_c", code + "_big_fortran"} {
			equal(t, name, mustReadFile(t, "testdata/dtypes.npz:"+name, Options{}).Array, want)
		}
	}
	equal(t, "halves", []float64{halfFloat(1), halfFloat(0x7bff), halfFloat(0xfc00)}, []float64{0x1p-24, 65504, math.Inf(-1)})
}

func TestFortranOrderAcrossSlabs(t *testing.T) {
	const rows, cols = 3, 301
	values := make([]float64, rows*cols)
	for k := range values {
		values[k] = float64(k%rows*cols + k/rows)
	}
	table := mustRead(t, "a", gzipped(npyOf("'<f8'", "True", "(3, 301)", values...)), Options{})
	for k, v := range table.Array.Data {
		if v != float64(k) {
			t.Fatalf("element %d is %v", k, v)
		}
	}
}

func TestNPYHeadersOfOtherWriters(t *testing.T) {
	const dictionary = `{"shape":(1L,2L),"fortran_order":False,"descr":"|u1"}`
	content := fmt.Sprintf("\x93NUMPY\x03\x00%c\x00\x00\x00%s\x07\x09", len(dictionary), dictionary)
	wantRows(t, mustRead(t, "a.npy", content, Options{}), [][]float64{{7, 9}})
}

// npyio is the peer here, and not the reader: with its pickles it takes seconds to compile.
func TestNPYAgreesWithNpyio(t *testing.T) {
	want := matrix.Array[float64]{Shape: []int{2, 3}, Data: []float64{1, -2, 3.5, 4, 5e300, 6}}
	var theirs, ours strings.Builder
	var back mat.Dense
	if err := cmp.Or(npy.Write(&theirs, mat.NewDense(2, 3, want.Data)), writeNPY(&ours, want), npy.Read(strings.NewReader(ours.String()), &back)); err != nil {
		t.Fatal(err)
	}
	equal(t, "read", mustRead(t, "a", theirs.String(), Options{}).Array, &want)
	equal(t, "written", back.RawRowView(1), want.Data[3:])
}

func TestNPYIsHeldOnce(t *testing.T) {
	const size = 8 << 20
	for _, fortran := range []string{"False", "True"} {
		path := filepath.Join(t.TempDir(), "a.npy")
		if err := os.WriteFile(path, []byte(npyOf("'<f8'", fortran, "(1024, 1024)", make([]float64, size/8)...)), 0o600); err != nil {
			t.Fatal(err)
		}
		var before, after runtime.MemStats
		runtime.ReadMemStats(&before)
		mustReadFile(t, path, Options{})
		runtime.ReadMemStats(&after)
		if used := after.TotalAlloc - before.TotalAlloc; used > size*5/4 {
			t.Errorf("fortran_order %s: %d bytes were allocated for %d", fortran, used, size)
		}
	}
}

func TestSciPySparse(t *testing.T) {
	want := &matrix.Sparse[float64]{
		Rows: 6, Cols: 4, RowStart: []int{0, 2, 2, 4, 5, 6, 7},
		Col: []int32{0, 2, 1, 3, 0, 2, 3}, Val: []float64{1, 2, 3, 4, 5, 6, 7},
	}
	for _, form := range []string{"csr", "csc", "coo", "bsr", "dia"} {
		equal(t, form, mustReadFile(t, "testdata/"+form+".npz", Options{}).Sparse, want)
	}
}

func TestNPZMembersAndColumns(t *testing.T) {
	table := mustReadFile(t, "testdata/xy.npz", Options{Target: "y"})
	wantRows(t, table, [][]float64{{1, 2}, {3, 4}, {5, 6}})
	equal(t, "labels", table.Labels, []float64{1, 0, 1})

	table = mustReadFile(t, "testdata/xy.npz", Options{Array: "X", Target: "1"})
	wantRows(t, table, [][]float64{{2}, {4}, {6}})
	equal(t, "labels", table.Labels, []float64{1, 3, 5})

	table = mustReadFile(t, "testdata/csc.npz", Options{Target: "last", Drop: []string{"1-2"}})
	wantRows(t, table, [][]float64{{2}, {0}, {0}, {0}, {6}, {0}})
	equal(t, "labels", table.Labels, []float64{0, 0, 4, 0, 0, 7})
}

func TestNumPyRefusals(t *testing.T) {
	vector := func(values ...float64) string {
		return npyOf("'<f8'", "False", fmt.Sprintf("(%d,)", len(values)), values...)
	}
	csr := func(shape, indptr, indices string) string {
		return zipOf("format.npy", npyOf("'|S3'", "False", "()")+"csr", "shape.npy", shape, "data.npy", vector(1), "indptr.npy", indptr, "indices.npy", indices)
	}
	testRefusals(t, ".npy", []refusal{
		{"text", "1,2\n", Options{}, "not npy ... --format"},
		{"another format stated", vector(1), Options{Format: CSV}, "content is npy"},
		{"1e12 values", npyOf("'<f8'", "False", "(1000000, 1000000)"), Options{}, "8000 GB"},
		{"size that wraps", npyOf("'<f8'", "False", "(4294967296, 4294967296)"), Options{}, "limit"},
		{"claim without bytes", npyOf("'<f8'", "False", "(10000000,)", 1), Options{}, "cut short"},
		{"cut short", npyOf("'<f8'", "False", "(3,)", 1, 2), Options{}, "cut short"},
		{"two arrays", vector(1) + vector(2), Options{}, "more bytes"},
		{"long header", "\x93NUMPY\x02\x00\xff\xff\xff\xff", Options{}, "header claims"},
		{"gap in the shape", npyOf("'<f8'", "False", "(1,,1)", 1), Options{}, "damaged"},
		{"length beyond an int", npyOf("'<f8'", "False", "(99999999999999999999,)"), Options{}, "damaged"},
		{"order that is no truth value", npyOf("'<f8'", "(1,)", "(1,)", 1), Options{}, "damaged"},
		{"damaged header", "\x93NUMPY\x01\x00\x02\x00{}", Options{}, "damaged"},
		{"four axes", npyOf("'<f8'", "False", "(1, 1, 1, 1)", 1), Options{}, "4 axes"},
		{"no values", npyOf("'<f8'", "True", "(0, 3)"), Options{}, "no data"},
		{"complex", npyOf("'<c16'", "False", "(1,)", 1, 2), Options{}, "complex"},
		{"pickled", npyOf("'|O'", "False", "(1,)"), Options{}, "astype(float)"},
		{"records", npyOf("[('a', '<f8')]", "False", "(1,)", 1), Options{}, "named fields"},
		{"columns of a vector", vector(1, 2), Options{Target: "1"}, "need a matrix"},
		{"several arrays", zipOf("a.npy", vector(1), "b.npy", vector(2)), Options{}, `"a", "b" ... FILE.npz:NAME`},
		{"unknown array", zipOf("a.npy", vector(1)), Options{Array: "c"}, `"c" ... "a"`},
		{"short labels", zipOf("a.npy", vector(1, 2), "b.npy", vector(2)), Options{Target: "b"}, "2 rows"},
		{"flipped bit", strings.Replace(zipOf("a.npy", vector(1)), "\xf0\x3f", "\xf1\x3f", 1), Options{}, "checksum"},
		{"workbook", zipOf("xl/workbook.xml", ""), Options{}, "save the sheet as CSV"},
		{"sparse index outside", csr(vector(1, 2), vector(0, 1), vector(2)), Options{}, "indices[0] is 2"},
		{"sparse rows falling", csr(vector(2, 2), vector(0, 1, 0), vector(0)), Options{}, "indptr"},
		{"sparse shape of 2^40", csr(vector(1, 1<<40), vector(0, 1), vector(0)), Options{}, "shape[1]"},
	})
}
