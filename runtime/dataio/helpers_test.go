package dataio

import (
	"bytes"
	"compress/gzip"
	"errors"
	"strings"
	"testing"

	"github.com/google/go-cmp/cmp"
)

func mustRead(t *testing.T, name, content string, o Options) *Table {
	t.Helper()
	table, err := Read(strings.NewReader(content), name, o)
	if err != nil {
		t.Fatal(err)
	}
	return table
}

func mustReadFile(t *testing.T, path string, o Options) *Table {
	t.Helper()
	table, err := ReadFile(path, o)
	if err != nil {
		t.Fatal(err)
	}
	return table
}

func equal[T any](t *testing.T, what string, got, want T) {
	t.Helper()
	if diff := cmp.Diff(want, got); diff != "" {
		t.Errorf("%s (-want +got):\n%s", what, diff)
	}
}

func wantRows(t *testing.T, table *Table, want [][]float64) {
	t.Helper()
	a, err := table.ToDense()
	if err != nil {
		t.Fatal(err)
	}
	var got [][]float64
	for i := range a.Rows {
		got = append(got, a.Row(i))
	}
	equal(t, "rows", got, want)
}

func wantNote(t *testing.T, table *Table, part string) {
	t.Helper()
	if notes := strings.Join(table.Notes, "\n"); !strings.Contains(notes, part) || part == "" && notes != "" {
		t.Errorf("the notes are %q, want %q", notes, part)
	}
}

// wantError checks that err is an *Error with each of the parts that " ... " divides.
func wantError(t *testing.T, err error, parts string) {
	t.Helper()
	if placed := (*Error)(nil); !errors.As(err, &placed) || placed.File == "" {
		t.Fatalf("got %v, want an *Error with a file and %q", err, parts)
	}
	for part := range strings.SplitSeq(parts, " ... ") {
		if !strings.Contains(err.Error(), part) {
			t.Errorf("the error is %q, want %q in it", err, part)
		}
	}
}

type refusal struct {
	name, content string
	options       Options
	want          string
}

func testRefusals(t *testing.T, extension string, cases []refusal) {
	for _, c := range cases {
		t.Run(c.name, func(t *testing.T) {
			_, err := Read(strings.NewReader(c.content), "data"+extension, c.options)
			wantError(t, err, c.want)
		})
	}
}

func gzipped(content string) string {
	var b bytes.Buffer
	z := gzip.NewWriter(&b)
	z.Write([]byte(content))
	z.Close()
	return b.String()
}
