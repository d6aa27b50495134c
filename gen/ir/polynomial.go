package ir

import (
	"cmp"
	"slices"
)

// Integer sums and products are kept in one normal form, so that equal lengths
// and offsets compare equal.

type monomial struct {
	times   int
	factors []Expr // sorted
}

type polynomial []monomial

func polynomialOf(e Expr) polynomial {
	switch e := e.(type) {
	case Const:
		return polynomial{{times: int(e.Value)}}
	case Op:
		minusOne := polynomial{{times: -1}}
		switch e.Kind {
		case OpAdd:
			return polynomialOf(e.Args[0]).plus(polynomialOf(e.Args[1]))
		case OpSub:
			return polynomialOf(e.Args[0]).plus(minusOne.product(polynomialOf(e.Args[1])))
		case OpNeg:
			return minusOne.product(polynomialOf(e.Args[0]))
		case OpMul:
			return polynomialOf(e.Args[0]).product(polynomialOf(e.Args[1]))
		}
	}
	return polynomial{{1, []Expr{e}}}
}

func (p polynomial) plus(q polynomial) polynomial {
	for _, m := range q {
		if i := slices.IndexFunc(p, func(n monomial) bool { return slices.Equal(m.factors, n.factors) }); i >= 0 {
			p[i].times += m.times
		} else {
			p = append(p, m)
		}
	}
	return p
}

func (p polynomial) product(q polynomial) polynomial {
	var result polynomial
	for _, m := range p {
		for _, n := range q {
			factors := slices.Concat(m.factors, n.factors)
			slices.SortStableFunc(factors, compareExprs)
			result = result.plus(polynomial{{m.times * n.times, factors}})
		}
	}
	return result
}

func compareExprs(a, b Expr) int { return cmp.Compare(String(a), String(b)) }

func (p polynomial) expr() Expr {
	p = slices.DeleteFunc(p, func(m monomial) bool { return m.times == 0 })
	slices.SortStableFunc(p, func(m, n monomial) int {
		return cmp.Or(
			cmp.Compare(min(max(n.times, 0), 1), min(max(m.times, 0), 1)),
			cmp.Compare(len(n.factors), len(m.factors)),
			slices.CompareFunc(m.factors, n.factors, compareExprs))
	})
	var sum Expr
	for _, m := range p {
		switch {
		case sum == nil && m.times < 0 && len(m.factors) > 0:
			sum = Op{OpNeg, [3]Expr{m.expr(-m.times)}}
		case sum == nil:
			sum = m.expr(m.times)
		case m.times < 0:
			sum = Op{OpSub, [3]Expr{sum, m.expr(-m.times)}}
		default:
			sum = Op{OpAdd, [3]Expr{sum, m.expr(m.times)}}
		}
	}
	if sum == nil {
		return I(0)
	}
	return sum
}

func (m monomial) expr(times int) Expr {
	product := I(times)
	for i, f := range m.factors {
		if i == 0 && times == 1 {
			product = f
		} else {
			product = Op{OpMul, [3]Expr{product, f}}
		}
	}
	return product
}

// SurelyAtMost reports whether the integer a is at most b whenever their
// variables, which are sizes and indices, are not negative.
func SurelyAtMost(a, b Expr) bool {
	return !slices.ContainsFunc(polynomialOf(Sub(b, a)), func(m monomial) bool { return m.times < 0 })
}
