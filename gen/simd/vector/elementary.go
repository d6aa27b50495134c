package vector

import (
	"math"
	"strconv"
)

// ln 2 in two positive parts: the nearest float, which lies below it, and the rest.
const (
	ln2High = 0x1.62e42fefa39efp-1
	ln2Low  = math.Ln2 - ln2High
)

// polynomial evaluates the even and the odd terms apart, which halves the latency.
// The coefficients start from the constant one.
func (g *graph) polynomial(name string, x *Node, coefficients ...float64) *Node {
	square := g.mul(x, x)
	var halves [2]*Node
	for i := len(coefficients) - 1; i >= 0; i-- {
		term := g.constant(named(name+strconv.Itoa(i), coefficients[i]))
		if higher := halves[i%2]; higher != nil {
			term = g.mulAdd(higher, square, term)
		}
		halves[i%2] = term
	}
	return g.mulAdd(halves[1], x, halves[0])
}

// exp writes x as n ln 2 + r, with n whole and |r| <= ln 2 / 2, and returns 2ⁿ eʳ.
func (g *graph) exp(x *Node) *Node {
	// Beyond these bounds the result is 0 or +Inf already. NaN passes them.
	x = g.binary(Min, g.number(710), g.binary(Max, g.number(-746), x))
	n := g.unary(Round, g.mul(x, g.constant(named("log2E", math.Log2E))))
	r := g.subMul(x, n, g.constant(named("ln2High", ln2High)))
	r = g.subMul(r, n, g.constant(named("ln2Low", ln2Low)))
	// This interpolates (eʳ - 1 - r) / r² at the Chebyshev points.
	series := g.polynomial("exp", r,
		0.5000000000000001, 0.16666666666666669, 0.041666666666624136, 0.008333333333330063,
		0.001388888891720967, 0.00019841269863050506, 2.4801521302241082e-05, 2.7557268464831627e-06,
		2.7620085455018414e-07, 2.510038319586702e-08,
	)
	power := g.add(g.mulAdd(series, g.mul(r, r), r), g.number(1))
	if g.Exponents {
		return g.binary(Scale, power, n)
	}
	// 2ⁿ itself may be out of range, but its two halves are not.
	half := g.unary(Floor, g.mul(n, g.number(0.5)))
	return g.mul(g.mul(power, g.powerOfTwo(half)), g.powerOfTwo(g.sub(n, half)))
}

// powerOfTwo returns 2ⁿ for a whole n. Adding 2⁵² brings an integer into the lowest bits.
func (g *graph) powerOfTwo(n *Node) *Node {
	return g.unary(ToExponent, g.add(n, g.constant(named("exponentBias", 0x1p52+1023))))
}

// log writes x as 2ⁿ (1 + f). With s = f / (2 + f), log(1 + f) is 2 atanh s, and 2s is f - sf.
func (g *graph) log(x *Node) *Node {
	mantissa, n := g.decompose(x)
	f := g.sub(mantissa, g.number(1))
	s := g.div(f, g.add(mantissa, g.number(1)))
	square := g.mul(s, s)
	// This interpolates (2 atanh s - 2s) / s³, in s², at the Chebyshev points of [0, 1/25].
	series := g.polynomial("log", square,
		0.6666666666666693, 0.3999999999934565, 0.2857142883267973, 0.22222183180681265,
		0.18184588603804439, 0.15284232657100633, 0.15113680893531195,
	)
	small := g.subMul(f, s, g.subMul(f, square, series))
	small = g.mulAdd(n, g.constant(named("ln2Low", ln2Low)), small)
	return g.mulAdd(n, g.constant(named("ln2High", ln2High)), small)
}

// decompose writes x as 2ⁿ times a mantissa in [3/4, 3/2). Where log x is infinite,
// so is n, and the mantissa is finite. Where log x is NaN, so is one of the two.
func (g *graph) decompose(x *Node) (mantissa, n *Node) {
	if g.Exponents {
		mantissa, n = g.unary(Mantissa, x), g.unary(Exponent, x)
		return mantissa, g.sub(n, g.unary(Exponent, mantissa))
	}
	subnormal := g.compare(x, Less, g.constant(named("leastNormal", 0x1p-1022)))
	normal := g.choose(subnormal, g.mul(x, g.constant(named("twoTo52", 0x1p52))), x)
	// The carry raises the exponent of all whose mantissa is 3/2 or more.
	bits := g.commutative(AddBits, normal, g.constant(Constant{"halfFraction", 1 << 51}))
	fraction := g.commutative(And, bits, g.constant(Constant{"fractionBits", 1<<FractionBits - 1}))
	mantissa = g.commutative(AddBits, fraction, g.number(0.75))
	biased := g.commutative(Or, g.unary(ToInteger, bits), g.constant(named("twoTo52", 0x1p52)))
	n = g.sub(g.sub(biased, g.constant(named("exponentBias", 0x1p52+1023))), g.choose(subnormal, g.number(52), g.number(0)))

	n = g.choose(g.compare(x, Less, g.number(math.Inf(1))), n, x)
	n = g.choose(g.compare(x, Equal, g.number(0)), g.number(math.Inf(-1)), n)
	return mantissa, g.commutative(Or, n, g.compare(x, Less, g.number(0))) // all ones is a NaN
}

// log1p corrects log(1 + x), to first order, for what rounding the sum loses.
func (g *graph) log1p(x *Node) *Node {
	zero, one := g.number(0), g.number(1)
	sum := g.add(x, one)
	lost := g.sub(x, g.sub(sum, one))
	correction := g.choose(g.compare(lost, NonZero, zero), g.div(lost, sum), zero)
	return g.add(g.log(sum), correction)
}

// quotient returns a / b. The divider also takes square roots, and is slow at
// both, so where b is √x or max(c, √x), an estimate of 1/√x is refined instead, if there is one.
func (g *graph) quotient(a, b *Node) *Node {
	isRoot := func(n *Node) bool { return n.Op == Sqrt && n.Varies }
	if g.Exponents && isRoot(b) {
		return g.mul(a, g.inverseRoot(b.Args[0]))
	}
	if g.Exponents && b.Op == Max {
		for i, root := range b.Operands() {
			if isRoot(root) {
				// Below the bound the quotient is exact: c / max(c, √x) is 1 there.
				bound, inverse := b.Args[1-i], g.abs(g.inverseRoot(root.Args[0])) // 1/√-0 is -Inf
				beyond := g.compare(g.mul(bound, inverse), NotAtLeast, g.number(1))
				return g.choose(beyond, g.mul(a, inverse), g.div(a, bound))
			}
		}
	}
	return g.div(a, b)
}

// inverseRoot returns 1/√x as y (1 - e)^(-1/2), where y is right to 14 bits and e is 1 - xy².
func (g *graph) inverseRoot(x *Node) *Node {
	y := g.unary(RootEstimate, x)
	e := g.subMul(g.number(1), g.mul(x, y), y)
	series := g.mulAdd(g.mulAdd(e, g.number(5.0/16), g.number(3.0/8)), e, g.number(0.5))
	// At 0 and +Inf, e is NaN and y is exact.
	return g.choose(g.compare(e, Equal, e), g.mulAdd(g.mul(y, e), series, y), y)
}
