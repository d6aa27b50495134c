package ir

import "slices"

// summand is a multiple of something that is not a sum.
type summand struct {
	times float64
	of    Expr
}

// simplerSum drops zeros, and collects a sum in which something stands twice, so
// that p + ((2x - p) - x) becomes x. Other sums keep their order of rounding.
func simplerSum(op Op) Expr {
	a, b := op.Args[0], op.Args[1]
	switch {
	case Is(b, 0):
		return a
	case Is(a, 0) && op.Kind == OpAdd:
		return b
	case Is(a, 0):
		return Neg(b)
	}
	if negated, ok := b.(Op); ok && negated.Kind == OpNeg {
		if op.Kind == OpAdd {
			return Sub(a, negated.Args[0])
		}
		return Add(a, negated.Args[0])
	}
	var sum []summand
	if isLongSum(a) || !collect(&sum, 1, op) {
		return nil
	}
	result := F(0)
	for _, s := range sum {
		if s.times < 0 {
			result = Sub(result, Mul(F(-s.times), s.of))
		} else {
			result = Add(result, Mul(F(s.times), s.of))
		}
	}
	return result
}

// mostSearched bounds the summands that are compared. A longer sum has one for each of very many terms, and nothing cancels.
const mostSearched = 32

// isLongSum spares a sum that grows term by term from being taken apart each time.
func isLongSum(e Expr) bool {
	for range mostSearched {
		op, ok := e.(Op)
		if !ok || op.Kind != OpAdd && op.Kind != OpSub {
			return false
		}
		e = op.Args[0]
	}
	return true
}

// collect adds times*e to sum, and reports whether any summands merged.
func collect(sum *[]summand, times float64, e Expr) bool {
	if op, ok := e.(Op); ok {
		switch op.Kind {
		case OpAdd, OpSub:
			left := collect(sum, times, op.Args[0])
			if op.Kind == OpSub {
				times = -times
			}
			return collect(sum, times, op.Args[1]) || left
		case OpNeg:
			return collect(sum, -times, op.Args[0])
		case OpMul:
			if c, ok := Constant(op.Args[0]); ok {
				return collect(sum, times*c, op.Args[1])
			}
		}
	}
	if i := slices.IndexFunc((*sum)[:min(len(*sum), mostSearched)], func(s summand) bool { return s.of == e }); i >= 0 {
		(*sum)[i].times += times
		return true
	}
	*sum = append(*sum, summand{times, e})
	return false
}

// IsLinear reports whether e is a combination of Views with scalar coefficients.
func IsLinear(e Expr) bool {
	op, ok := e.(Op)
	if !ok {
		_, ok = e.(View)
		return ok
	}
	a, b := op.Args[0], op.Args[1]
	switch op.Kind {
	case OpAdd, OpSub:
		return IsLinear(a) && IsLinear(b)
	case OpNeg:
		return IsLinear(a)
	case OpMul:
		return LenOf(a) == nil && IsLinear(b) || LenOf(b) == nil && IsLinear(a)
	}
	return false
}
