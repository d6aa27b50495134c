package dataio

import (
	"strings"
	"testing"

	"github.com/proxgen/proxgen/runtime/matrix"
)

func TestLIBSVM(t *testing.T) {
	const clean = "+1 1:0.5 4:-2\n-1\n1 2:3e2\n"
	want := &matrix.Sparse[float64]{Rows: 3, Cols: 4, RowStart: []int{0, 2, 2, 3}, Col: []int32{0, 3, 1}, Val: []float64{0.5, -2, 300}}
	for name, c := range map[string]struct {
		content string
		base    IndexBase
	}{
		"clean":      {clean, FromOne},
		"gzip":       {gzipped(clean), FromOne},
		"two gzips":  {gzipped(clean[:9]) + gzipped(clean[9:]), FromOne},
		"UTF-16":     {utf16Of("\ufeff"+strings.ReplaceAll(clean, "\n", " \r\n"), false), FromOne},
		"comments":   {"# a\n1 qid:7 1:.5\t4:-2 # b:1\n\n-1 #\n1 2:300", FromOne},
		"any order":  {"1 4:-2 1:0.5\n-1\n1 2:300\n", FromOne},
		"zero-based": {"1 0:0.5 3:-2\n-1\n1 1:300\n", FromZero},
	} {
		t.Run(name, func(t *testing.T) {
			table := mustRead(t, "no extension", c.content, Options{})
			equal(t, "matrix", table.Sparse, want)
			equal(t, "labels", table.Labels, []float64{1, -1, 1})
			equal(t, "base", table.IndexBase, c.base)
		})
	}
}

func TestLIBSVMColumnsNeverShiftSilently(t *testing.T) {
	train := mustRead(t, "train.svm", "1 0:1 3:1\n", Options{})
	wantNote(t, train, "--index-base 0")
	const narrow = "1 1:7\n"
	test := mustRead(t, "test.svm", narrow, Options{IndexBase: train.IndexBase, Width: train.Sparse.Cols})
	wantRows(t, test, [][]float64{{0, 7, 0, 0}})
	wantNote(t, test, "")
	wantNote(t, mustRead(t, "test.svm", narrow, Options{Width: 4}), "--index-base")
	wantRows(t, mustRead(t, "test.svm", "# Column indices are zero-based\n"+narrow, Options{}), [][]float64{{0, 7}})
}

func TestLIBSVMTextLabelsAndColumns(t *testing.T) {
	table := mustRead(t, "mail.txt", "spam 1:1 2:2 3:3\nham 3:4\n", Options{Columns: []string{"3", "1"}})
	equal(t, "labels", table.Labels, []float64{1, 0})
	equal(t, "classes", table.Classes, []string{"ham", "spam"})
	equal(t, "columns", table.Sparse.Col, []int32{0, 1, 0})
	wantRows(t, table, [][]float64{{3, 1}, {4, 0}})
}

func TestLIBSVMRefusals(t *testing.T) {
	testRefusals(t, ".svm", []refusal{
		{"index of 2^40", "1 1:1\n1 1099511627776:1\n", Options{}, "line 2, column 2 ... 1099511627776 ... limit"},
		{"index past 64 bits", "1 18446744073709551617:1\n", Options{}, "limit"},
		{"negative index", "1 -1:1\n", Options{}, `line 1, column 2 ... "-1:1"`},
		{"repeated index", "1 2:1 1:1 2:5\n", Options{}, "line 1 ... 2 appears twice"},
		{"no label", "1:1 2:1\n", Options{}, "line 1, column 1 ... not a label"},
		{"several labels", "1,2 1:1\n", Options{}, "not one label"},
		{"cut short", "1 1:1 2:", Options{}, "line 1, column 3 ... missing"},
		{"NaN", "1 1:nan\n", Options{}, "missing"},
		{"infinity", "1 1:inf\n", Options{}, "not finite"},
		{"joined pairs", "1 1:12:3\n", Options{}, `"12:3"`},
		{"decimal comma", "1 1:1,234\n", Options{}, "--decimal"},
		{"0 though from 1", "1 1:1\n1 0:1\n", Options{IndexBase: FromOne}, "line 2 ... --index-base 0"},
		{"too wide", "1 1:1\n1 5:1\n", Options{Width: 4}, "line 2 ... 5 ... --width"},
		{"labels only", "1\n2\n", Options{}, "--width"},
		{"target", "1 1:1\n", Options{Target: "1"}, "--target"},
	})
}
