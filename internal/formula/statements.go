package formula

import (
	"slices"

	"github.com/proxgen/proxgen/internal/formula/syntax"
)

// Summand adds a formula to the objective.
func (c *Checker) Summand(text *Text) {
	e := c.parse(text)
	if e == nil {
		return
	}
	n := c.value(e)
	if n == nil {
		return
	}
	if !n.Shape.Count().Is(1) {
		c.errorf(e.Start, "the objective must be a scalar, but %v has shape %v; sum it, or take a norm%s", n, n.Shape, elementwiseAdvice(n))
		return
	}
	if c.Maximize {
		c.require(n, c.source(e), concave, "what is maximized must be concave")
	} else {
		c.require(n, c.source(e), convex, "what is minimized must be convex")
	}
	scalar := *c.Reshape(n, nil)
	scalar.Source = c.source(e)
	c.Summands = append(c.Summands, &scalar)
}

// elementwiseAdvice looks for a * that was meant as an inner product.
func elementwiseAdvice(n *Node) string {
	if n.Op == Mul && len(n.Args[0].Shape) == 1 {
		return "; * acts by element, and the inner product is @"
	}
	return ""
}

// Constraint adds a constraint, whose name may be empty.
func (c *Checker) Constraint(name string, text *Text) {
	e := c.parse(text)
	if e == nil {
		return
	}
	k := Constraint{Name: name, Source: c.source(e)}
	if e.Kind == syntax.Comparison {
		k.Relation, k.Sides = c.comparison(e, k)
	} else if n := c.anything(e); n != nil && n.Op == Term && c.sets[n.Use] {
		c.requireAffine(n.X(), k.Source, "the argument of "+n.Name+" must be affine")
		k.Relation, k.Sides = Member, []*Node{n}
	} else if n != nil {
		c.errorf(e.Start, "%v is no constraint: it needs ==, <=, >= or >>", k.Source)
	}
	switch {
	case k.Sides == nil:
	case !slices.ContainsFunc(k.Sides, func(n *Node) bool { return !n.Constant }):
		c.errorf(e.Start, "%v holds no variable", k.Source)
	default:
		c.Constraints = append(c.Constraints, k)
	}
}

func (c *Checker) comparison(e *syntax.Expr, k Constraint) (Relation, []*Node) {
	written, sign := c.values(e.Args), e.Relations[0]
	switch {
	case slices.ContainsFunc(e.Relations, func(other string) bool { return other != sign }):
		c.errorf(e.At, "a chain has one relation throughout, as in a <= x <= b; write these as two constraints")
	case len(e.Args) > 2 && (sign == ">>" || sign == "<<"):
		c.errorf(e.At, "%s does not chain; write these as two constraints", sign)
	case k.Name != "" && (len(e.Args) > 3 || len(e.Args) == 3 && sign == "=="):
		c.errorf(e.At, "a named constraint has one array of multipliers, so it has two sides, or three as in a <= x <= b")
	case written == nil:
	default:
		if sign == ">=" || sign == "<<" {
			slices.Reverse(written)
		}
		if sign == ">>" || sign == "<<" {
			return Semidefinite, c.semidefinite(e, written[0], written[1])
		}
		if sign == "==" {
			for _, side := range written {
				c.requireAffine(side, k.Source, "both sides of == must be affine")
			}
			return Equal, c.broadcast(e, written...)
		}
		for i, lesser := range written[:len(written)-1] {
			c.require(lesser, k.Source, convex, "the lesser side of "+sign+" must be convex")
			c.require(written[i+1], k.Source, concave, "the greater side of "+sign+" must be concave")
		}
		return Rising, c.broadcast(e, written...)
	}
	return Rising, nil
}

func (c *Checker) semidefinite(e *syntax.Expr, greater, lesser *Node) []*Node {
	sign := e.Relations[0]
	for _, side := range []*Node{greater, lesser} {
		c.requireAffine(side, c.source(e), "both sides of "+sign+" must be affine")
		if len(side.Shape) != 2 && !side.Is(0) {
			c.errorf(e.At, "%s compares square matrices, or one with 0, but %v has shape %v; a multiple of the identity is t * eye(n)", sign, side, side.Shape)
			return nil
		}
	}
	if both := c.broadcast(e, greater, lesser); both != nil {
		if difference := c.square(e, sign, c.Sub(both[0], both[1])); difference != nil {
			return []*Node{difference}
		}
	}
	return nil
}
