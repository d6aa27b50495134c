package ir

import "math"

// Expr is one of Const, Ref, View, Position, Index, Op, Member, Symbol, Text,
// Address, Output and *Call.
type Expr interface{ isExpr() }

// Const is a literal of type Float, Int or Bool (0 or 1).
type Const struct {
	Type  Type
	Value float64
}

// Ref reads a scalar or object variable.
type Ref struct{ Var *Var }

// View is Len elements of a vector variable, from Offset on.
type View struct {
	Var         *Var
	Offset, Len Expr
	// Reach, if set, is how far the view may lie outside the one that it was shifted
	// from; the variable is then padded. What it reads outside is arbitrary, and must
	// be selected away. Moved is that shift, which Offset includes, if both have one length.
	Reach, Moved Expr
}

// Position is the vector 0, 1, ..., Len-1, as floats.
type Position struct{ Len Expr }

// Index is one element of a vector variable.
type Index struct {
	Var *Var
	At  Expr
}

// Op applies an operator, element by element, to as many arguments as it takes.
type Op struct {
	Kind OpKind
	Args [3]Expr
}

// Member is a field of an object. To use a slice field as a vector, see Builder.Alias.
type Member struct {
	Of   Expr
	Name string
	Type Type
}

// Symbol is a package-level constant or function, or nil.
type Symbol struct {
	Pkg  Package
	Name string
}

// Text is a string literal.
type Text string

// Address is a pointer to a variable, as an argument. The callee may write through it.
type Address struct{ Of Expr }

// Output marks a View, as an argument, that the callee writes and may read.
type Output struct{ View View }

// Call is a call of a Go function or method. Within an expression it must be pure.
type Call struct {
	Pkg      Package
	Receiver Expr // set for a method
	Name     string
	TypeArgs []Type
	Args     []Expr // a vector argument must be a View or an Output, unless Each is set
	Type     Type   // of the result, where the call is used as a value
	Each     bool   // a function of scalars, applied to each element; its loop stays plain Go
}

func (Const) isExpr()    {}
func (Ref) isExpr()      {}
func (View) isExpr()     {}
func (Position) isExpr() {}
func (Index) isExpr()    {}
func (Op) isExpr()       {}
func (Member) isExpr()   {}
func (Symbol) isExpr()   {}
func (Text) isExpr()     {}
func (Address) isExpr()  {}
func (Output) isExpr()   {}
func (*Call) isExpr()    {}

// OpKind is an operator.
type OpKind uint8

// The operators. What OpMin and OpMax make of NaN differs between targets.
const (
	OpAdd OpKind = iota
	OpSub
	OpMul
	OpDiv // truncates integers
	OpMod // integers only
	OpMin
	OpMax
	OpNeg
	OpAbs
	OpSqrt
	OpExp
	OpLog
	OpLog1p
	OpFloor
	OpLess
	OpLessEq
	OpEqual
	OpAnd
	OpOr
	OpNot
	OpSelect // condition, then, else
	OpToFloat
	OpToInt
)

// Operands returns the arguments that o has.
func (o Op) Operands() []Expr {
	n := 1
	for n < len(o.Args) && o.Args[n] != nil {
		n++
	}
	return o.Args[:n]
}

// F returns a float literal.
//
//go:noinline
func F(v float64) Expr { return Const{Float, v} }

// I returns an integer literal.
//
//go:noinline
func I(v int) Expr { return Const{Int, float64(v)} }

// B returns a boolean literal.
//
//go:noinline
func B(v bool) Expr {
	if v {
		return Const{Bool, 1}
	}
	return Const{Bool, 0}
}

// Inf returns the infinity of the given sign.
//
//go:noinline
func Inf(sign int) Expr { return F(math.Inf(sign)) }

// Nil is Go's nil.
func Nil() Expr { return Symbol{Name: "nil"} }

// NilVector is a nil slice whose type a generic function can infer.
func NilVector(t Type) Expr {
	return &Call{Name: "[]" + t.GoType().Name, Args: []Expr{Nil()}, Type: Object}
}

// Out marks the View v as written by the call that it is passed to.
//
//go:noinline
func Out(v Expr) Expr { return Output{v.(View)} }

// Call returns a call of the function of that name, with a Float result if any.
//
//go:noinline
func (p Package) Call(name string, args ...Expr) *Call { return &Call{Pkg: p, Name: name, Args: args} }

// Method returns a call of a method, with a Float result if any.
//
//go:noinline
func Method(receiver Expr, name string, args ...Expr) *Call {
	return &Call{Receiver: receiver, Name: name, Args: args}
}

// Returning sets the type of the result.
//
//go:noinline
func (c *Call) Returning(t Type) *Call { c.Type = t; return c }

// Instance sets the type arguments that Go cannot infer.
func (c *Call) Instance(args ...Type) *Call { c.TypeArgs = args; return c }

// ForEach makes c act on each element of its arguments.
func (c *Call) ForEach() *Call { c.Each = true; return c }

// Constant returns the value of e, and whether it is a literal.
func Constant(e Expr) (float64, bool) {
	c, ok := e.(Const)
	return c.Value, ok
}

// Is reports whether e is the literal v.
func Is(e Expr, v float64) bool {
	value, ok := Constant(e)
	return ok && value == v
}

// TypeOf returns the type of e's value, or of its elements' values.
func TypeOf(e Expr) Type {
	switch e := e.(type) {
	case Const:
		return e.Type
	case Ref:
		return e.Var.Type.Widened()
	case View:
		return e.Var.Type.Widened()
	case Index:
		return e.Var.Type.Widened()
	case Position:
		return Float
	case Member:
		return e.Type
	case *Call:
		return e.Type
	case Op:
		switch e.Kind {
		case OpLess, OpLessEq, OpEqual, OpAnd, OpOr, OpNot:
			return Bool
		case OpSelect, OpAdd, OpSub, OpMin, OpMax: // both sides are alike, and a long chain is deep only on the left
			return TypeOf(e.Args[1])
		case OpToFloat:
			return Float
		case OpToInt:
			return Int
		}
		return TypeOf(e.Args[0])
	}
	return Object
}

// LenOf returns the length of a vector expression, or nil for a scalar.
func LenOf(e Expr) Expr {
	var args []Expr
	switch e := e.(type) {
	case View:
		return e.Len
	case Position:
		return e.Len
	case Op:
		args = e.Operands()
	case *Call:
		if e.Each {
			args = e.Args
		}
	}
	for _, a := range args {
		if n := LenOf(a); n != nil {
			return n
		}
	}
	return nil
}
