package formula

import (
	"fmt"
	"strconv"
	"strings"
)

// maxPrinted is how many characters of a formula a message or a comment shows.
const maxPrinted = 120

// String returns the text on one line, cut short if it is long.
func (s *Source) String() string {
	lines := strings.Split(s.Text, "\n")
	for i := range lines {
		lines[i], _, _ = strings.Cut(lines[i], "#")
	}
	return clipped(strings.Join(strings.Fields(strings.Join(lines, " ")), " "))
}

func clipped(text string) string {
	if runes := []rune(text); len(runes) > maxPrinted {
		return string(runes[:maxPrinted]) + "..."
	}
	return text
}

// String returns n as it was written, or else as it might have been.
func (n *Node) String() string {
	const depth = 8 // a graph may be a huge tree
	return clipped(n.print(depth))
}

func (op Op) String() string {
	return [...]string{
		Convolution: "convolution", Place: "place", Take: "take", Sum: "sum", Cumsum: "cumsum", Diff: "diff", Gradient: "gradient",
		Symmetric: "symmetric", Asymmetry: "asymmetry", Abs: "abs", Exp: "exp", Log: "log", Logistic: "logistic", Entr: "entr", Huber: "huber",
		Maximum: "maximum", RelEntr: "rel_entr", KLDiv: "kl_div", Norm: "norm", Max: "max", SumLargest: "sum_largest",
		LogSumExp: "log_sum_exp", GeoMean: "geo_mean", QuadForm: "quad_form", QuadOverLin: "quad_over_lin",
		LambdaMax: "lambda_max", SigmaMax: "sigma_max", Nuclear: "nuclear", LogDet: "log_det", Term: "term",
	}[op]
}

func (n *Node) print(depth int) string {
	switch {
	case n.Op == Param || n.Op == Data || n.Op == Variable:
		return n.Name
	case n.Source != nil:
		return n.Source.String()
	case depth == 0:
		return "..."
	}
	args := make([]string, len(n.Args))
	for i, arg := range n.Args {
		args[i] = clipped(arg.print(depth - 1))
	}
	switch n.Op {
	case Number:
		return strconv.FormatFloat(n.Value, 'g', -1, 64)
	case List:
		return printList(n.Values)
	case SizeOf:
		return n.Size.String()
	case Dual:
		return "y"
	case Add:
		if rest, negative := strings.CutPrefix(args[1], "-"); negative {
			return args[0] + " - " + rest
		}
		return args[0] + " + " + args[1]
	case Mul:
		return n.printProduct(args[0], bracketed(args[1], "+-"))
	case Reciprocal:
		return "1 / " + bracketed(args[0], "+-*/@")
	case Product:
		return bracketed(args[0], "+-") + " @ " + bracketed(args[1], "+-*/")
	case Power:
		return bracketed(args[0], "+-*/@") + "**" + bracketed(args[1], "+-*/")
	case Reshape:
		if x := n.X(); x.Op == Place && len(x.Shape) == 1 && len(n.Shape) == 2 && x.Step.Equal(n.Shape[0].Plus(Fixed(1))) {
			return "diag(" + clipped(x.X().print(depth-1)) + ")"
		}
		return args[0]
	case Broadcast, Dense, Wrap:
		return args[0]
	case Take:
		return bracketed(args[1], "+-*/@") + "[" + strings.Repeat(":, ", n.Axis) + args[0] + "]"
	case Diff:
		if n.Use > 1 {
			args = append(args, strconv.Itoa(n.Use))
		}
	case Gradient:
		if len(n.Axes) < len(n.X().Shape) {
			args = append(args, "axes="+printList(n.Axes))
		}
	case Transpose:
		if x := n.X(); x.Op == Product && x.X().Op == Transpose { // as a product on the right was written
			return bracketed(clipped(x.X().X().print(depth-1)), "+-") + " @ " + transposed(x.Args[0], depth-1)
		}
		return bracketed(args[0], "+-*/@") + ".T"
	case Slice:
		if x := n.X(); x.Op == Reshape && len(x.X().Shape) == 2 && n.Step.Equal(x.X().Shape[0].Plus(Fixed(1))) {
			return "diag(" + args[0] + ")"
		}
		return bracketed(args[0], "+-*/@") + "[" + strings.Repeat(":, ", n.Axis) + n.printRange() + "]"
	case Operator, Term:
		return n.Name + "(" + args[0] + ")"
	}
	if n.Op != Gradient && len(n.Axes) > 0 && !n.Scalar() {
		args = append(args, "axis="+printList(n.Axes))
	}
	return n.Op.String() + "(" + strings.Join(args, ", ") + ")"
}

func (n *Node) printProduct(factor, x string) string {
	if n.Args[0].Is(-1) {
		return "-" + x
	}
	if divisor, ok := strings.CutPrefix(factor, "1 / "); ok && n.Args[0].Op == Reciprocal {
		return x + " / " + divisor
	}
	if divisor, ok := strings.CutPrefix(x, "1 / "); ok && n.X().Op == Reciprocal {
		return bracketed(factor, "+-") + " / " + divisor
	}
	return bracketed(factor, "+-") + " * " + x
}

func printList[T int | float64](list []T) string {
	return strings.ReplaceAll(fmt.Sprint(list), " ", ", ")
}

func transposed(m *Node, depth int) string {
	if m.Op == Transpose {
		return bracketed(clipped(m.X().print(depth)), "+-*/@")
	}
	return bracketed(clipped(m.print(depth)), "+-*/@") + ".T"
}

func (n *Node) printRange() string {
	count, length := n.Shape[n.Axis], n.X().Shape[n.Axis]
	place := func(at Size) string { // from the nearer end
		from, fixed := at.Fixed()
		if back, fromEnd := length.Minus(at).Fixed(); fromEnd && (!fixed || back < from) {
			return strings.TrimPrefix(strconv.Itoa(-back), "0")
		}
		return at.String()
	}
	start := strings.TrimPrefix(place(n.Start), "0")
	switch {
	case count.Is(1):
		return place(n.Start)
	case n.Step.Is(1):
		return start + ":" + place(n.Start.Plus(count))
	}
	return fmt.Sprintf("%s::%v", start, n.Step)
}

// Operand returns n so that it can stand in a sum or after a minus.
func (n *Node) Operand() string { return bracketed(n.String(), "+-") }

// bracketed puts text in brackets if one of the given operators stands in it outside any.
func bracketed(text, operators string) string {
	depth := 0
	for i, c := range text {
		switch {
		case c == '(' || c == '[':
			depth++
		case c == ')' || c == ']':
			depth--
		case depth == 0 && i > 0 && strings.ContainsRune(operators, c) && (text[i-1] == ' ' || c == '*'):
			return "(" + text + ")"
		}
	}
	return text
}
