package formula

import (
	"cmp"
	"fmt"
	"slices"
)

// curvature is what a place in a model asks of the expression in it. Affine ones are both.
type curvature int

const (
	convex  curvature = 1
	concave curvature = -1
)

func (c curvature) String() string {
	if c == convex {
		return "convex"
	}
	return "concave"
}

// Convex reports whether the function at n is convex, and not concave, in its arguments.
func (n *Node) Convex() bool {
	switch n.Op {
	case Log, Entr, GeoMean, LogDet:
		return false
	case Power:
		return n.Args[1].Value >= 1 || n.Args[1].Value <= 0
	}
	return true
}

// prover works from the top down, since what a place asks for decides which signs the data must have.
type prover struct {
	signs  map[signClaim]*signProof
	noted  map[signClaim]bool
	curved map[claim]*proof
	taken  map[claim]bool
}

func newProver() *prover {
	return &prover{map[signClaim]*signProof{}, map[signClaim]bool{}, map[claim]*proof{}, map[claim]bool{}}
}

type claim struct {
	node *Node
	is   curvature
}

// proof is one rule: the claim holds if the arguments are so curved, and these nodes have these signs.
type proof struct {
	from  []claim
	signs []signed
	holds bool
	// If it does not hold: the claims to blame, or else what is wrong here.
	blame []claim
	fault string
}

func (p *prover) prove(c claim) *proof {
	if c.node.Affine {
		return &proof{holds: true}
	}
	if p.curved[c] == nil {
		result := p.rule(c.node, c.is)
		for _, from := range result.from {
			if !p.prove(from).holds {
				result.blame = append(result.blame, from)
			}
		}
		result.holds = result.fault == "" && result.blame == nil
		p.curved[c] = result
	}
	return p.curved[c]
}

// rule returns the rule that stands the best chance.
func (p *prover) rule(n *Node, want curvature) *proof {
	switch n.Op {
	case Add:
		return &proof{from: []claim{{n.Args[0], want}, {n.X(), want}}}
	case Mul, Product, Convolution:
		result := &proof{fault: fmt.Sprintf("has the factor %v, whose elements differ in sign, on an expression that is not affine", n.Args[0])}
		for _, s := range []sign{negative, positive} {
			x := claim{n.X(), want * curvature(s)}
			if p.hasSign(n.Args[0], s, true) != nil && (result.fault != "" || p.prove(x).holds || !p.prove(result.from[0]).holds) {
				result = &proof{from: []claim{x}, signs: []signed{{n.Args[0], s}}}
			}
		}
		return result
	case Diff, Gradient, Operator:
		return &proof{fault: fmt.Sprintf("may subtract, so its argument must be affine, which %v is not", n.X())}
	}
	if n.Op.Linear() {
		return &proof{from: []claim{{n.X(), want}}}
	}
	if n.Convex() != (want == convex) {
		return &proof{fault: wrongWay}
	}
	result := &proof{}
	for i, x := range n.Args {
		if !x.Affine {
			p.compose(result, n, i, want)
		}
	}
	return result
}

// wrongWay marks a function that is curved the other way.
const wrongWay = "?"

// compose adds what the function n, which is as curved as wanted, asks of an argument that is not affine.
func (p *prover) compose(result *proof, n *Node, i int, want curvature) {
	x := n.Args[i]
	switch op := n.Op; {
	case op == Power && n.Args[1].Value <= 0, (op == RelEntr || op == QuadOverLin) && i == 1:
		result.from = append(result.from, claim{x, -want})
	case slices.Contains([]Op{Exp, Log, Logistic, Maximum, Max, SumLargest, LogSumExp, GeoMean}, op), op == Power && !n.Convex():
		result.from = append(result.from, claim{x, want})
	case slices.Contains([]Op{Abs, Power, Huber, Norm, QuadOverLin}, op): // these rise with the magnitude
		s := positive
		if !p.prove(claim{x, convex}).holds && p.prove(claim{x, concave}).holds {
			s = negative
		}
		result.from, result.signs = append(result.from, claim{x, curvature(s)}), append(result.signs, signed{x, s})
		if p.prove(claim{x, curvature(s)}).holds && (p.hasSign(x, s, true) == nil || s == negative && op == Power && !Even(n.Args[1])) {
			result.fault = fmt.Sprintf("is convex only if its argument is affine, or convex and at least 0, or concave and at most 0; %v is %v, but need not be %v%s",
				x, curvature(s), s, signAdvice(x, s))
		}
	default:
		result.fault = fmt.Sprintf("neither rises nor falls with %v, which must therefore be affine", x)
	}
}

func signAdvice(x *Node, s sign) string {
	if s == positive {
		return fmt.Sprintf(", as pos(%v) is", x)
	}
	return ""
}

// demand is a written expression, the curvature that it must have, and why.
type demand struct {
	place  *Source
	want   curvature
	reason string

	byFunction bool // the way down from the place has passed through a function
}

// require holds n, which stands in the given place, to a curvature. The reason completes a message.
func (c *Checker) require(n *Node, place *Source, want curvature, reason string) {
	c.follow(claim{n, want}, demand{place: place, want: want, reason: reason})
}

// follow notes what the proof of a claim assumes, or reports where it fails. It speaks of the
// innermost expression around the node that was written, since the others are the compiler's.
func (c *Checker) follow(it claim, d demand) {
	n := it.node
	if n.Affine || c.proof.taken[it] {
		return
	}
	c.proof.taken[it] = true
	proof := c.proof.prove(it)
	if n.Source != nil {
		d.place, d.want = n.Source, it.is
	}
	switch {
	case proof.holds:
		for _, s := range proof.signs {
			c.assumeSign(s.node, s.sign, d.place, d.want)
		}
	case proof.fault == wrongWay:
		c.host.Errorf(d.place.Pos, "%v is not %v, but %s%s", d.place, d.want, d.reason, curvatureAdvice(n))
		return
	case proof.fault != "":
		c.host.Errorf(d.place.Pos, "%v %s", d.place, proof.fault)
		return
	}
	for _, from := range proof.from {
		inner := d
		if !n.Op.Linear() {
			inner.byFunction = true
		}
		if from.node.Source != nil && (inner.byFunction || from.is != d.want) {
			inner.byFunction, inner.reason = false, fmt.Sprintf("must be for %v to be %v", d.place, d.want)
		}
		if proof.holds || slices.Contains(proof.blame, from) {
			c.follow(from, inner)
		}
	}
}

func (c *Checker) requireAffine(n *Node, place *Source, reason string) {
	if n.Affine {
		return
	}
	for place = cmp.Or(n.Source, place); n.Op.Linear(); place = cmp.Or(n.Source, place) {
		n = n.Args[slices.IndexFunc(n.Args, func(arg *Node) bool { return !arg.Affine })]
	}
	c.host.Errorf(place.Pos, "%v is not affine, but %s; a convex function may be bounded with <=, and a concave one with >=", place, reason)
}

// curvatureAdvice knows the convex functions that the rules cannot put together from their parts.
func curvatureAdvice(n *Node) string {
	isSquare := func(x *Node) bool { return x.Op == Power && x.Args[1].Is(2) }
	switch x := n.Args[0]; {
	case n.Op == Power && n.Args[1].Is(0.5) && x.Op == Sum && isSquare(x.X()):
		return fmt.Sprintf("; write norm(%v)", x.X().Args[0])
	case n.Op == Power && n.Args[1].Is(0.5) && x.Op == Add && (isSquare(x.Args[0]) || isSquare(x.X())):
		return "; sqrt(a**2 + b**2) is norm(stack([a, b]), 2, axis=0)"
	case n.Op == Power && n.Args[1].Is(0.5) && x.Op == QuadForm:
		return "; write norm(R @ x), with data R for which R.T @ R is the matrix"
	case n.Op == Log && x.Op == Sum && x.X().Op == Exp:
		return fmt.Sprintf("; write log_sum_exp(%v)", x.X().X())
	case n.Op == Log && x.Op == Add:
		for i, part := range x.Args {
			if part.Op == Exp && x.Args[1-i].Is(1) {
				return fmt.Sprintf("; write logistic(%v)", part.X())
			}
		}
	}
	return ""
}
