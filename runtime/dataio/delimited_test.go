package dataio

import (
	"fmt"
	"math"
	"strings"
	"testing"
	"unicode/utf16"

	"pgregory.net/rapid"

	"github.com/proxgen/proxgen/runtime/matrix"
)

func utf16Of(s string, bigEndian bool) string {
	var b []byte
	for _, u := range utf16.Encode([]rune(s)) {
		if bigEndian {
			u = u<<8 | u>>8
		}
		b = append(b, byte(u), byte(u>>8))
	}
	return string(b)
}

func TestTablesAsPeopleSaveThem(t *testing.T) {
	const clean = "größe,b,kind\n1.5,-2,dog\n1200.25,0,café\n3,4e-3,dog\n"
	with := func(oldNew ...string) string { return strings.NewReplacer(oldNew...).Replace(clean) }
	for _, c := range []struct{ name, content, note string }{
		{"clean", clean, ""},
		{"gzip", gzipped(clean), ""},
		{"no last newline", strings.TrimSpace(clean), ""},
		{"byte-order mark", "\ufeff" + clean, ""},
		{"UTF-16", utf16Of("\ufeff"+with(",", "\t", "\n", "\r\n"), false), ""},
		{"UTF-16 without a mark", utf16Of(clean, true), ""},
		{"code page", with("ö", "\xf6", "ß", "\xdf", "é", "\xe9"), "windows-1252"},
		{"UTF-8 with one byte of a code page", with("é", "\xe9"), "windows-1252"},
		{"CR", with("\n", "\r"), ""},
		{"CRLF twice over", with("\n", "\r\r\n"), ""},
		{"Ctrl-Z", clean + "\x1a", ""},
		{"semicolons", with(",", ";"), ""},
		{"decimal commas", with(",", ";", ".", ","), ""},
		{"tabs and decimal commas", with(",", "\t", ".", ","), ""},
		{"blanks and decimal commas", with(",", "  ", ".", ","), ""},
		{"quoted decimal commas", with("1.5", `"1,5"`, "1200.25", `"1200,25"`), ""},
		{"thousands", with("1200.25", `"1,200.25"`), "thousands"},
		{"German thousands", with("1200.25", "1.200,25", ",", ";", ".", ","), "thousands"},
		{"French thousands", with("1200.25", "1\u202f200,25", ",", ";", ".", ","), "thousands"},
		{"bars", with(",", " | "), ""},
		{"stated by Excel", "sep=:\n" + with(",", ":"), ""},
		{"all quoted", `"` + strings.TrimSuffix(with(",", `","`, "\n", "\"\n\""), `"`), ""},
		{"padded", with(",", " , ", "\n", "\u00a0\n "), ""},
		{"trailing delimiters", with("\n", ",,\n"), ""},
		{"trailing delimiters below the header", with("dog\n", "dog,\n", "café\n", "café,\n"), ""},
		{"empty margin", "," + strings.TrimSuffix(with("\n", "\n,"), ","), ""},
		{"title", "Pets, 2024\n\n" + clean, "above line 3"},
		{"padded title", "Pets,,\n2024-01-31,,\nRows:,3,\n,,\n" + clean, "above line 5"},
		{"title above blanks", "All our pets\n" + with(",", " "), "above line 2"},
		{"blank rows", "\n" + with("\n", "\n,,\n  \n"), "line 3 and 3 more, where every cell is empty"},
		{"comments", "# by, a, tool\n" + with("\n", "\n% a remark\n// x\n"), ""},
		{"rows as comments", with("\n", "\n% 1,2,3\n"), "line 2 and 3 more as a comment"},
		{"header as a comment", "# " + clean, ""},
		{"pandas index", ",größe,b,kind\n0,1.5,-2,dog\n1,1200.25,0,café\n2,3,4e-3,dog\n", "row names"},
		{"R row names", `"größe" "b" "kind"` + "\n\"1\" 1.5 -2 \"dog\"\n\"2\" 1200.25 0 \"café\"\n\"3\" 3 0.004 \"dog\"\n", "row names"},
		{"other spellings", with("-2", "\u22122", "4e-3", "4D-03", "1.5", "+１．５", ",0,", ",FALSE,"), ""},
	} {
		for _, name := range []string{"t.csv", "standard input"} {
			t.Run(c.name+" in "+name, func(t *testing.T) {
				table := mustRead(t, name, c.content, Options{Target: "kind"})
				wantRows(t, table, [][]float64{{1.5, -2}, {1200.25, 0}, {3, 0.004}})
				equal(t, "columns", table.Columns, []string{"größe", "b"})
				equal(t, "classes", table.Classes, []string{"café", "dog"})
				equal(t, "labels", table.Labels, []float64{1, 0, 1})
				wantNote(t, table, c.note)
			})
		}
	}
}

func TestTableValues(t *testing.T) {
	type rows = [][]float64
	for _, c := range []struct {
		name, content string
		options       Options
		want          rows
		note          string
	}{
		{"one value", "7", Options{}, rows{{7}}, ""},
		{"one row", "1 2 3", Options{}, rows{{1, 2, 3}}, ""},
		{"aligned", "  1.5\t  2 # two\n -3  \t4\n", Options{}, rows{{1.5, 2}, {-3, 4}}, ""},
		{"remark", "1,2,3 # first\n4,5,6\n", Options{}, rows{{1, 2, 3}, {4, 5, 6}}, ""},
		{"title and header over one column", "Closing prices\nprice\n1\n2\n", Options{}, rows{{1}, {2}}, "above line 2"},
		{"gap in one column", "1\n\n2\n\n", Options{}, rows{{1}, {2}}, "line 2 is blank"},
		{"two whole columns", "1,5\n2,7\n", Options{}, rows{{1, 5}, {2, 7}}, "two columns"},
		{"two named columns", "a,b\n1,05\n2,7\n", Options{}, rows{{1, 5}, {2, 7}}, ""},
		{"one column with commas", "1,05\n2,7\n", Options{}, rows{{1.05}, {2.7}}, "one number"},
		{"stated decimal comma", "y\n1,5\n2,7\n", Options{Decimal: ','}, rows{{1.5}, {2.7}}, ""},
		{"stated point", "1.234;2\n3;4\n", Options{Decimal: '.'}, rows{{1.234, 2}, {3, 4}}, ""},
		{"mark proved late", "1.234;2\n" + "3;0,5\n", Options{}, rows{{1234, 2}, {3, 0.5}}, "thousands"},
		{"mark of a dropped column", "1.5;\"2,5\"\n3.5;1,5\n", Options{Drop: []string{"1"}}, rows{{2.5}, {1.5}}, ""},
		{"numbers as names", "2023,2024\n1,2\n", Options{Header: WithHeader}, rows{{1, 2}}, ""},
		{"years as data", "land,2023,2024\nA,5,2\n", Options{Drop: []string{"1"}}, rows{{2023, 2024}, {5, 2}}, "--header yes"},
		{"facts above two columns", "Name:,Test\nDate:,2024-01-01\nx,y\n1.5,2\n3,4\n5,6\n", Options{}, rows{{1.5, 2}, {3, 4}, {5, 6}}, "above line 3"},
		{"title as wide as the table", "Sales, north\nx,y\n1,2\n3,4\n", Options{Drop: []string{"x"}}, rows{{2}, {4}}, "above line 2"},
		{"one column of thousands", "x\n1 234\n5 678\n", Options{Format: CSV}, rows{{1234}, {5678}}, "thousands"},
		{"a name among numbers", "id,2024\n1,2\n", Options{Drop: []string{"ID"}}, rows{{2}}, ""},
		{"counting row as data", "0,1,2\n1.5,2,3\n", Options{Header: NoHeader}, rows{{0, 1, 2}, {1.5, 2, 3}}, ""},
		{"pandas without names", ",0,1\n0,1.5,2\n1,3,4\n", Options{}, rows{{1.5, 2}, {3, 4}}, "row names"},
		{"order and ranges", "a,b,c,d\n1,2,3,4\n", Options{Columns: []string{"last", "1-2"}, Drop: []string{"b"}}, rows{{4, 1}}, ""},
		{"text left out", "a,note,b\n1,\"x, \"\"y\"\"\nz\",2\n3,,4\n", Options{Drop: []string{"note"}}, rows{{1, 2}, {3, 4}}, ""},
		{"text with blanks and digits", "5 Main St 12,1\n7 Quay 30,2\n", Options{Columns: []string{"2"}}, rows{{1}, {2}}, ""},
		{"labels alone", "yes\nno\nyes\n", Options{}, rows{{1}, {0}, {1}}, "numbered from 0"},
		{"labels under a header", "y\nyes\nno\nyes\n", Options{Classes: []string{"yes", "no"}}, rows{{0}, {1}, {0}}, "header"},
		{"bounds", "-inf\nInfinity\n", Options{}, rows{{math.Inf(-1)}, {math.Inf(1)}}, ""},
		{"stated encoding", "\xe2\xe5\xf1,b\n1,2\n", Options{Encoding: "cp1251", Columns: []string{"вес"}}, rows{{1}}, ""},
	} {
		t.Run(c.name, func(t *testing.T) {
			table := mustRead(t, "t.txt", c.content, c.options)
			wantRows(t, table, c.want)
			wantNote(t, table, c.note)
		})
	}
}

func TestKnownClassesKeepTheirNumbers(t *testing.T) {
	train := mustRead(t, "train.csv", "x,y\n1,cat\n2,ant\n3,dog\n", Options{Target: "y"})
	test := mustRead(t, "test.csv", "y,x\ndog,1\ncat,2\n", Options{Target: "y", Classes: train.Classes})
	equal(t, "labels", test.Labels, []float64{2, 1})
	equal(t, "classes", test.Classes, []string{"ant", "cat", "dog"})
}

func TestTableRefusals(t *testing.T) {
	y := Options{Target: "y"}
	late := "a,b\n" + strings.Repeat("1,2\n", 1000)
	testRefusals(t, ".csv", []refusal{
		{"empty", "", Options{}, "data.csv: the file is empty"},
		{"only comments", "# nothing\n\n", Options{}, "no data"},
		{"only a header", "a,b\n", Options{}, "no data"},
		{"empty cell", "a,b,c\n1,2,3\n4,,6\n", Options{}, `line 3, column 2 ... missing ... "b" ... --drop b`},
		{"empty last cell", "a,b\n1,\n2,\n", Options{}, "line 2, column 2 ... missing"},
		{"empty tab cell", "1\t2\t3\n4\t\t6\n7\t8\t9\n", Options{}, "line 2, column 2 ... missing"},
		{"empty lone cell", "y\n1\n\"\"\n2\n", Options{}, "line 3, column 1 ... missing"},
		{"missing in the first row", "NA,NA\n1,2\n", Options{}, `line 1, column 1 ... "NA"`},
		{"NaN far down", late + "3,NaN\n", Options{}, "line 1002, column 2 ... missing"},
		{"error value is no comment", "a,b\n1,2\n#N/A,3\n", Options{}, `line 3, column 1 ... "#N/A"`},
		{"German error value", "1;2\n#WERT!;3\n4;5\n", Options{}, "line 2, column 1"},
		{"label like a comment", "y,x\nred,1\n#fff,2\nred,3\n", y, "line 3, column 1 ... quotes"},
		{"text columns", "id,a,town\nx,1,Rome\ny,2,Oslo\n", Options{}, `line 2, column 1 ... "id" holds text ... --drop id,town ... --target id`},
		{"typo in the first row", "1,abc,3\n4,5,6\n7,8,9\n", Options{}, "line 1, column 2 ... --header yes"},
		{"typo in the first value", "1O.5\n2\n3\n", Options{}, `line 1, column 1 ... "1O.5"`},
		{"words in the first value", "price\nabout 7\n2\n3\n4\n", Options{}, `line 2, column 1 ... "about 7"`},
		{"units row", "a,b\nkg,cm\n1,2\n3,4\n", Options{}, `line 2, column 1 ... "kg"`},
		{"counting row", "0,1,2\n1.5,2,3\n", Options{}, "line 1 ... --header yes"},
		{"short row", "1,2,3\n4,5\n6,7,8\n", Options{}, "line 2, column 3 ... 2 cells"},
		{"short first row", "31\n1 2\n3 4\n", Options{}, "line 1 ... 1 cell"},
		{"long row", late + "1,2,3\n", Options{}, "line 1002, column 3 ... 3 cells"},
		{"short header", "a,b\n1,2,3\n4,5,6\n", Options{}, "line 1 ... 2 names ... 3 cells"},
		{"header again", late + "a,b\n", Options{}, "line 1002 ... header appears again"},
		{"totals", "a,b\n1,2\n3,4\n5,6\nTotal,12\n", Options{}, `line 5, column 1 ... "Total"`},
		{"line after a quoted break", "n,x\n\"a\nb\",1\nc,?\n", Options{Drop: []string{"n"}}, "line 4, column 2"},
		{"open quote", "a,b\n1,2\n\"3,4\n5,6\n", Options{}, "line 3, column 1 ... never closed"},
		{"ambiguous comma", "a\tb\n1,234\t5\n", Options{}, `line 2, column 1 ... "1,234" ... --decimal`},
		{"ambiguous point", "a;b\n1.234;5\n", Options{}, `line 2, column 1 ... "1.234" ... --decimal`},
		{"one number or two", "y\n1,5\n2,5\n", Options{}, "line 2 ... --decimal ... --delimiter"},
		{"blanks or commas", "ann 1,5\nbob 2,5\n", Options{Format: Text}, "line 2 ... blanks or by commas ... --delimiter"},
		{"two marks", "1,5;2\n3;4.5\n", Options{}, `line 2, column 2 ... "4.5" ... decimal mark`},
		{"per cent", "a,b\n1,12%\n", Options{}, `line 2, column 2 ... "12%" ... unit`},
		{"money as labels", "x,y\n1,$5\n2,$7\n", y, `line 2, column 2 ... "$5" ... unit`},
		{"overflow", "1,2,3\n4,5,1e999\n", Options{}, "line 2, column 3 ... too large"},
		{"hexadecimal", "1\n0x10\n2\n", Options{}, `line 2 ... "0x10"`},
		{"missing label", "x,y\n1,a\n2,\n", y, "line 3, column 2 ... label is missing"},
		{"mixed labels", "x,y\n1,1\n2,two\n3,3\n", y, `line 3, column 2 ... "two" ... all numbers or all text`},
		{"unknown class", "x,y\n1,fox\n", Options{Target: "y", Classes: []string{"cat"}}, `line 2, column 2 ... "fox" ... "cat"`},
		{"prose", "Dear all\nhere it is\nBest\n", Options{}, "neither numbers nor labels"},
		{"unknown name", "a,b\n1,2\n", y, `--target ... "y" ... "a", "b"`},
		{"name without a header", "1,2,3\n", y, "no header"},
		{"column 0", "a,b\n1,2\n", Options{Target: "0"}, "from 1 to 2"},
		{"twin names", "y,y\n1,2\n", y, "columns 1 and 2"},
		{"nothing left", "y\n1\n", y, "no column is left"},
		{"bad option", "1\n", Options{Decimal: 'x'}, "--decimal"},
		{"unknown encoding", "1\n", Options{Encoding: "klingon"}, "--encoding"},
		{"not the stated encoding", "a\n\xff\n", Options{Encoding: "utf-8"}, "line 2 ... UTF-8"},
		{"too wide", strings.Repeat("1,", maxColumns) + "1", Options{}, "line 1 ... limit"},
		{"gzip cut short", gzipped(late)[:40], Options{}, "cut short"},
		{"Excel", "\xd0\xcf\x11\xe0\xa1\xb1", Options{}, "save the sheet as CSV"},
		{"binary", "\x01\x00\x00\x00\x07\x00\x00\x00", Options{}, "not text"},
	})
}

// In any dialect, a table under a header reads back exactly.
func TestDialectsRoundTrip(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		rows, cols := rapid.IntRange(1, 6).Draw(t, "rows"), rapid.IntRange(2, 4).Draw(t, "cols")
		want := rapid.SliceOfN(rapid.Float64(), rows*cols, rows*cols).Draw(t, "values")
		want[0] = 0.5 // proves the decimal mark
		var names Names
		for j := range cols {
			names.Columns = append(names.Columns, fmt.Sprint("x", j))
		}
		var b strings.Builder
		if err := Write(&b, CSV, matrix.Array[float64]{Shape: []int{rows, cols}, Data: want}, names); err != nil {
			t.Fatal(err)
		}
		dialect := rapid.SampledFrom([][]string{{}, {",", "\t"}, {",", " "}, {",", ";"}, {",", ";", ".", ","}, {",", "\t", ".", ","}}).Draw(t, "dialect")
		table, err := Read(strings.NewReader(strings.NewReplacer(dialect...).Replace(b.String())), "t", Options{})
		if err != nil {
			t.Fatal(err)
		}
		if got := fmt.Sprint(table.Shape(), table.Array.Data); got != fmt.Sprint([]int{rows, cols}, want) {
			t.Fatalf("got %s, want %v", got, want)
		}
	})
}
