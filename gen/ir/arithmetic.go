package ir

import "math"

// The constructors fold literals at once. A literal zero means that something is
// absent, so it absorbs any factor; a zero that is computed at run time does not.
// An integer that meets a float is converted.
//
// Templates call these, and the other functions marked noinline, in thousands of places.
// Inlining them there takes a large share of the time to build proxgen.

// Add returns the sum of its arguments.
//
//go:noinline
func Add(first Expr, rest ...Expr) Expr { return fold(OpAdd, first, rest) }

// Mul returns the product of its arguments.
//
//go:noinline
func Mul(first Expr, rest ...Expr) Expr { return fold(OpMul, first, rest) }

// Min returns the least of its arguments.
//
//go:noinline
func Min(first Expr, rest ...Expr) Expr { return fold(OpMin, first, rest) }

// Max returns the greatest of its arguments.
//
//go:noinline
func Max(first Expr, rest ...Expr) Expr { return fold(OpMax, first, rest) }

// And returns the conjunction of its arguments.
//
//go:noinline
func And(first Expr, rest ...Expr) Expr { return fold(OpAnd, first, rest) }

// Or returns the disjunction of its arguments.
//
//go:noinline
func Or(first Expr, rest ...Expr) Expr { return fold(OpOr, first, rest) }

// Sub returns a - b.
//
//go:noinline
func Sub(a, b Expr) Expr { return Make(OpSub, a, b) }

// Div returns a / b, as a float.
//
//go:noinline
func Div(a, b Expr) Expr { return Make(OpDiv, ToFloat(a), b) }

// Quo returns the truncated quotient of two integers.
//
//go:noinline
func Quo(a, b Expr) Expr { return Make(OpDiv, a, b) }

// Mod returns the remainder of two integers.
//
//go:noinline
func Mod(a, b Expr) Expr { return Make(OpMod, a, b) }

// Neg returns -a.
//
//go:noinline
func Neg(a Expr) Expr { return Make(OpNeg, a) }

// Abs returns the magnitude of a.
//
//go:noinline
func Abs(a Expr) Expr { return Make(OpAbs, ToFloat(a)) }

// Square returns a².
//
//go:noinline
func Square(a Expr) Expr { return Mul(a, a) }

// Sqrt returns the square root of a.
//
//go:noinline
func Sqrt(a Expr) Expr { return Make(OpSqrt, ToFloat(a)) }

// Exp returns e to the power a.
//
//go:noinline
func Exp(a Expr) Expr { return Make(OpExp, ToFloat(a)) }

// Log returns the natural logarithm of a.
//
//go:noinline
func Log(a Expr) Expr { return Make(OpLog, ToFloat(a)) }

// Log1p returns log(1 + a), accurately for small a.
//
//go:noinline
func Log1p(a Expr) Expr { return Make(OpLog1p, ToFloat(a)) }

// Floor rounds a down to a whole float.
//
//go:noinline
func Floor(a Expr) Expr { return Make(OpFloor, ToFloat(a)) }

// Clamp returns the point of [lower, upper] that is nearest to a.
//
//go:noinline
func Clamp(a, lower, upper Expr) Expr { return Min(Max(a, lower), upper) }

// Less returns a < b.
//
//go:noinline
func Less(a, b Expr) Expr { return Make(OpLess, a, b) }

// LessEq returns a <= b.
//
//go:noinline
func LessEq(a, b Expr) Expr { return Make(OpLessEq, a, b) }

// Equal returns a == b.
//
//go:noinline
func Equal(a, b Expr) Expr { return Make(OpEqual, a, b) }

// Not returns the negation of a.
//
//go:noinline
func Not(a Expr) Expr { return Make(OpNot, a) }

// Select returns a where cond holds, else b. Both are evaluated.
//
//go:noinline
func Select(cond, a, b Expr) Expr { return Make(OpSelect, cond, a, b) }

// ToFloat converts an integer, and returns a float as it is.
//
//go:noinline
func ToFloat(a Expr) Expr { return Make(OpToFloat, a) }

// ToInt truncates a float, and returns an integer as it is.
//
//go:noinline
func ToInt(a Expr) Expr { return Make(OpToInt, a) }

// Ratio returns a / b, or otherwise where b is not positive.
//
//go:noinline
func Ratio(a, b, otherwise Expr) Expr { return Select(Less(F(0), b), Div(a, b), otherwise) }

//go:noinline
func fold(kind OpKind, result Expr, rest []Expr) Expr {
	for _, e := range rest {
		result = Make(kind, result, e)
	}
	return result
}

// Make returns an operator applied to args, simplified.
func Make(kind OpKind, args ...Expr) Expr {
	op := Op{Kind: kind}
	copy(op.Args[:], args)
	if n := len(args); n > 1 && TypeOf(args[n-2]) != TypeOf(args[n-1]) {
		op.Args[n-2], op.Args[n-1] = ToFloat(args[n-2]), ToFloat(args[n-1])
	}
	if value, ok := evaluate(op); ok {
		return value
	}
	if TypeOf(op) == Int && (kind == OpAdd || kind == OpSub || kind == OpMul || kind == OpNeg) {
		return polynomialOf(op).expr()
	}
	if simpler := identity(op); simpler != nil {
		return simpler
	}
	return op
}

// evaluate folds an operator whose arguments are all literals. It leaves exp and
// log alone, because their last bit differs between machines.
func evaluate(op Op) (Expr, bool) {
	var v [3]float64
	for i, arg := range op.Operands() {
		var ok bool
		if v[i], ok = Constant(arg); !ok {
			return nil, false
		}
	}
	a, b, t := v[0], v[1], TypeOf(op)
	var r float64
	switch op.Kind {
	case OpAdd:
		r = a + b
	case OpSub:
		r = a - b
	case OpMul:
		r = a * b
	case OpDiv:
		r = a / b
	case OpMod:
		r = math.Mod(a, b)
	case OpMin:
		r = min(a, b)
	case OpMax:
		r = max(a, b)
	case OpNeg:
		r = -a
	case OpAbs:
		r = math.Abs(a)
	case OpSqrt:
		r = math.Sqrt(a)
	case OpFloor:
		r = math.Floor(a)
	case OpToFloat, OpToInt:
		r = a
	case OpLess:
		return B(a < b), true
	case OpLessEq:
		return B(a <= b), true
	case OpEqual:
		return B(a == b), true
	default:
		return nil, false
	}
	if t == Int {
		r = math.Trunc(r)
	}
	if math.IsNaN(r) && op.Kind == OpMul {
		r = 0
	}
	return Const{t, r + 0}, true // adding zero clears the sign of -0
}

// identity returns a simpler form of op, or nil.
func identity(op Op) Expr {
	a, b := op.Args[0], op.Args[1]
	switch op.Kind {
	case OpAdd, OpSub:
		return simplerSum(op)
	case OpMul:
		return simplerProduct(a, b)
	case OpDiv:
		switch {
		case Is(b, 1), Is(a, 0):
			return a
		case Is(b, 0):
			return Mul(a, Inf(1)) // Go rejects a literal zero divisor
		}
	case OpMin, OpMax:
		neutral := math.Inf(1)
		if op.Kind == OpMax {
			neutral = -neutral
		}
		switch {
		case a == b, Is(b, neutral):
			return a
		case Is(a, neutral):
			return b
		}
	case OpNeg, OpNot:
		if inner, ok := a.(Op); ok && inner.Kind == op.Kind {
			return inner.Args[0]
		}
		if v, ok := Constant(a); ok {
			return B(v == 0)
		}
	case OpAnd, OpOr:
		neutral := B(op.Kind == OpAnd)
		switch {
		case a == neutral, b == Not(neutral):
			return b
		case b == neutral, a == Not(neutral), a == b:
			return a
		}
	case OpSelect:
		switch {
		case a == B(true), b == op.Args[2]:
			return b
		case a == B(false):
			return op.Args[2]
		}
	case OpToFloat, OpToInt:
		if TypeOf(a) == TypeOf(op) {
			return a
		}
	}
	return nil
}

func simplerProduct(a, b Expr) Expr {
	if _, ok := b.(Const); ok {
		return Mul(b, a)
	}
	switch {
	case Is(a, 0):
		return a
	case Is(a, 1):
		return b
	case Is(a, -1):
		return Neg(b)
	}
	if inner, ok := b.(Op); ok && a == b && inner.Kind == OpNeg {
		return Square(inner.Args[0])
	}
	if inner, ok := b.(Op); ok && inner.Kind == OpMul && LenOf(a) == nil && LenOf(inner.Args[0]) == nil && LenOf(b) != nil {
		return Mul(Mul(a, inner.Args[0]), inner.Args[1]) // scalars gather, so that they leave the loop
	}
	return nil
}
