package formula

import (
	"fmt"
	"math"
	"slices"

	"github.com/proxgen/proxgen/internal/formula/syntax"
)

func (c *Checker) binary(e *syntax.Expr) *Node {
	both := c.values(e.Args)
	if both == nil {
		return nil
	}
	x, y := both[0], both[1]
	switch {
	case e.Text == "//":
		return c.quotient(e, x, y)
	case e.Text == "**":
		return c.power(e, x, y)
	case (e.Text == "*" || e.Text == "@") && !x.Constant && !y.Constant:
		return c.errorf(e.At, "%v multiplies two expressions that both hold variables, which the rules of convexity do not allow%s", c.source(e), c.productAdvice(x, y))
	case e.Text == "@":
		return c.matrixProduct(e, x, y)
	case e.Text == "/" && !y.Constant:
		return c.errorf(e.At, "%v divides by an expression that holds variables; for y > 0, 1 / y is inv_pos(y), sum_squares(x) / y is quad_over_lin(x, y), and x * log(x / y) is rel_entr(x, y)", c.source(e))
	case e.Text == "/" && y.Is(0):
		return c.errorf(e.At, "%v divides by zero", c.source(e))
	case e.Text == "/":
		reciprocal := *c.Function(Reciprocal, y)
		reciprocal.Source = &Source{c.text.Place(e.At), "1 / " + bracketed(y.String(), "+-*/@")}
		y = &reciprocal
	}
	if both = c.broadcast(e, x, y); both == nil {
		return nil
	}
	switch e.Text {
	case "+":
		return c.Add(both[0], both[1])
	case "-":
		return c.Sub(both[0], both[1])
	}
	return c.Mul(both[0], both[1])
}

func (c *Checker) productAdvice(x, y *Node) string {
	bare := func(n *Node) *Node {
		for n.Scaled() || n.Op == Transpose {
			n = n.X()
		}
		return n
	}
	x, y = bare(x), bare(y)
	for range 2 {
		switch {
		case x.ID == y.ID:
			return fmt.Sprintf("; write %s**2 or sum_squares(%v)", bracketed(x.String(), "+-*/@"), x)
		case y.Op == Log && y.X().ID == x.ID:
			return fmt.Sprintf("; write -entr(%v)", x)
		case y.Op == Product && bare(y.X()).ID == x.ID:
			return fmt.Sprintf("; write quad_form(%v, %v)", x, bare(y.Args[0]))
		}
		x, y = y, x
	}
	return "; one factor must be made of data and params"
}

func (c *Checker) quotient(e *syntax.Expr, x, y *Node) *Node {
	s, okX := c.asSize(e.Args[0], x, "what // divides")
	t, okY := c.asSize(e.Args[1], y, "what // divides by")
	switch {
	case !okX || !okY:
		return nil
	case !c.atLeast(e, "the divisor in "+c.source(e).String(), t, Fixed(1)):
		return c.errorf(e.At, "// must divide by a size above 0")
	case len(s.String())+len(t.String()) > maxPrinted:
		return c.errorf(e.At, "this arithmetic on sizes is too long")
	case x.Op == SizeOf && !c.atLeast(e, "the dividend in "+c.source(e).String(), s, Fixed(0)):
		return c.errorf(e.At, "// must divide a size that is at least 0")
	}
	return c.SizeOf(s.Over(t))
}

func (c *Checker) power(e *syntax.Expr, x, p *Node) *Node {
	switch size, whole := x.AsSize(); {
	case whole && p.Is(2):
		return c.Mul(c.SizeOf(size), x)
	case x.Constant && !p.Constant:
		c.assume(x, math.SmallestNonzeroFloat64, math.Inf(1), c.source(e), "has a value only if %v is above 0")
		if both := c.broadcast(e, c.Function(Log, x), p); both != nil {
			return c.Function(Exp, c.Mul(both[0], both[1]))
		}
		return nil
	case x.Constant:
		if both := c.broadcast(e, x, p); both != nil {
			return c.Function(Power, both...)
		}
		return nil
	case math.IsNaN(p.Value) || math.IsInf(p.Value, 0):
		return c.errorf(e.At, "the exponent of an expression with variables must be a finite number or a param, but is %v", p)
	case p.Op == Number:
	case p.Value >= 1:
		c.assume(p, 1, math.Inf(1), c.source(e), "is convex only if %v is at least 1")
	case p.Value > 0:
		c.assume(p, math.SmallestNonzeroFloat64, math.Nextafter(1, 0), c.source(e), "is concave only if %v lies between 0 and 1")
	default:
		c.assume(p, math.Inf(-1), -math.SmallestNonzeroFloat64, c.source(e), "needs %v to stay below 0")
	}
	return c.Function(Power, x, p)
}

// matrixProduct follows NumPy's matmul.
func (c *Checker) matrixProduct(e *syntax.Expr, x, y *Node) *Node {
	if x.Scalar() || y.Scalar() {
		return c.errorf(e.At, "@ takes vectors and matrices; to multiply by a scalar write *")
	}
	last, across := len(x.Shape)-1, max(len(y.Shape)-2, 0)
	inner := x.Shape[last]
	if !mayEqual(inner, y.Shape[across]) {
		advice := ""
		if last == 1 && mayEqual(x.Shape[0], y.Shape[across]) {
			advice = fmt.Sprintf("; did you mean %v on the left?", c.T(x))
		} else if len(y.Shape) == 2 && mayEqual(inner, y.Shape[1]) {
			advice = fmt.Sprintf("; did you mean %v on the right?", c.T(y))
		}
		return c.errorf(e.At, "%v has shape %v and %v has shape %v, but @ needs the inner sizes %v and %v to be the same%s", x, x.Shape, y, y.Shape, inner, y.Shape[across], advice)
	}
	if x.Constant && !y.Sparse {
		y = c.conform(e, y, y.Shape.With(across, inner))
	} else {
		inner = y.Shape[across]
		x = c.conform(e, x, x.Shape.With(last, inner))
	}
	switch {
	case len(y.Shape) == 2 && y.Constant && (!x.Constant || last != 1 || y.Sparse && !x.Sparse):
		return c.onAxis(x, last, func(x *Node) *Node { return c.Product(c.T(y), x) })
	case x.Constant && last == 1:
		return c.onAxis(y, across, func(y *Node) *Node { return c.Product(x, y) })
	case x.Constant && last > 1 && across == 0:
		rows := c.Product(c.Reshape(x, Shape{x.Shape[:last].Count(), inner}), y)
		return c.Reshape(rows, slices.Concat(x.Shape[:last], y.Shape[1:]))
	}
	// What is left has no one matrix: products by element, summed along the inner axis.
	if len(y.Shape) > 1 {
		x = c.Reshape(x, append(slices.Clone(x.Shape), Fixed(1)))
		if last > 0 {
			y = c.Reshape(y, slices.Insert(slices.Clone(y.Shape), across, Fixed(1)))
		}
	}
	both := c.broadcast(e, x, y)
	if both == nil {
		return nil
	}
	return c.Sum(c.Mul(both[0], both[1]), []int{len(both[0].Shape) - min(len(y.Shape), 2)})
}
