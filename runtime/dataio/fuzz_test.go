package dataio

import (
	"bytes"
	"errors"
	"fmt"
	"math"
	"os"
	"path/filepath"
	"slices"
	"strconv"
	"testing"
)

// fuzzRead requires a placed error or a sound table, from any bytes.
func fuzzRead(f *testing.F, name string, seeds ...string) {
	choices := []Options{{}, {Target: "last"}, {Drop: []string{"1"}, Header: WithHeader}, {Target: "y", Decimal: ','}, {Width: 9, Delimiter: ' '}}
	if name != "a.txt" {
		choices = []Options{{}, {Width: 9, IndexBase: FromZero}} // choosing among 2^31 columns is slow
	}
	for k, seed := range seeds {
		f.Add([]byte(seed), uint8(k))
	}
	f.Fuzz(func(t *testing.T, content []byte, choice uint8) {
		table, err := Read(bytes.NewReader(content), name, choices[int(choice)%len(choices)])
		if placed := (*Error)(nil); errors.As(err, &placed) && placed.File == name {
			return
		} else if err != nil {
			t.Fatalf("the error has no file: %v", err)
		}
		shape := table.Shape()
		if table.Labels != nil && len(table.Labels) != shape[0] || table.Columns != nil && len(table.Columns) != shape[1] {
			t.Fatalf("%d labels and %d names for the shape %v", len(table.Labels), len(table.Columns), shape)
		}
		if table.Array != nil {
			if n, _ := elements(shape...); n == 0 || n != len(table.Array.Data) || !table.Format.isBinary() && slices.ContainsFunc(table.Array.Data, math.IsNaN) {
				t.Fatalf("the values %v for the shape %v", table.Array.Data, shape)
			}
			return
		}
		for i := range shape[0] {
			cols, _ := table.Sparse.Row(i)
			for k, j := range cols {
				if j < 0 || int(j) >= shape[1] || k > 0 && j <= cols[k-1] {
					t.Fatalf("row %d of %v has the columns %v", i, shape, cols)
				}
			}
		}
	})
}

func samples(f *testing.F, pattern string) (contents []string) {
	paths, _ := filepath.Glob(filepath.Join("testdata", pattern))
	for _, path := range paths {
		content, err := os.ReadFile(path)
		if err != nil {
			f.Fatal(err)
		}
		contents = append(contents, string(content))
	}
	return contents
}

func FuzzTable(f *testing.F) {
	fuzzRead(f, "a.txt", "Title\n\na,b\n1,2.5\n# c\n\"3\",4,\n", "x y\n1 cat\n2 \"a\"\"b\" # c\n", ",a\n0,1,5\n", "sep=;\n# x;y\n1.234,5;2\n",
		"\"a\"\n\"1\" 2\n", "yes\nno\nyes\n", "1,5\n2,05\n", utf16Of("\ufeff1\t2\r\n", true), gzipped("0|1|2\n3|4|5"))
}

func FuzzLIBSVM(f *testing.F) {
	fuzzRead(f, "a.svm", "+1 qid:1 1:0.5 4:-2e3 # c\n-1\n", "a 3:1 0:2\nb 2:1")
}

func FuzzMatrixMarket(f *testing.F) {
	fuzzRead(f, "a.mtx", banner+"coordinate real symmetric\n3 3 2\n2 1 4\n3 3 1\n", banner+"array complex skew-symmetric\n2 2\n1 0\n",
		banner+"coordinate pattern general\n% c\n2 3 2\n1 1\n1 1\n", banner+"array real general\n1 2\n1\n2\n")
}

func FuzzNPY(f *testing.F) {
	fuzzRead(f, "a.npy", append(samples(f, "*.npy"), npyOf("'>i2'", "True", "(2, 2)", 1))...)
}

func FuzzNPZ(f *testing.F) { fuzzRead(f, "a.npz", samples(f, "???.npz")...) }

func FuzzImage(f *testing.F) {
	fuzzRead(f, "a.png", append(samples(f, "*.png"), samples(f, "*_6.jpg")...)...)
}

// FuzzSciPy changes the arrays inside an archive, which its checksums hide from FuzzNPZ.
func FuzzSciPy(f *testing.F) {
	for form := range uint8(5) {
		f.Add(form, []byte{2, 2}, []byte{0, 1, 2}, []byte{1, 0})
	}
	f.Fuzz(func(t *testing.T, form uint8, shape, first, second []byte) {
		array := func(values []byte, axes string) string {
			return string(npyHeader("'|i1'", "False", "("+strconv.Itoa(len(values))+axes+")")) + string(values)
		}
		content := zipOf("format.npy", npyOf("'|S3'", "False", "()")+[]string{"csr", "csc", "coo", "bsr", "dia"}[form%5],
			"shape.npy", array(shape, ","), "data.npy", array(second, []string{",", ",", ",", ", 1, 1", ", 1"}[form%5]),
			"indptr.npy", array(first, ","), "row.npy", array(first, ","),
			"indices.npy", array(second, ","), "col.npy", array(second, ","), "offsets.npy", array(second, ","))
		if table, err := Read(bytes.NewReader([]byte(content)), "a.npz", Options{}); err == nil {
			equal(t, "shape", table.Shape(), []int{int(shape[0]), int(shape[1])})
			if _, err := table.ToDense(); err != nil {
				t.Fatal(err)
			}
		}
	})
}

func FuzzIndices(f *testing.F) {
	f.Add([]byte("from,to\n0,1\n2,3\n"))
	f.Add([]byte("# c\n0 1 2 # d\n\"3\";4\n"))
	f.Fuzz(func(t *testing.T, content []byte) {
		lists, _ := ReadGroupsFrom(bytes.NewReader(content), "groups", Options{})
		graph, _ := ReadGraphFrom(bytes.NewReader(content), "edges", Options{})
		for _, edge := range graph {
			lists = append(lists, edge[:])
		}
		for _, list := range lists {
			if len(list) == 0 || slices.Min(list) < 0 || slices.Max(list) >= maxAxis {
				t.Fatalf("read the indices %v", list)
			}
		}
	})
}

// FuzzPlainRow holds the fast path against the careful one.
func FuzzPlainRow(f *testing.F) {
	f.Add([]byte("1.5,\"a\",x, \"2\"\n"), uint8(0))
	f.Add([]byte(" cat\t1,5 2  x\n"), uint8(15))
	f.Fuzz(func(t *testing.T, text []byte, choice uint8) {
		if bytes.IndexByte(text, never) >= 0 {
			return
		}
		place := [][]int{{0, toLabels, dropped, 1}, {toLabels, 0, 1, dropped}, {vacant, 0, 1, toLabels}}[choice/8%3]
		r := &tableReader{layout: &layout{width: 4, numeric: make([]bool, 4)}, selection: &selection{place: place, levels: []bool{false, false, false, choice&64 != 0 && place[3] >= 0}}, mark: ".,"[choice/4%2], markKnown: true}
		r.body = records{rest: text, delimiter: ",;\t "[choice%4]}
		r.runs, r.texts = runsOf(place), make([][]byte, 4)
		fast, slow := r.body, r.body
		got, want := make([]float64, 2), make([]float64, 2)
		if !r.plainRow(&fast, got) {
			return
		}
		gotTexts := fmt.Sprintf("%q", r.texts)
		var row record
		if err := slow.next(&row); err != nil {
			t.Fatal(err)
		}
		if err := r.anyRow(&row, want); err != nil {
			t.Fatal(err)
		}
		equal(t, "values", got, want)
		equal(t, "texts", gotTexts, fmt.Sprintf("%q", r.texts))
		equal(t, "rest", string(fast.rest), string(slow.rest))
	})
}
