package dataio

import "testing"

const banner = "%%MatrixMarket matrix "

func TestMatrixMarket(t *testing.T) {
	for content, want := range map[string][][]float64{
		"coordinate real general\n% c\n\n2 3 3\n2 1 4\n1 3 -1.5D+0\n1 1 2": {{2, 0, -1.5}, {4, 0, 0}},
		"coordinate integer general\n1 2 3\n1 2 4\n1 1 1\n1 2 5\n":         {{1, 9}},
		"coordinate pattern symmetric\n2 2 2\n2 1\n2 2\n":                  {{0, 1}, {1, 1}},
		"COORDINATE Real Symmetric\r\n2 2 1\r\n1 2 3\r\n":                  {{0, 3}, {3, 0}},
		"coordinate real skew-symmetric\n2 2 1\n2 1 3\n":                   {{0, -3}, {3, 0}},
		"coordinate complex hermitian\n2 2 1\n2 1 3 0\n":                   {{0, 3}, {3, 0}},
		"coordinate real general\n2 1 0\n":                                 {{0}, {0}},
		"array real general\n2 3\n1\n2\n3\n4\n5\n6\n":                      {{1, 3, 5}, {2, 4, 6}},
		"array integer symmetric\n2 2\n1\n2\n3\n":                          {{1, 2}, {2, 3}},
		"array real skew-symmetric\n3 3\n1\n2\n3\n":                        {{0, -1, -2}, {1, 0, -3}, {2, 3, 0}},
	} {
		t.Run(content, func(t *testing.T) { wantRows(t, mustRead(t, "a.txt", banner+content, Options{}), want) })
	}
}

func TestMatrixMarketRefusals(t *testing.T) {
	const general = banner + "coordinate real general\n"
	testRefusals(t, ".mtx", []refusal{
		{"no banner", "2 2 1\n1 1 1\n", Options{}, "line 1 ... banner"},
		{"unknown field", banner + "array text general\n", Options{}, `line 1, column 4 ... "text"`},
		{"1e12 entries", general + "9 9 1000000000000\n1 1 1\n", Options{}, "line 2 ... claims 1000000000000 entries"},
		{"1e12 dense entries", banner + "array real general\n1000000 1000000\n1\n", Options{}, "claims 1000000000000 entries"},
		{"2^40 columns", general + "1 1099511627776 1\n1 1 1\n", Options{}, "line 2, column 2 ... 2147483647"},
		{"empty rows", general + "2000000000 1 1\n1 1 1\n", Options{}, "empty rows"},
		{"too few", general + "2 2 2\n1 1 1\n\n\n", Options{}, "1 of the 2"},
		{"too many", general + "2 2 1\n1 1 1\n2 2 2\n", Options{}, "line 4 ... goes on"},
		{"counted from 0", general + "2 2 1\n1 0 1\n", Options{}, "line 3, column 2 ... from 1 to 2"},
		{"no value", general + "2 2 1\n1 1\n", Options{}, "line 3, column 3 ... missing"},
		{"value in a pattern", banner + "coordinate pattern general\n2 2 1\n1 1 5\n", Options{}, "line 3, column 3"},
		{"complex", banner + "coordinate complex general\n1 1 1\n1 1 1 2\n", Options{}, "line 3, column 4 ... imaginary"},
		{"both triangles", banner + "coordinate real symmetric\n2 2 2\n1 2 1\n2 1 1\n", Options{}, "both triangles"},
		{"not square", banner + "array real symmetric\n2 3\n", Options{}, "square"},
	})
}
