package vector

import (
	"go/token"
	"go/types"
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
	return name == "lo" || name == "hi" || name == register || token.IsKeyword(name) || types.Universe.Lookup(name) != nil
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

// Signature returns the type of k's functions, and the names of all their
// arguments and results, each of which takes one word.
func Signature(k *ir.Kernel) (*types.Signature, []string) {
	vectors, scalars, results := ArgumentNames(k)
	declare := func(name string, t types.Type) *types.Var { return types.NewParam(token.NoPos, nil, name, t) }
	in := []*types.Var{declare("lo", types.Typ[types.Int]), declare("hi", types.Typ[types.Int])}
	for i, name := range vectors {
		element := types.Universe.Lookup(k.Vectors[i].Type.GoType().Name).Type()
		in = append(in, declare(name, types.NewPointer(element)))
	}
	for _, name := range scalars {
		in = append(in, declare(name, types.Typ[types.Float64]))
	}
	var out []*types.Var
	for _, name := range results {
		out = append(out, declare(name, types.Typ[types.Float64]))
	}
	t := types.NewSignatureType(nil, nil, nil, types.NewTuple(in...), types.NewTuple(out...), false)
	return t, slices.Concat([]string{"lo", "hi"}, vectors, scalars, results)
}
