package pass

import (
	"slices"
	"strings"

	"github.com/proxgen/proxgen/gen/ir"
)

// This file finds words for values that no template has named, or that share a name.

// longestName bounds a name that is put together from others.
const longestName = 28

// sources returns the names of what e is computed from, as words that continue a name. Vectors
// come first, and scalars of some types are left out.
func sources(e ir.Expr, except ...ir.Type) []string {
	var vectors, scalars []string
	ir.Visit(e, func(e ir.Expr) bool {
		v, list := ir.VarOf(e), &scalars
		if v == nil {
			return true
		}
		word := v.Name[strings.LastIndex(v.Name, ".")+1:]
		if member, ok := e.(ir.Member); ok {
			word = member.Name
		} else if v.Len != nil {
			list = &vectors
		} else if slices.Contains(except, v.Type) {
			return false
		}
		word, _, _ = strings.Cut(ir.Exported(word), "Of")
		if word != "" && !slices.Contains(*list, word) {
			*list = append(*list, word)
		}
		return false
	})
	return append(vectors, scalars...)
}

// noun says what kind of value e is.
func noun(e ir.Expr) string {
	op, ok := e.(ir.Op)
	if call, isCall := e.(*ir.Call); isCall {
		return ir.Unexported(call.Name) + "Value"
	}
	if !ok {
		return "value"
	}
	switch first, _ := op.Args[0].(ir.Op); {
	case op.Kind == ir.OpSqrt && isSumOfSquares(op.Args[0]):
		return "norm"
	case op.Kind == ir.OpMul && op.Args[0] == op.Args[1]:
		return "square"
	case op.Kind == ir.OpDiv && ir.Is(op.Args[0], 1):
		return "inverse"
	case op.Kind == ir.OpSelect && ir.LenOf(e) != nil && ir.Is(op.Args[2], 0) && first.Kind != ir.OpLess:
		return "kept"
	case op.Kind == ir.OpSelect && isGuardedQuotient(op):
		return noun(op.Args[1])
	}
	word, known := map[ir.OpKind]string{
		ir.OpAdd: "sum", ir.OpSub: "difference", ir.OpMul: "product", ir.OpDiv: "ratio", ir.OpMin: "lesser", ir.OpMax: "greater",
		ir.OpNeg: "opposite", ir.OpAbs: "magnitude", ir.OpSqrt: "root", ir.OpExp: "exponential", ir.OpLog: "logarithm",
		ir.OpLog1p: "logarithm", ir.OpFloor: "floor", ir.OpSelect: "choice",
	}[op.Kind]
	if !known {
		return "value"
	}
	return word
}

func isGuardedQuotient(op ir.Op) bool {
	quotient, ok := op.Args[1].(ir.Op)
	return ok && quotient.Kind == ir.OpDiv
}

func isSumOfSquares(e ir.Expr) bool {
	if v := ir.VarOf(e); v != nil {
		return strings.Contains(strings.ToLower(v.Name), "squares")
	}
	op, ok := e.(ir.Op)
	return ok && (op.Kind == ir.OpMul && op.Args[0] == op.Args[1] || op.Kind == ir.OpAdd && isSumOfSquares(op.Args[0]) && isSumOfSquares(op.Args[1]))
}

// participle says what e does to the value that it replaces.
func participle(e ir.Expr) string {
	op, ok := e.(ir.Op)
	switch {
	case !ok:
	case op.Kind == ir.OpMin || op.Kind == ir.OpMax:
		return "clipped"
	case op.Kind == ir.OpMul || op.Kind == ir.OpDiv:
		return "scaled"
	case op.Kind == ir.OpAdd || op.Kind == ir.OpSub:
		return "moved"
	case op.Kind == ir.OpSelect:
		return "chosen"
	}
	return "next"
}

// variations returns names, best first, that tell a value from others called name. It is computed as e, which may be nil.
func variations(name string, e ir.Expr) (names []string) {
	words := sources(e, ir.Object, ir.Int)
	if slices.Contains(words, ir.Exported(name)) || slices.Contains(words, ir.Exported(name)+"New") {
		names = append(names, participle(e)+ir.Exported(name))
	}
	words = slices.DeleteFunc(words, func(w string) bool {
		return strings.Contains(ir.Exported(name), w) && len(w) > 1 || w == ir.Exported(name)
	})
	for _, word := range words {
		names = append(names, name+"Of"+word)
	}
	if len(words) > 1 {
		names = append(names, name+"Of"+words[0]+"And"+words[1])
	}
	return slices.DeleteFunc(names, func(n string) bool { return len(n) > max(longestName, len(name)+8) })
}

// scalarName names a value after what it is made of: gamma*l1 is gammaL1.
func scalarName(e ir.Expr) string {
	words := sources(e, ir.Object)
	if len(words) == 0 || len(words) > 3 {
		return "factor"
	}
	name := strings.Join(words, "")
	op, ok := e.(ir.Op)
	switch {
	case !ok || op.Kind == ir.OpToFloat && len(words) == 1 && ir.VarOf(op.Args[0]) != nil:
	case op.Kind == ir.OpToFloat:
		return scalarName(op.Args[0])
	case op.Kind == ir.OpNeg:
		name = "Minus" + name
	case op.Kind == ir.OpDiv && ir.Is(op.Args[0], 1):
		name = "Over" + name
	case op.Kind == ir.OpMul && ir.Is(op.Args[0], 0.5):
		name = "Half" + name
	case op.Kind == ir.OpMul && len(words) > 1:
	case op.Kind == ir.OpSub && len(words) == 1 && ir.Is(op.Args[1], 1), op.Kind == ir.OpAdd && len(words) == 1 && ir.Is(op.Args[1], -1):
		name += "LessOne"
	default:
		name += ir.Exported(noun(e))
	}
	return ir.Unexported(name)
}

// partName names a view of a vector. Where that holds several arrays of the view's
// length, such as the differences along each axis, it says which.
func partName(view ir.View) string {
	name, offset := view.Var.Name, view.Offset
	if view.Moved != nil {
		offset = ir.Sub(offset, view.Moved)
	}
	for part := 1; part < 4; part++ {
		if offset == ir.Mul(ir.I(part), view.Len) {
			name, offset = name+ir.Ordinal(part), ir.Sub(view.Offset, offset)
			return name + direction(offset)
		}
	}
	return name + direction(view.Offset)
}

func direction(offset ir.Expr) string {
	switch {
	case ir.Is(offset, 0):
		return ""
	case ir.Is(offset, 1):
		return "Next"
	case ir.Is(offset, -1):
		return "Previous"
	case ir.SurelyAtMost(offset, ir.I(0)):
		return "Behind"
	}
	return "Ahead"
}
