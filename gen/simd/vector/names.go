package vector

import (
	"go/doc"
	"go/token"
	"slices"
	"strconv"
	"strings"
	"unicode"

	"github.com/proxgen/proxgen/gen/ir"
)

// ArgumentNames returns names for k.Vectors, k.Scalars and k.Results that are
// distinct, also from lo and hi, and that mean nothing else to Go or its assembler.
func ArgumentNames(k *ir.Kernel) (vectors, scalars, results []string) {
	taken := map[string]bool{}
	name := func(vars []*ir.Var) []string {
		names := make([]string, len(vars))
		for i, v := range vars {
			stem := identifier(v.Name)
			if isReserved(stem) {
				stem += "Value"
			}
			name := stem
			for n := 2; taken[name]; n++ {
				name = stem + strconv.Itoa(n)
			}
			taken[name], names[i] = true, name
		}
		return names
	}
	return name(k.Vectors), name(k.Scalars), name(k.Results)
}

func isReserved(name string) bool {
	const register = "g"
	return name == "lo" || name == "hi" || name == register || token.IsKeyword(name) || doc.IsPredeclared(name)
}

// identifier returns the letters and digits of the last part of a path. It starts
// in lower case, as registers and macros do not.
func identifier(path string) string {
	name := strings.Map(func(r rune) rune {
		if r <= unicode.MaxASCII && (unicode.IsLetter(r) || unicode.IsDigit(r)) {
			return r
		}
		return -1
	}, path[strings.LastIndex(path, ".")+1:])
	if name == "" || unicode.IsDigit(rune(name[0])) {
		return "v" + name
	}
	return strings.ToLower(name[:1]) + name[1:]
}

// Declaration returns the Go declaration of k's function called symbol, and the
// names of all its arguments and results, each of which takes one word.
func Declaration(symbol string, k *ir.Kernel) (declaration string, arguments []string) {
	vectors, scalars, results := ArgumentNames(k)
	in := []string{"lo int", "hi int"}
	for i, name := range vectors {
		in = append(in, name+" *"+k.Vectors[i].Type.GoType().Name)
	}
	for _, name := range scalars {
		in = append(in, name+" float64")
	}
	declaration = "func " + symbol + "(" + strings.Join(in, ", ") + ")"
	if len(results) > 0 {
		declaration += " (" + strings.Join(results, " float64, ") + " float64)"
	}
	return declaration, slices.Concat([]string{"lo", "hi"}, vectors, scalars, results)
}
