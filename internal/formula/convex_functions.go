package formula

import (
	"math"
	"slices"

	"github.com/proxgen/proxgen/internal/formula/syntax"
)

func elementFunctions() map[string]function {
	plain := func(op Op) function { return function{"x", func(k *call) *Node { return k.Function(op, k.x) }} }
	power := func(p float64) function {
		return function{"x", func(k *call) *Node { return k.Function(Power, k.x, k.Number(p)) }}
	}
	pair := func(op Op) function {
		return function{"x y", func(k *call) *Node {
			if y := k.value(k.given["y"]); y != nil {
				if both := k.broadcast(k.e, k.x, y); both != nil {
					return k.Function(op, both...)
				}
			}
			return nil
		}}
	}
	return map[string]function{
		"abs": plain(Abs), "exp": plain(Exp), "log": plain(Log), "logistic": plain(Logistic), "entr": plain(Entr),
		"square": power(2), "sqrt": power(0.5), "inv_pos": power(-1), "rel_entr": pair(RelEntr), "kl_div": pair(KLDiv),
		"log1p":   {"x", func(k *call) *Node { return k.Function(Log, k.Add(k.x, k.Number(1))) }},
		"pos":     {"x", func(k *call) *Node { return k.Function(Maximum, k.x, k.Number(0)) }},
		"neg":     {"x", func(k *call) *Node { return k.Function(Maximum, k.Neg(k.x), k.Number(0)) }},
		"maximum": {"a b ...", func(k *call) *Node { return k.extreme(1) }},
		"minimum": {"a b ...", func(k *call) *Node { return k.extreme(-1) }},
		"huber":   {"x M?", (*call).huber},
		"power": {"x p", func(k *call) *Node {
			if p := k.value(k.given["p"]); p != nil {
				return k.power(k.e, k.x, p)
			}
			return nil
		}},
	}
}

// extreme returns the greatest of the arguments in each element, or with a sign of -1 the least.
func (k *call) extreme(sign float64) *Node {
	args := k.values(append([]*syntax.Expr{k.given["a"], k.given["b"]}, k.e.Args[min(2, len(k.e.Args)):]...))
	if args != nil {
		args = k.broadcast(k.e, args...)
	}
	if args == nil {
		return nil
	}
	for i, arg := range args {
		args[i] = k.Scale(sign, arg)
	}
	if args[0].Constant { // so that maximum(0, x) is pos(x)
		slices.Reverse(args)
	}
	return k.Scale(sign, k.Function(Maximum, args...))
}

func (k *call) huber() *Node {
	m := k.constant("M", 1)
	if m == nil {
		return nil
	}
	k.assume(m, math.SmallestNonzeroFloat64, math.MaxFloat64, k.source(k.e), "needs %v to be finite and above 0")
	if both := k.broadcast(k.e, k.x, m); both != nil {
		return k.Function(Huber, both...)
	}
	return nil
}

func reducingFunctions() map[string]function {
	along := func(f func(k *call, axes []int) *Node) function {
		return function{"x axis? keepdims?", func(k *call) *Node { return k.reduce(func(axes []int) *Node { return f(k, axes) }) }}
	}
	plain := func(op Op, sign float64) function {
		return along(func(k *call, axes []int) *Node { return k.Scale(sign, k.Reduction(op, axes, k.Scale(sign, k.x))) })
	}
	norm := func(p float64) function {
		return along(func(k *call, axes []int) *Node { return k.Norm(k.x, k.Number(p), axes) })
	}
	return map[string]function{
		"max": plain(Max, 1), "min": plain(Max, -1), "log_sum_exp": plain(LogSumExp, 1), "geo_mean": plain(GeoMean, 1),
		"norm": {"x p? axis? keepdims?", (*call).norm}, "norm1": norm(1), "norm2": norm(2), "norm_inf": norm(math.Inf(1)),
		"sum_squares":   along(func(k *call, axes []int) *Node { return k.Sum(k.Function(Power, k.x, k.Number(2)), axes) }),
		"sum_largest":   {"x k axis? keepdims?", func(k *call) *Node { return k.sumOfExtremes(1) }},
		"sum_smallest":  {"x k axis? keepdims?", func(k *call) *Node { return k.sumOfExtremes(-1) }},
		"quad_form":     {"x Q", (*call).quadForm},
		"quad_over_lin": {"x y", (*call).quadOverLin},
		"lambda_max":    ofSquare(func(k *call, x *Node) *Node { return k.Whole(LambdaMax, x) }),
		"lambda_min":    ofSquare(func(k *call, x *Node) *Node { return k.Neg(k.Whole(LambdaMax, k.Neg(x))) }),
		"log_det":       ofSquare(func(k *call, x *Node) *Node { return k.Whole(LogDet, x) }),
		"sigma_max":     {"x", func(k *call) *Node { return k.ofMatrix(SigmaMax) }},
		"tv": {"x axes?", func(k *call) *Node {
			if gradient := k.gradient(); gradient != nil {
				return k.Total(k.Norm(gradient, k.Number(2), []int{0}))
			}
			return nil
		}},
	}
}

// Norm returns the p-norms of x along some axes.
func (b *Builder) Norm(x, p *Node, axes []int) *Node {
	switch {
	case p.Is(1), x.Shape.Along(axes).Count().Is(1) && x.Op != Gradient:
		return b.Sum(b.Function(Abs, x), axes)
	case p.Is(math.Inf(1)):
		return b.Reduction(Max, axes, b.Function(Abs, x))
	}
	return b.Reduction(Norm, axes, x, p)
}

func (k *call) norm() *Node {
	var p *Node
	switch e := k.given["p"]; {
	case e == nil || e.Kind != syntax.String && (e.Kind != syntax.Name || e.Text != "fro" && e.Text != "nuc"):
		p = k.scalar("p", 2)
	case e.Text == "nuc" && k.given["axis"] == nil:
		return k.ofMatrix(Nuclear)
	case e.Text == "fro":
		p = k.Number(2)
	case e.Text == "inf":
		p = k.Number(math.Inf(1))
	default:
		return k.errorf(e.Start, `p of norm must be a number from 1 on, "inf", "fro", or for one whole matrix "nuc"`)
	}
	switch {
	case p == nil:
		return nil
	case math.IsNaN(p.Value):
		return k.fail("p of norm must be a number or a param, but is %v", p)
	case p.Op != Number:
		k.assume(p, 1, math.MaxFloat64, k.source(k.e), "is convex only if %v is finite and at least 1")
	case p.Value < 1:
		return k.fail("%v is not convex, as p is below 1; norm(x, 1) is the nearest that is", k.source(k.e))
	}
	return k.reduce(func(axes []int) *Node { return k.Norm(k.x, p, axes) })
}

func (k *call) ofMatrix(op Op) *Node {
	if len(k.x.Shape) != 2 {
		return k.fail("%v needs a matrix, but %v has shape %v", k.source(k.e), k.x, k.x.Shape)
	}
	return k.Whole(op, k.x)
}

func (k *call) sumOfExtremes(sign float64) *Node {
	count := k.scalar("k", 0)
	if count == nil {
		return nil
	}
	k.assume(count, 0, math.MaxFloat64, k.source(k.e), "needs %v to be finite and at least 0")
	return k.reduce(func(axes []int) *Node {
		return k.Scale(sign, k.Reduction(SumLargest, axes, k.Scale(sign, k.x), count))
	})
}

func (k *call) quadForm() *Node {
	q := k.constant("Q", 0)
	if q != nil {
		q = k.square(k.e, "quad_form", q)
	}
	if q == nil {
		return nil
	}
	if len(k.x.Shape) != 1 || !mayEqual(k.x.Shape[0], q.Shape[0]) {
		return k.fail("%v has shape %v, so quad_form takes a vector of size %v, but %v has shape %v", q, q.Shape, q.Shape[0], k.x, k.x.Shape)
	}
	x, factor := k.conform(k.e, k.x, q.Shape[:1]), k.Number(1)
	if q.Scaled() {
		factor, q = q.Args[0], q.X()
	}
	switch diagonal := k.diagonalOf(q); {
	case x.Constant:
		return k.Mul(factor, k.Total(k.Mul(x, k.Product(q, x))))
	case diagonal != nil:
		return k.Mul(factor, k.Total(k.Mul(diagonal, k.Function(Power, x, k.Number(2)))))
	}
	return k.Mul(factor, k.Whole(QuadForm, x, q))
}

func (k *call) quadOverLin() *Node {
	switch y := k.value(k.given["y"]); {
	case y == nil:
		return nil
	case !y.Shape.Count().Is(1):
		return k.fail("quad_over_lin divides by a scalar, but %v has shape %v", y, y.Shape)
	case y.Constant:
		k.assume(y, math.SmallestNonzeroFloat64, math.Inf(1), k.source(k.e), "needs %v to be above 0")
		return k.Div(k.Total(k.Function(Power, k.x, k.Number(2))), k.Reshape(y, nil))
	default:
		return k.Whole(QuadOverLin, k.x, k.Reshape(y, nil))
	}
}
