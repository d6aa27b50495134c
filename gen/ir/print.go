package ir

import (
	"fmt"
	"path"
	"strconv"
	"strings"
)

// Syntax returns how an operator is written, and how tightly it binds, as in Go.
// One that is written as a function has the precedence 0.
func (k OpKind) Syntax() (symbol string, precedence int) {
	s := [...]struct {
		symbol     string
		precedence int
	}{
		OpAdd: {"+", 4}, OpSub: {"-", 4}, OpMul: {"*", 5}, OpDiv: {"/", 5}, OpMod: {"%", 5},
		OpMin: {"min", 0}, OpMax: {"max", 0}, OpNeg: {"-", 6}, OpAbs: {"abs", 0}, OpSqrt: {"sqrt", 0},
		OpExp: {"exp", 0}, OpLog: {"log", 0}, OpLog1p: {"log1p", 0}, OpFloor: {"floor", 0},
		OpLess: {"<", 3}, OpLessEq: {"<=", 3}, OpEqual: {"==", 3}, OpAnd: {"&&", 2}, OpOr: {"||", 1},
		OpNot: {"!", 6}, OpSelect: {"select", 0}, OpToFloat: {"float64", 0}, OpToInt: {"int", 0},
	}[k]
	return s.symbol, s.precedence
}

// String returns e in plain notation.
func String(e Expr) string { return format(e, 0) }

func format(e Expr, context int) string {
	switch e := e.(type) {
	case Const:
		if e.Type == Bool {
			return strconv.FormatBool(e.Value != 0)
		}
		if e.Type == Int {
			return strconv.Itoa(int(e.Value))
		}
		return strconv.FormatFloat(e.Value, 'g', -1, 64)
	case Ref:
		return e.Var.Plain()
	case View:
		if Is(e.Offset, 0) && (e.Len == e.Var.Len || Mul(I(2), e.Len) != e.Var.Len && Mul(I(3), e.Len) != e.Var.Len) {
			return e.Var.Plain()
		}
		if Is(e.Offset, 0) { // the first of several parts
			return fmt.Sprintf("%s[:%s]", e.Var.Plain(), String(e.Len))
		}
		return fmt.Sprintf("%s[%s:]", e.Var.Plain(), String(e.Offset))
	case Position:
		return "i"
	case Index:
		return fmt.Sprintf("%s[%s]", e.Var.Plain(), String(e.At))
	case Member:
		return String(e.Of) + "." + e.Name
	case Symbol:
		return e.Name
	case Text:
		return strconv.Quote(string(e))
	case Address:
		return String(e.Of)
	case Output:
		return String(e.View)
	case *Call:
		name := e.Name
		if e.Receiver != nil {
			name = String(e.Receiver) + "." + name
		} else if e.Pkg != "" {
			name = path.Base(string(e.Pkg)) + "." + name
		}
		return name + "(" + formatList(e.Args) + ")"
	case Op:
		return formatOp(e, context)
	}
	return "_"
}

// Plain returns the name that v has in plain notation.
func (v *Var) Plain() string { return Unexported(strings.TrimPrefix(v.Name, "params.")) }

func formatOp(op Op, context int) string {
	symbol, precedence := op.Kind.Syntax()
	switch {
	case op.Kind == OpToFloat:
		return format(op.Args[0], context)
	case precedence == 0:
		return symbol + "(" + formatList(op.Operands()) + ")"
	case op.Args[1] == nil:
		return symbol + format(op.Args[0], precedence)
	case precedence < 5:
		symbol = " " + symbol + " "
	}
	text := format(op.Args[0], precedence) + symbol + format(op.Args[1], precedence+1)
	if precedence < context {
		return "(" + text + ")"
	}
	return text
}

func formatList(list []Expr) string {
	texts := make([]string, len(list))
	for i, e := range list {
		texts[i] = String(e)
	}
	return strings.Join(texts, ", ")
}

// Lines returns b in plain notation.
func (b Block) Lines() []string {
	var lines []string
	nest := func(head string, body Block) {
		lines = append(lines, head)
		for _, line := range body.Lines() {
			lines = append(lines, "  "+line)
		}
	}
	for _, s := range b {
		switch s := s.(type) {
		case *If:
			nest("if "+String(s.Cond)+":", s.Then)
			if len(s.Else) > 0 {
				nest("else:", s.Else)
			}
		case *For:
			nest(fmt.Sprintf("for %s in %s..%s:", String(s.Counter), String(s.From), String(s.To)), s.Body)
		case *While:
			nest("while "+String(s.Cond)+":", s.Body)
		case *Sweep:
			nest("in one sweep over "+String(s.Len)+":", s.Body)
		case *Launch:
			if s.Follows != nil {
				lines = append(lines, "in the same pass through memory, "+String(s.Lag)+" elements behind:")
			} else {
				lines = append(lines, "in one vectorised sweep over "+String(s.Len)+":")
			}
			for _, formula := range s.Formulas.Lines() {
				lines = append(lines, "  "+formula)
			}
		case *Declare:
		default:
			lines = append(lines, formatSimple(s))
		}
	}
	return lines
}

func formatSimple(s Stmt) string {
	assigned := func(results []Expr, value string) string {
		if len(results) == 0 {
			return value
		}
		return formatList(results) + " = " + value
	}
	switch s := s.(type) {
	case *Assign:
		return String(s.Dst) + " = " + String(s.Src)
	case *Reduce:
		name := map[OpKind]string{OpAdd: "sum", OpMax: "greatest", OpMin: "least"}[s.Kind]
		return fmt.Sprintf("%s = %s(%s)", String(s.Dst), name, String(s.Src))
	case *Prefetch:
		return "prefetch " + String(s.View)
	case *Do:
		return assigned(s.Results, String(s.Call))
	case *Point:
		return String(s.Vector) + " = " + String(s.Src)
	case *Apply:
		name := s.Operator.Name
		if s.Adjoint {
			name += "'"
		}
		return fmt.Sprintf("%s = %s %s", String(s.Dst), name, String(s.Src))
	case *Invoke:
		return assigned(s.Results, s.Func.Name+"("+formatList(s.Args)+")")
	case *Jump:
		if s.Continue {
			return "continue"
		}
		return "break"
	case *Return:
		return strings.TrimSpace("return " + formatList(s.Values))
	case *Fail:
		return "fail " + String(s.Err)
	case *Comment:
		return "# " + s.Text
	}
	return ""
}

// String returns every function of p in plain notation.
func (p *Program) String() string {
	var text strings.Builder
	for _, f := range p.Funcs() {
		fmt.Fprintf(&text, "%s:\n", f.Name)
		for _, line := range f.Body.Lines() {
			fmt.Fprintf(&text, "  %s\n", line)
		}
	}
	return text.String()
}
