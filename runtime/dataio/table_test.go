package dataio

import (
	"errors"
	"io/fs"
	"os"
	"strings"
	"testing"

	"github.com/proxgen/proxgen/runtime/matrix"
)

func TestConversions(t *testing.T) {
	table := mustRead(t, "a.txt", "0 1.5 0\n0 0 0\n2 0 3\n", Options{})
	sparse, _ := table.ToSparse()
	equal(t, "sparse", sparse, matrix.Sparse[float64]{Rows: 3, Cols: 3, RowStart: []int{0, 1, 1, 3}, Col: []int32{1, 0, 2}, Val: []float64{1.5, 2, 3}})
	_, err := table.ToVector()
	wantError(t, err, "[3 3] ... a vector ... --columns")

	for _, content := range []string{"1\n0\n3\n", "1 0 3\n", "7 1:1 3:3\n", npyOf("'<f8'", "False", "(1, 3, 1)", 1, 0, 3)} {
		vector, _ := mustRead(t, "v", content, Options{}).ToVector()
		equal(t, content, vector, []float64{1, 0, 3})
	}
	wantRows(t, mustReadFile(t, "testdata/vector.npy", Options{}), [][]float64{{0.5}, {-1}, {3}})
	_, err = mustReadFile(t, "testdata/cube.npy", Options{}).ToDense()
	wantError(t, err, "[2 3 4] ... 2 axes")

	_, err = mustRead(t, "wide.svm", strings.Repeat("1 2000000000:1\n", 5000), Options{}).ToDense()
	wantError(t, err, "GB of memory ... sparse")
}

func TestPaths(t *testing.T) {
	if _, err := ReadFile("testdata/absent.csv", Options{}); !errors.Is(err, fs.ErrNotExist) {
		t.Errorf("got %v, want fs.ErrNotExist", err)
	}
	_, err := ReadFile("testdata", Options{})
	wantError(t, err, "testdata: ")

	f, err := os.Open("testdata/csr.npz")
	if err != nil {
		t.Fatal(err)
	}
	defer f.Close()
	defer func(stdin *os.File) { os.Stdin = stdin }(os.Stdin)
	os.Stdin = f
	equal(t, "standard input", mustReadFile(t, "-", Options{}).Shape(), []int{6, 4})
}
