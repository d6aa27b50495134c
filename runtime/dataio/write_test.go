package dataio

import (
	"errors"
	"io"
	"math"
	"os"
	"path/filepath"
	"syscall"
	"testing"

	"github.com/proxgen/proxgen/runtime/matrix"
)

func contentOf(t *testing.T, path string) string {
	t.Helper()
	content, err := os.ReadFile(path)
	if err != nil {
		t.Fatal(err)
	}
	return string(content)
}

func written(t *testing.T, name string, a matrix.Array[float64], names Names) (path string) {
	t.Helper()
	path = filepath.Join(t.TempDir(), name)
	if err := WriteFile(path, a, names); err != nil {
		t.Fatal(err)
	}
	return path
}

func TestNPYIsWrittenAsNumPyWritesIt(t *testing.T) {
	for _, sample := range []string{"testdata/vector.npy", "testdata/cube.npy"} {
		a := mustReadFile(t, sample, Options{}).Array
		equal(t, sample, contentOf(t, written(t, "x.npy", *a, Names{})), contentOf(t, sample))
		equal(t, "gzipped", mustReadFile(t, written(t, "x.npy.gz", *a, Names{}), Options{}).Array, a)
	}
}

func TestCSVNamesStayText(t *testing.T) {
	a := matrix.Array[float64]{Shape: []int{2, 3}, Data: []float64{0.1, -2, 1e-300, 1.0 / 3, 0, 5}}
	names := Names{Columns: []string{"name", "=1+1", "-x", `a,"b"`}, Rows: []string{"@r", "+s"}}
	path := written(t, "x.csv", a, names)
	equal(t, "text", contentOf(t, path), "name,'=1+1,'-x,\"a,\"\"b\"\"\"\n'@r,0.1,-2,1e-300\n'+s,0.3333333333333333,0,5\n")
	back := mustReadFile(t, path, Options{Drop: []string{"name"}})
	equal(t, "values", *back.Array, a)
	equal(t, "names", back.Columns, names.Columns[1:])
}

func TestPNGIsClipped(t *testing.T) {
	for _, shape := range [][]int{{2, 3}, {1, 2, 3}} {
		path := written(t, "x.png", matrix.Array[float64]{Shape: shape, Data: []float64{-1, 0, 0.199, 0.6, 1, 7}}, Names{})
		equal(t, "image", mustReadFile(t, path, Options{}).Array, &matrix.Array[float64]{Shape: shape, Data: []float64{0, 0, 0.2, 0.6, 1, 1}})
	}
}

func TestFailedWritesLeaveEarlierOutputWhole(t *testing.T) {
	good := matrix.Array[float64]{Shape: []int{1, 2}, Data: []float64{0, 1}}
	path := written(t, "x.png", good, Names{})
	folder, before := filepath.Dir(path), contentOf(t, path)

	err := WriteAtomic(path, func(w io.Writer) error {
		w.Write(make([]byte, 1<<20))
		return syscall.ENOSPC
	})
	if !errors.Is(err, syscall.ENOSPC) {
		t.Errorf("got %v, want a full disk", err)
	}
	wantError(t, WriteFile(path, matrix.Array[float64]{Shape: []int{1, 2}, Data: []float64{0, math.NaN()}}, Names{}), "[0, 1] is NaN")
	wantError(t, WriteFile(path, matrix.Array[float64]{Shape: []int{2}, Data: good.Data}, Names{}), "not [2]")
	wantError(t, WriteFile(path, matrix.Array[float64]{Shape: []int{2, 2}, Data: good.Data}, Names{}), "do not fill")
	wantError(t, WriteFile(filepath.Join(folder, "x.csv"), good, Names{Columns: []string{"a"}}), "for 2 columns")
	wantError(t, WriteFile(filepath.Join(folder, "x.xlsx"), good, Names{}), ".npy, .csv")
	wantError(t, WriteFile(filepath.Join(folder, "absent", "x.npy"), good, Names{}), "cannot write")

	equal(t, "earlier output", contentOf(t, path), before)
	left, _ := os.ReadDir(folder)
	equal(t, "files in the folder", len(left), 1)
}

func TestWriteAtomicKeepsLinksAndPermissions(t *testing.T) {
	folder := t.TempDir()
	file, link := filepath.Join(folder, "file"), filepath.Join(folder, "link")
	if err := errors.Join(os.WriteFile(file, []byte("old"), 0o600), os.Symlink(file, link)); err != nil {
		t.Skip(err)
	}
	if err := WriteAtomic(link, func(w io.Writer) error { _, err := io.WriteString(w, "new"); return err }); err != nil {
		t.Fatal(err)
	}
	equal(t, "content", contentOf(t, file), "new")
	info, _ := os.Stat(file)
	equal(t, "permissions", info.Mode().Perm(), 0o600)
}
