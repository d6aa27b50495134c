package spec_test

import (
	"strings"
	"testing"

	"github.com/proxgen/proxgen/spec"
)

func TestSetMethod(t *testing.T) {
	m := spec.Method{Algorithm: spec.DavisYin, Preconditioner: spec.PDDY}
	const block = "{algorithm: dys, preconditioner: pddy}"
	// In what is wanted, @ stands for the block.
	for name, c := range map[string]struct{ source, want string }{
		"absent":          {"# café\na: 1 # one\n\n# end\n", "# café\na: 1 # one\n\n# end\nmethod: @\n"},
		"no last newline": {"a: 1\nb: 2", "a: 1\nb: 2\nmethod: @\n"},
		"indented":        {"  a: 1\n", "  a: 1\n  method: @\n"},
		"before a marker": {"---\na: 1\n... # end\n", "---\na: 1\nmethod: @\n... # end\n"},
		"flow":            {"a: 1\nmethod:   {algorithm: fista}   # café\n\n# on b\nb: 2\n", "a: 1\nmethod: @   # café\n\n# on b\nb: 2\n"},
		"empty":           {"Method:\nb: 2\n", "Method: @\nb: 2\n"},
		"last":            {"a: 1\nmethod: fista", "a: 1\nmethod: @"},
		"block": {
			"method: # why\n  # first\n  algorithm: fista  # fast\n  step: 2\n\n# on b\nb: 2\n",
			"method: @ # why\n  # first\n  # fast\n\n# on b\nb: 2\n",
		},
		"flow on lines":  {"method: {\n  batch: 2, # small\n}\nb: 2\n", "method: @\n  # small\nb: 2\n"},
		"inner key":      {"params:\n  method: 1\n", "params:\n  method: 1\nmethod: @\n"},
		"alias":          {"a: &m {batch: 2}\nmethod: *m\n", "a: &m {batch: 2}\nmethod: @\n"},
		"one mapping":    {"{a: 1, method: {batch: 2, rank: 3}, b: 2}\n", "{a: 1, method: @, b: 2}\n"},
		"JSON":           {"{\n \"a\": 1,\n \"method\": {\n  \"batch\": 2\n }\n}\n", "{\n \"a\": 1,\n method: @\n}\n"},
		"JSON, no block": {"{\"a\": 1}\n", "{method: @, \"a\": 1}\n"},
	} {
		for encoding, save := range savers(t) {
			got, err := spec.SetMethod([]byte(save(c.source)), m)
			if want := save(strings.ReplaceAll(c.want, "@", block)); err != nil || string(got) != want {
				t.Errorf("%s, %s: got %q and %v, want %q", name, encoding, got, err, want)
			}
		}
	}
}

func TestSetMethodCountsColumnsInCharacters(t *testing.T) {
	got, err := spec.SetMethod([]byte("{重み: 1, method: fista}"), spec.Method{Step: &spec.Number{Param: &spec.Param{Name: "重み"}}})
	if want := "{重み: 1, method: {algorithm: auto, step: 重み}}"; err != nil || string(got) != want {
		t.Errorf("got %q and %v, want %q", got, err, want)
	}
}

func TestSetMethodRefusesToBreakASpec(t *testing.T) {
	for _, source := range []string{"", "[1]", "a: {", "method: {step: &s 2}\nb: *s\n", "a: &s 1\nmethod: {step: &s 2}\nb: *s\n", "method: a\nMETHOD: b\n"} {
		if got, err := spec.SetMethod([]byte(source), spec.Method{}); err == nil {
			t.Errorf("%q became %q", source, got)
		}
	}
}
