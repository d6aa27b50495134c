package formula

import (
	"fmt"
	"math"
	"slices"
)

// sign is +1 for at least 0, and -1 for at most 0.
type sign int

const (
	positive sign = 1
	negative sign = -1
)

func (s sign) String() string {
	if s == positive {
		return "at least 0"
	}
	return "at most 0"
}

// signClaim says that every element of a node has a sign. With assuming, constants may be taken to have any.
type signClaim struct {
	id       int
	sign     sign
	assuming bool
}

// signProof is how a claim follows: from other claims, or with none and assumed set, by a check of the data.
type signProof struct {
	from    []signed
	assumed bool
}

type signed struct {
	node *Node
	sign sign
}

// hasSign returns a proof that n has the sign s, or nil.
func (p *prover) hasSign(n *Node, s sign, assuming bool) *signProof {
	claim := signClaim{n.ID, s, assuming}
	if proof, known := p.signs[claim]; known {
		return proof
	}
	var proof *signProof
	switch {
	case assuming && p.hasSign(n, s, false) != nil:
		proof = &signProof{}
	case assuming && n.Constant:
		// A param is taken to keep the sign of its default. Data may have any that its formula allows.
		if float64(s)*bare(n).Value >= 0 || math.IsNaN(bare(n).Value) && p.hasSign(n, -s, false) == nil && n.Op != List {
			proof = &signProof{assumed: true}
		}
	default:
		for _, from := range signRules(n, s) {
			if !slices.ContainsFunc(from, func(c signed) bool { return p.hasSign(c.node, c.sign, assuming) == nil }) {
				proof = &signProof{from: from}
				break
			}
		}
	}
	p.signs[claim] = proof
	return proof
}

// signRules returns the ways in which n can have the sign s: each lists what must hold of its arguments.
func signRules(n *Node, s sign) [][]signed {
	when := func(holds bool) [][]signed {
		if holds {
			return [][]signed{nil}
		}
		return nil
	}
	var each []signed
	for _, arg := range n.Args {
		each = append(each, signed{arg, s})
	}
	switch n.Op {
	case Number:
		return when(float64(s)*n.Value >= 0)
	case List:
		return when(!slices.ContainsFunc(n.Values, func(v float64) bool { return float64(s)*v < 0 }))
	case SizeOf:
		return when(n.Size.Times(Fixed(int(s))).AtLeast(nil))
	case Add:
		return [][]signed{each}
	case Mul, Product, Convolution:
		return [][]signed{{{n.Args[0], positive}, {n.X(), s}}, {{n.Args[0], negative}, {n.X(), -s}}}
	case Broadcast, Reshape, Transpose, Slice, Place, Take, Sum, Cumsum, Reciprocal:
		return [][]signed{{{n.X(), s}}}
	case Max, SumLargest:
		return [][]signed{each[:1]}
	case LogSumExp:
		if s == positive {
			return [][]signed{each}
		}
	case Maximum:
		if s == negative {
			return [][]signed{each}
		}
		slices.Reverse(each) // a literal comes last
		return slices.Collect(slices.Chunk(each, 1))
	case Power:
		if n.Constant && s == positive && !Even(n.Args[1]) { // as NumPy takes it
			return [][]signed{each[:1]}
		}
		return when(s == positive)
	case Abs, Exp, Logistic, Huber, KLDiv, Norm, GeoMean, QuadForm, QuadOverLin, SigmaMax, Nuclear:
		return when(s == positive)
	}
	return nil
}

// Even reports whether an exponent is a literal with which a power is convex on the whole line.
func Even(p *Node) bool { return p.Op == Number && p.Value > 0 && math.Mod(p.Value, 2) == 0 }

// Nonnegative reports whether n is at least 0 whatever the data.
func Nonnegative(n *Node) bool {
	return (&prover{signs: map[signClaim]*signProof{}}).hasSign(n, positive, false) != nil
}

// bare returns a constant without what only repeats or moves its elements.
func bare(n *Node) *Node {
	for n.Op == Broadcast || n.Op == Reshape || n.Op == Transpose {
		n = n.X()
	}
	return n
}

// assumeSign notes what the proof that n has the sign s takes for granted. The place needs it to be as curved as it says.
func (c *Checker) assumeSign(n *Node, s sign, place *Source, curved curvature) {
	claim := signClaim{n.ID, s, true}
	proof := c.proof.signs[claim]
	if c.proof.noted[claim] {
		return
	}
	c.proof.noted[claim] = true
	for _, from := range proof.from {
		c.assumeSign(from.node, from.sign, place, curved)
	}
	if !proof.assumed {
		return
	}
	for n = bare(n); n.Op == Mul && n.Args[0].Op == Number; n = bare(n.X()) {
		if n.Args[0].Value < 0 {
			s = -s
		}
	}
	lower, upper := 0.0, math.Inf(1)
	if s == negative {
		lower, upper = math.Inf(-1), 0
	}
	c.assume(n, lower, upper, place, fmt.Sprintf("is %v only if %%v is %v", curved, s))
}

// assume has the solver check the range of a constant, unless it is known here. The rule follows the place, and takes the constant.
func (c *Checker) assume(n *Node, lower, upper float64, place *Source, rule string) {
	n = bare(n)
	a := Assumption{n, lower, upper, place.Pos, place.String() + " " + fmt.Sprintf(rule, n)}
	values := n.Values
	if !math.IsNaN(n.Value) {
		values = []float64{n.Value}
	}
	if i := slices.IndexFunc(values, func(v float64) bool { return v < lower || v > upper }); i >= 0 {
		c.host.Errorf(a.Pos, "%s, but it is %g", a.Rule, values[i])
	} else if n.Op != Number && n.Op != List {
		c.Assumptions = append(c.Assumptions, a)
	}
}
