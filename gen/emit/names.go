package emit

import (
	"go/doc"
	"go/token"
	"strings"
	"unicode"

	"github.com/proxgen/proxgen/gen/ir"
)

// names hands out identifiers that are valid and distinct within one scope.
type names map[string]bool

func newNames(reserved ...string) names {
	n := names{}
	for _, name := range reserved {
		n[name] = true
	}
	return n
}

// take returns an unexported identifier that is as close to wish as can be.
func (n names) take(wish string) string {
	base := ""
	for word := range strings.FieldsFuncSeq(wish, func(r rune) bool { return !unicode.IsLetter(r) && !unicode.IsDigit(r) }) {
		base += ir.Exported(word)
	}
	base = ir.Unexported(base)
	if token.IsKeyword(base) || doc.IsPredeclared(base) {
		base += "Value"
	}
	if !token.IsIdentifier(base) || token.IsExported(base) {
		base = "v" + base
	}
	name := ir.FirstFree(func(name string) bool { return !n[name] }, base, base+"Value")
	n[name] = true
	return name
}
