package dataio

import (
	"fmt"
	"strings"
	"testing"

	"github.com/proxgen/proxgen/runtime/matrix"
)

// content prints a table's values, since NaN is equal to nothing.
func content(t *Table) string {
	return fmt.Sprint(t.Array.Shape, t.Array.Data, t.Labels, t.Levels)
}

func TestTextAndGaps(t *testing.T) {
	mixed := Options{Text: true, Gaps: true, Target: "y"}
	with := func(change func(o *Options)) Options {
		o := mixed
		change(&o)
		return o
	}
	for _, c := range []struct {
		name, content string
		options       Options
		want, note    string
	}{
		{"levels are sorted", "s,x,y\nm,1,5\nf,2,6\n\"m\",3,7\n", mixed, "[3 2] [1 1 0 2 1 3] [5 6 7] [[f m] []]", ""},
		{"gaps", "s,x,y\nm,,5\nNA,None,6\nm,3,\nf,4,7\n", mixed, "[4 2] [1 NaN NaN NaN 1 3 0 4] [5 6 NaN 7] [[f m] []]", ""},
		{"None is a level", "s,y\nNone,1\nBrick,2\nNone,3\n", mixed, "[3 1] [1 0 1] [1 2 3] [[Brick None]]", ""},
		{"gaps in text labels", "x,y\n1,b\n2,?\n3,a\n4,a\n", mixed, "[4 1] [1 2 3 4] [1 NaN 0 0] []", ""},
		{"numbers as levels", "c;y\n10;1,0\n8,0;2\n8;3\n007;4\n", with(func(o *Options) { o.Categorical = []string{"c"} }), "[4 1] [2 1 1 0] [1 2 3 4] [[007 8 10]]", ""},
		{"accents composed either way", "s,y\ncaf\u00e9,1\ncafe\u0301,2\n", mixed, "[2 1] [0 0] [1 2] [[café]]", ""},
		{"case", "s,y\nMale,1\nmale,2\nmale,3\n", mixed, "[3 1] [0 1 1] [1 2 3] [[Male male]]", "differ only in case"},
		{"a number among text", "s,y\na,1\n1,2\na,3\na,5\n", mixed, "[4 1] [1 0 1 1] [1 2 3 5] [[1 a]]", ""},
		{"empty row keeps its place", "x,y\n1,2\n,\n3,4\n,\n", mixed, "[3 1] [1 NaN 3] [2 NaN 4] []", "line 5"},
		{"empty row at the end, to predict", "x,y\n1,2\n,\n", with(func(o *Options) { o.EveryRow = true }), "[2 1] [1 NaN] [2 NaN] []", ""},
		{"blank line in one column", "1\n\n3\n\n", Options{Gaps: true}, "[3 1] [1 NaN 3] [] []", ""},
		{"row like a comment", "n,x,y\na,1,2\n# b,3,4\n% c,5,6\n", Options{Drop: []string{"n"}}, "[1 2] [1 2] [] []", "line 3 and 1 more as a comment"},
		{"the same, to predict", "n,x,y\na,1,2\n# b,3,4\n# a remark\n", Options{Drop: []string{"n"}, EveryRow: true}, "[2 2] [1 2 3 4] [] []", ""},
		{"every name has a mark", "order,x,y\n#11,1,2\n#12,3,4\n", Options{Drop: []string{"order"}}, "[2 2] [1 2 3 4] [] []", ""},
		{"footnote", "s,x,y\na,1,2\na,3,4\n,,\nSource: a survey,,\n", mixed, "[2 2] [0 1 0 3] [2 4] [[a] []]", "below line 3"},
		{"remark beside the table", "x,y,,\n1,2,,\n3,4,,check\n5,7,,\n", mixed, "[3 1] [1 3 5] [2 4 7] []", "to the right"},
		{"R without quotes", "a y\n1 0.5 7\n2 1.5 8\n3 2.5 9\n", Options{}, "[3 2] [0.5 7 1.5 8 2.5 9] [] []", "row names"},
		{"R, a sample of the rows", "a\ty\n9\t0.5\t7\n2\t1.5\t8\n5\t2.5\t9\n", mixed, "[3 1] [0.5 1.5 2.5] [7 8 9] []", "row names"},
		{"pandas twice", ",Unnamed: 0,a,y\n0,0,5,7\n1,1,6,8\n", mixed, "[2 1] [5 6] [7 8] []", `"Unnamed: 0" was left out`},
		{"Octave's matrix", "# Created by Octave\n# name: A\n# type: matrix\n# rows: 2\n# columns: 2\n 1 2\n 3 4\n\n\n", Options{}, "[2 2] [1 2 3 4] [] []", ""},
	} {
		t.Run(c.name, func(t *testing.T) {
			table := mustRead(t, "t.txt", c.content, c.options)
			equal(t, "content", content(table), c.want)
			wantNote(t, table, c.note)
		})
	}
}

func TestNumbersThatStartLate(t *testing.T) {
	table := mustRead(t, "t.csv", "a;b\n"+strings.Repeat("1;\n", 300)+"2;1,5\n", Options{Text: true, Gaps: true})
	equal(t, "last row and levels", fmt.Sprint(table.Array.Data[600:], table.Levels), "[2 1.5] []")
}

func TestTotals(t *testing.T) {
	const body = "name,x,y\nElm,1,10\nOak,2,30\nAsh,6,20\n"
	for _, c := range []struct {
		name, content string
		lines         []int
		note          string
	}{
		{"labelled", body + "Grand Total:,9,60\n", []int{2, 3, 4}, "passed over line 5"},
		{"with a gap", body + "SUMME,,60\n", []int{2, 3, 4}, "passed over line 5"},
		{"in an unknown language", body + "Yhteensä,9,60\n", []int{2, 3, 4}, "passed over line 5"},
		{"without a label", body + ",9,60\n", []int{2, 3, 4}, "passed over line 5"},
		{"statistics", body + "Mean,3,20\nMax,6,30\n", []int{2, 3, 4}, "line 5 and 1 more"},
		{"first", strings.Replace(body, "\n", "\nAll,9,60\n", 1), []int{3, 4, 5}, "passed over line 2"},
		{"subtotals", body + "North total,9,60\nFir,1,1\nYew,2,2\nSouth total,3,3\nTotal,12,63\n", []int{2, 3, 4, 6, 7}, "line 5 and 2 more"},
		{"a company", body + "Total,4,25\n", []int{2, 3, 4, 5}, "was read as data"},
		{"a rating", "name,x,y\nAverage,1,10\nGood,5,30\nAverage,3,20\n", []int{2, 3, 4}, ""},
	} {
		t.Run(c.name, func(t *testing.T) {
			table := mustRead(t, "t.csv", c.content, Options{Target: "y", Drop: []string{"name"}})
			equal(t, "lines", table.Lines, c.lines)
			wantNote(t, table, c.note)
		})
	}
	bare := mustRead(t, "t.csv", "x,y\n1,10\n2,30\n6,20\n9,60\n", Options{})
	equal(t, "rows of a bare matrix", len(bare.Lines), 4)
	wantNote(t, bare, "line 5 holds the sums")
	all := mustRead(t, "t.csv", body+"Total,9,60\n", Options{Drop: []string{"name"}, EveryRow: true})
	equal(t, "rows to predict", len(all.Lines), 4)
}

func TestColumnsBesideTheMatrix(t *testing.T) {
	table := mustRead(t, "t.csv", "w,day,x,code,y\n2,2024-01-31,1,007,5\n3,\"a, b\",4,NA,6\n", Options{Target: "y", ID: []string{"code", "day"}, Extra: []string{"w"}})
	equal(t, "content", content(table), "[2 1] [1 4] [5 6] []")
	equal(t, "ids", table.IDs, []Column[string]{{"code", []string{"007", "NA"}}, {"day", []string{"2024-01-31", "a, b"}}})
	equal(t, "extra", table.Extra, []Column[float64]{{"w", []float64{2, 3}}})

	var written strings.Builder
	table.IDs[0].Values = []string{"-7", "=1+1"}
	if err := Write(&written, CSV, *table.Array, Names{Columns: table.Columns, IDs: table.IDs}); err != nil {
		t.Fatal(err)
	}
	equal(t, "written", written.String(), "code,day,x\n-7,2024-01-31,1\n'=1+1,\"a, b\",4\n")

	var npy strings.Builder
	if err := Write(&npy, NPY, matrix.Array[float64]{Shape: []int{2, 4}, Data: []float64{1e6, 30, 2, 1, 7, 4, 3, 5}}, Names{}); err != nil {
		t.Fatal(err)
	}
	table = mustRead(t, "t.npy", npy.String(), Options{ID: []string{"1"}, Categorical: []string{"2"}, Extra: []string{"3"}})
	equal(t, "array", fmt.Sprint(content(table), table.IDs, table.Extra), "[2 2] [1 1 0 5] [] [[4 30] []][{ [1000000 7]}] [{ [2 3]}]")
	table = mustRead(t, "t.svm", "1 1:2 3:4\n0 2:5\n", Options{Extra: []string{"1"}})
	wantRows(t, table, [][]float64{{0, 4}, {5, 0}})
	equal(t, "extra of a sparse file", table.Extra[0].Values, []float64{2, 0})
}

func TestMixedRefusals(t *testing.T) {
	text := Options{Text: true}
	const octave = "# Created by Octave 8.4.0\n# name: A\n# type: "
	testRefusals(t, ".csv", []refusal{
		{"names", "n,day,x\nAnn,2024-01-01,1\nBob,2024-01-02,2\nCy,2024-01-03,2\n", text, `"n" has 3 different ... --id n,day ... --drop n,day`},
		{"gap in text", "s,x\na,1\n,2\na,3\n", text, `line 3, column 1 ... "s" ... --missing drop`},
		{"text among numbers", "k,x\n1,1\n2,2\n3+,3\n1,4\n2,5\n", text, `line 4, column 1 ... "3+" ... --categorical k`},
		{"two roles", "a,b,c\n1,2,3\n", Options{Target: "a", ID: []string{"a"}}, "column 1 is given two roles"},
		{"a range of weights", "a,b,c\n1,2,3\n", Options{Extra: []string{"1-2"}}, "must be one column"},
		{"Octave's sparse matrix", octave + "sparse matrix\n# nnz: 1\n# rows: 4\n# columns: 5\n1 1 7\n", Options{}, "Octave ... dlmwrite"},
		{"Octave's array by columns", octave + "matrix\n# ndims: 3\n 1 1 2\n 5\n 6\n", Options{}, "Octave ... row by row"},
		{"two of Octave's variables", octave + "scalar\n1\n\n# name: b\n# type: scalar\n2\n", Options{}, "Octave ... more variables"},
	})
}
