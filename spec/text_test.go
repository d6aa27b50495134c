package spec_test

import (
	"strings"
	"testing"

	"github.com/google/go-cmp/cmp/cmpopts"
	"golang.org/x/text/encoding"
	"golang.org/x/text/encoding/charmap"
	"golang.org/x/text/encoding/unicode"
	"golang.org/x/text/encoding/unicode/utf32"

	"github.com/proxgen/proxgen/spec"
)

// savers returns the ways in which editors store the same text.
func savers(t *testing.T) map[string]func(string) string {
	encode := func(e encoding.Encoding) func(string) string {
		return func(text string) string {
			saved, err := e.NewEncoder().String(text)
			if err != nil {
				t.Fatal(err)
			}
			return saved
		}
	}
	return map[string]func(string) string{
		"UTF-8":             encode(unicode.UTF8),
		"UTF-8 with mark":   encode(unicode.UTF8BOM),
		"UTF-16LE":          encode(unicode.UTF16(unicode.LittleEndian, unicode.UseBOM)),
		"UTF-16BE":          encode(unicode.UTF16(unicode.BigEndian, unicode.UseBOM)),
		"UTF-16LE unmarked": encode(unicode.UTF16(unicode.LittleEndian, unicode.IgnoreBOM)),
		"UTF-16BE unmarked": encode(unicode.UTF16(unicode.BigEndian, unicode.IgnoreBOM)),
		"UTF-32LE":          encode(utf32.UTF32(utf32.LittleEndian, utf32.UseBOM)),
		"UTF-32BE":          encode(utf32.UTF32(utf32.BigEndian, utf32.UseBOM)),
		"Windows-1252":      encode(charmap.Windows1252),
		"CRLF":              strings.NewReplacer("\n", "\r\n").Replace,
		"CR":                strings.NewReplacer("\n", "\r").Replace,
	}
}

func TestEncodingsGiveTheSameSpec(t *testing.T) {
	clean := string(read(t, "testdata/valid/fused_lasso.yaml"))
	for name, save := range savers(t) {
		s := parse(t, save(clean))
		expect(t, name, s, parse(t, clean), cmpopts.IgnoreFields(spec.Spec{}, "Source"), cmpopts.IgnoreFields(spec.OperatorKind{}, "Shape"))
		expect(t, name+" text", strings.Fields(string(s.Source)), strings.Fields(clean))

		faulty := strings.Replace(clean, "1e-2", "x", 1)
		expect(t, name+" errors", refusal(t, "f", save(faulty)), refusal(t, "f", faulty))
	}
}

func TestTypingsGiveTheSameSpec(t *testing.T) {
	clean := string(read(t, "testdata/valid/fused_lasso.yaml"))
	for name, pairs := range map[string][]string{
		"letter case":     {"type", "Type", "objective", "OBJECTIVE", "sparse", "Sparse", "diff", "DIFF", "saga", "SAGA", "true", "True", "least_s", "Least_S"},
		"tabs":            {": ", ":\t", "\n", "\t\n", "- ", "-\t"},
		"tabbed blanks":   {"\n", "\n\t\n\t# note\n"},
		"no-break spaces": {" ", "\u00a0"},
		"markers":         {"version", "%YAML 1.1\n---\nversion", "1e-6}\n", "1e-6}\n...\n---\n"},
		"YAML 1.2":        {"version", "%YAML 1.2\n---\nversion"},
		"quotes":          {"operator: A", `"operator": 'A'`, "16", `"16"`},
		"other code page": {"café", "\xea\xe0\xf4\xe5 \x81\x85\x98"},
		"end of file":     {"1e-6}\n", "1e-6}\n\x1a"},
	} {
		expect(t, name, parse(t, strings.NewReplacer(pairs...).Replace(clean)), parse(t, clean),
			cmpopts.IgnoreFields(spec.Spec{}, "Source"), cmpopts.IgnoreFields(spec.OperatorKind{}, "Shape"), cmpopts.IgnoreTypes(spec.Pos{}), cmpopts.IgnoreFields(spec.Method{}, "Written"))
	}
}

func TestACodePageIsNotGuessedForNames(t *testing.T) {
	list := refusal(t, "f", smallest+"params: {caf\xe9: 1}")
	if len(list) != 1 || list[0].Pos != (spec.Pos{Line: 3, Column: 13}) || !strings.Contains(list[0].Message, "save the spec as UTF-8") {
		t.Errorf("got %v", list)
	}
}
