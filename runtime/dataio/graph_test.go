package dataio

import (
	"strings"
	"testing"

	"github.com/proxgen/proxgen/runtime/matrix"
)

func TestGraph(t *testing.T) {
	for _, c := range []struct {
		content string
		options Options
	}{
		{"0 1\n0 3\n2 3\n", Options{}},
		{"0,1\n0,3\n2,3\n", Options{}},
		{gzipped("# Nodes: 4\nfrom\tto\r\n0\t1\r\n\r\n0\t3\r\n2\t3"), Options{}},
		{"0.0e0 1.0e0\n0 3\n2 3\n", Options{}},
		{"1 2\n1 4\n3 4\n", Options{IndexBase: FromOne}},
		{"0 1 0.5\n0 3 2\n2 3 1\n", Options{Columns: []string{"1", "2"}}},
		{npyOf("'<f8'", "False", "(3, 2)", 0, 1, 0, 3, 2, 3), Options{}},
		{banner + "coordinate pattern symmetric\n4 4 4\n2 1\n4 1\n4 3\n4 4\n", Options{}},
	} {
		graph, err := ReadGraphFrom(strings.NewReader(c.content), "edges", c.options)
		if err != nil {
			t.Errorf("%q: %v", c.content, err)
		}
		equal(t, c.content, graph, matrix.Graph{{0, 1}, {0, 3}, {2, 3}})
	}
}

func TestGraphRefusals(t *testing.T) {
	for content, want := range map[string]string{
		"0 1\n2 -1\n":               "line 2, column 2 ... below",
		"0 1\n1099511627776 1\n":    "line 2, column 1 ... limit",
		"0 1 0.5\n":                 "line 1, column 3 ... --columns 1,2",
		"0 1 2\n1 2 2\n":            "two columns ... --columns 1,2",
		"0 1\n2\n3 4\n":             "line 2",
		"ann bob\nbob cy\n":         "line",
		"4 4\n0 1\n1 2\n2 3\n3 0\n": "numbers of nodes and edges ... --header",
		"1 1:1 2:1\n1 1:1\n":        "libsvm data",
		banner + "coordinate real symmetric\n2 2 1\n2 1 0.5\n": "weight 0.5",
	} {
		_, err := ReadGraphFrom(strings.NewReader(content), "edges", Options{})
		wantError(t, err, want)
	}
}

func TestGroups(t *testing.T) {
	for _, c := range []struct {
		content string
		options Options
	}{
		{"0 1 2\n2 3\n4\n", Options{}},
		{"\ufeffGene sets\r\n0,1,2\r\n,,\r\n2,3,\r\n\"4\",,\r\n", Options{}},
		{"# from 1\n1;2;3 # first\n3\t4\n5", Options{IndexBase: FromOne}},
		{"set 1\n0|1|2\n2|3\n4\n", Options{Header: WithHeader, Delimiter: '|'}},
	} {
		groups, err := ReadGroupsFrom(strings.NewReader(c.content), "groups", c.options)
		if err != nil {
			t.Errorf("%q: %v", c.content, err)
		}
		equal(t, c.content, groups, matrix.Groups{{0, 1, 2}, {2, 3}, {4}})
	}
	groups, _ := ReadGroupsFrom(strings.NewReader(npyOf("'<f8'", "False", "(2, 2)", 0, 1, 1, 2)), "groups", Options{})
	equal(t, "rows of a matrix", groups, matrix.Groups{{0, 1}, {1, 2}})
}

func TestGroupsRefusals(t *testing.T) {
	for content, want := range map[string]string{
		"0 1\n2 x\n":      `line 2, column 2 ... "x"`,
		"0 1\n2-5\n":      `line 2, column 1 ... "2-5"`,
		"0 1.5\n":         "line 1, column 2",
		"0 -1\n":          "line 1, column 2 ... below",
		"1099511627776\n": "limit",
		"0 0 1 1\n":       "line 1 ... 0 twice",
		"# none\n":        "no data",
		banner + "coordinate pattern general\n2 2 1\n1 2\n": "dense matrix",
	} {
		_, err := ReadGroupsFrom(strings.NewReader(content), "groups", Options{})
		wantError(t, err, want)
	}
}
