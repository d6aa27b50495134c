package formulas

import (
	"fmt"
	"math"
	"slices"
	"strings"
)

type curvature float64

const (
	convex  curvature = 1
	concave curvature = -1
)

// curved returns an expression of the given shape and curvature. Below the depth 0 it is affine.
func (d *draw) curved(s shape, c curvature, depth int) expr {
	if depth < 0 || s.count().value > 30 {
		return d.affine(s, d.IntN(3))
	}
	sub := func(s shape) expr { return d.curved(s, c, depth-1) }
	var rules []rule
	switch kind := d.IntN(10); {
	case kind < 2 && depth > 0:
		rules = d.moves(s, sub)
	case kind < 4 && depth > 0:
		rules = d.combinations(s, c, depth)
	case c == convex:
		rules = slices.Concat(d.convexByElement(s, depth), d.convexByGroup(s, depth), when(len(s) == 0, d.convexWhole(depth)...))
	default:
		rules = d.concave(s, depth)
	}
	return d.shared(d.tame(s, pick(d, rules...)()))
}

func (d *draw) combinations(s shape, c curvature, depth int) []rule {
	sub := func(s shape, c curvature) expr { return d.curved(s, c, depth-1) }
	times := func(_ *world, x ...form) form { return product(x[0], x[1]) }
	k := d.size()
	return append(when(len(s) == 1, func() expr {
		return made("(%s @ %s)", func(a ...array) array { return matmul(a[0], a[1]) }, d.given(shape{s[0], k}, pick(d, "dense", "sparse"), d.positive), sub(shape{k}, c))
	}),
		func() expr {
			return each("(%s + %s)", s, func(_ *world, x ...form) form { return x[0].plus(x[1]) }, sub(s, c), d.curved(d.part(s), c, depth-2))
		},
		func() expr {
			return each("(%s - %s)", s, func(_ *world, x ...form) form { return x[0].minus(x[1]) }, d.affine(s, 1), sub(d.part(s), -c))
		},
		func() expr { return each("(%s * %s)", s, times, d.given(d.part(s), "dense", d.positive), sub(s, c)) },
		func() expr {
			return each("(%s * %s)", s, times, sub(s, -c), d.given(d.part(s), "dense", func() float64 { return -d.positive() }))
		})
}

// magnitude returns an argument for a function that rises with the magnitude.
func (d *draw) magnitude(s shape, depth int) expr {
	if depth <= 0 || d.IntN(2) == 0 {
		return d.affine(s, d.IntN(4))
	}
	return each("pos(%s)", s, func(w *world, x ...form) form { return w.pos(x[0]) }, d.curved(s, convex, depth-2))
}

func unary(format string, s shape, f atom, x expr) expr {
	return each(format, s, func(w *world, x ...form) form { return w.apply(f, x...) }, x)
}

func (d *draw) convexByElement(s shape, depth int) []rule {
	rising := func() expr { return d.curved(s, convex, depth-1) }
	falling := func() expr { return d.inside(s, d.curved(s, concave, depth-1)) }
	plain := func() expr { return d.affine(s, d.IntN(4)) }
	counts := func() expr { return d.given(s, "dense", func() float64 { return pick(d, 0, 1, 2.5) }) }
	labels := func() expr { return d.given(s, "dense", func() float64 { return pick(d, -1, 1, 1, -0.5, 0, 2) }) }
	divergence := func(w *world, x ...form) form { return w.apply(relativeEntropy(), x...).plus(x[1].minus(x[0])) }
	relative := func(w *world, x ...form) form { return w.apply(relativeEntropy(), x...) }
	hinge := func(w *world, x ...form) form { return w.pos(number(1).minus(product(x[0], x[1]))) }
	p := pick(d, 1.5, 2, 3, 4)
	return []rule{
		func() expr {
			return each("abs(%s)", s, func(w *world, x ...form) form { return w.abs(x[0]) }, d.magnitude(s, depth))
		},
		func() expr { return unary("square(%s)", s, power(2), d.magnitude(s, depth)) },
		func() expr { return unary(fmt.Sprintf("(abs(%%s)**%g)", p), s, power(p), plain()) },
		func() expr {
			return each("(%s**3)", s, func(w *world, x ...form) form { return w.apply(power(3), w.nonnegative(x[0])) }, d.inside(s, plain()))
		},
		func() expr { return unary("huber(%s, 0.7)", s, huber(0.7), d.magnitude(s, depth)) },
		func() expr { return unary("exp(%s)", s, exp(), rising()) },
		func() expr { return unary("inv_pos(%s)", s, power(-1), falling()) },
		func() expr { return unary("(%s**-0.5)", s, power(-0.5), falling()) },
		func() expr {
			return each("pos(%s)", s, func(w *world, x ...form) form { return w.pos(x[0]) }, rising())
		},
		func() expr {
			return each("neg(%s)", s, func(w *world, x ...form) form { return w.pos(x[0].times(-1)) }, d.curved(s, concave, depth-1))
		},
		func() expr { return each("pos(1 - %s * %s)", s, hinge, labels(), plain()) },
		func() expr {
			return unary("square(%s)", s, power(2), each("pos(1 - %s * %s)", s, hinge, labels(), plain()))
		},
		func() expr {
			return each("pos(abs(%s) - 0.25)", s, func(w *world, x ...form) form { return w.pos(w.abs(x[0]).minus(number(0.25))) }, plain())
		},
		func() expr {
			return each("maximum(%[1]s * %[2]s, (%[1]s - 1) * %[2]s)", s, func(w *world, x ...form) form {
				return w.apply(maximum(), product(x[0], x[1]), product(x[0].minus(number(1)), x[1]))
			}, d.given(d.part(s), "dense", d.Float64), plain())
		},
		func() expr {
			return each("maximum(%s, %s)", s, func(w *world, x ...form) form { return w.apply(maximum(), x...) }, d.curved(d.part(s), convex, depth-1), rising())
		},
		func() expr {
			return each("maximum(%s, %s, %s)", s, func(w *world, x ...form) form { return w.apply(maximum(), x...) }, d.constant(d.part(s), 0), plain(), rising())
		},
		func() expr {
			return each("logistic(%s)", s, func(w *world, x ...form) form { return w.apply(logSumExp(), x[0], number(0)) }, rising())
		},
		func() expr {
			return each("logistic(-%s * %s)", s, func(w *world, x ...form) form {
				return w.apply(logSumExp(), product(x[0], x[1]).times(-1), number(0))
			}, labels(), plain())
		},
		func() expr { return each("rel_entr(%s, %s)", s, relative, d.inside(s, plain()), falling()) },
		func() expr { return each("rel_entr(%s, %s)", s, relative, counts(), falling()) },
		func() expr { return each("kl_div(%s, %s)", s, divergence, d.inside(s, plain()), d.inside(s, plain())) },
		func() expr { return each("kl_div(%s, %s)", s, divergence, counts(), d.inside(s, plain())) },
		func() expr {
			return each("kl_div(%s, %s)", s, divergence, d.inside(s, plain()), d.given(d.part(s), "dense", d.positive))
		},
	}
}

func (w *world) nonnegative(x form) form {
	if len(x.slopes) > 0 {
		w.atMost(number(0), x)
	}
	return x
}

// grouped returns a function along new axes. Its format takes the argument, and then the field axis.
func (d *draw) grouped(format string, s shape, argument func(shape) expr, f func(w *world, x []form) form) rule {
	return func() expr {
		from, axes := s, []int{}
		for first := 0; len(from) < mostAxes && (len(axes) == 0 || len(axes) == 1 && d.IntN(3) == 0); first = axes[len(axes)-1] + 1 {
			axis := first + d.IntN(len(from)+1-first)
			from, axes = from.inserted(axis, d.size()), append(axes, axis)
		}
		field := ", axis=" + strings.ReplaceAll(fmt.Sprint(axes), " ", ", ")
		if len(s) == 0 {
			field = pick(d, "", field)
		}
		return madeIn(fmt.Sprintf(format, "%s", field), func(w *world, a ...array) array {
			return a[0].reduce(axes, func(x []form) form { return f(w, x) })
		}, argument(from))
	}
}

func of(f atom) func(w *world, x []form) form {
	return func(w *world, x []form) form { return w.apply(f, x...) }
}

func (d *draw) convexByGroup(s shape, depth int) []rule {
	rising := func(s shape) expr { return d.curved(s, convex, depth-1) }
	magnitude := func(s shape) expr { return d.magnitude(s, depth) }
	magnitudes := func(w *world, x []form) (all []form) {
		for _, element := range x {
			all = append(all, w.abs(element))
		}
		return all
	}
	euclidean := d.grouped("norm(%s, 2%s)", s, magnitude, of(norm(2)))
	return when(len(s) < mostAxes, euclidean, euclidean,
		d.grouped("norm(%s, 1%s)", s, magnitude, func(w *world, x []form) form { return total(magnitudes(w, x)) }),
		d.grouped(`norm(%s, "inf"%s)`, s, magnitude, func(w *world, x []form) form { return w.apply(maximum(), magnitudes(w, x)...) }),
		d.grouped("norm(%s, 1.5%s)", s, magnitude, of(norm(1.5))),
		d.grouped("norm(%s, p=3%s)", s, magnitude, of(norm(3))),
		d.grouped("sum_squares(%s%s)", s, magnitude, func(w *world, x []form) form { return w.sum(power(2), x) }),
		d.grouped("max(%s%s)", s, rising, of(maximum())),
		d.grouped("log_sum_exp(%s%s)", s, rising, of(logSumExp())),
		d.grouped("sum_largest(%s, 2%s)", s, rising, of(sumLargest(2))),
		func() expr { return unary("huber(%s)", s, huber(1), euclidean()) },
		func() expr { return unary("(%s**2)", s, power(2), euclidean()) })
}

func whole(format string, f func(w *world, a ...array) form, parts ...expr) expr {
	return madeIn(format, func(w *world, a ...array) array { return array{nil, []form{f(w, a...)}} }, parts...)
}

func (d *draw) convexWhole(depth int) []rule {
	k, s := d.size(), d.shape(2)
	ofMatrix := func(format string, s shape, f atom) rule {
		return func() expr {
			return whole(format, func(w *world, a ...array) form { return w.apply(f, a[0].elements...) }, d.affine(s, d.IntN(3)))
		}
	}
	return []rule{
		ofMatrix(`norm(%s, "nuc")`, s, singular(s[0].value, s[1].value, true)),
		ofMatrix(`norm(haar(%s), "fro")`, s, norm(2)),
		ofMatrix("sigma_max(%s)", s, singular(s[0].value, s[1].value, false)),
		ofMatrix("lambda_max(%s)", shape{k, k}, lambdaMax(k.value)),
		func() expr {
			return whole("tv(%s)", func(w *world, a ...array) form {
				return total(a[0].gradient([]int{0, 1}).reduce([]int{0}, func(x []form) form { return w.apply(norm(2), x...) }).elements)
			}, d.affine(s, d.IntN(3)))
		},
		func() expr {
			return whole("quad_form(%s, %[2]s.T @ %[2]s)", func(w *world, a ...array) form { return w.sum(power(2), matmul(a[1], a[0]).elements) },
				d.affine(shape{k}, d.IntN(3)), d.given(shape{d.size(), k}, "dense", d.NormFloat64))
		},
		func() expr {
			return whole("quad_over_lin(%s, %s)", func(w *world, a ...array) form {
				return w.apply(quadOverLin(), slices.Concat(a[1].elements, a[0].elements)...)
			}, d.magnitude(shape{k}, depth), d.inside(nil, d.curved(nil, concave, depth-1)))
		},
	}
}

// definite shifts a square matrix so that its eigenvalues are at least 1 at the planted point.
func (d *draw) definite(k size, e expr) expr {
	shift := math.Ceil(1 - eigenvalues(k.value, d.at(e))[0])
	return made(fmt.Sprintf("(%%s + %g * eye(%s))", shift, k.text), func(a ...array) array {
		return tabulate(a[0].shape, func(at []int) form { return a[0].at(at...).plus(diagonal(at[0], at[1], number(shift))) })
	}, e)
}

func (d *draw) concave(s shape, depth int) []rule {
	rising := func(s shape) expr { return d.curved(s, concave, depth-1) }
	positive := func(s shape) expr { return d.inside(s, rising(s)) }
	opposite := func(f atom) func(w *world, x []form) form {
		return func(w *world, x []form) form {
			negated := make([]form, len(x))
			for i, element := range x {
				negated[i] = element.times(-1)
			}
			return w.apply(f, negated...).times(-1)
		}
	}
	k := d.size()
	return slices.Concat([]rule{
		func() expr { return scaled(-1, s, d.curved(s, convex, depth)) },
		func() expr {
			return each("log(%s)", s, func(w *world, x ...form) form { return w.log(x[0]) }, positive(s))
		},
		func() expr { return unary("sqrt(%s)", s, power(0.5), positive(s)) },
		func() expr { return unary("(%s**0.3)", s, power(0.3), positive(s)) },
		func() expr {
			return each("entr(%s)", s, func(w *world, x ...form) form { return w.apply(relativeEntropy(), x[0], number(1)).times(-1) }, d.inside(s, d.affine(s, 2)))
		},
		func() expr {
			return each("minimum(%s, %s)", s, func(w *world, x ...form) form { return opposite(maximum())(w, x) }, rising(s), rising(d.part(s)))
		},
	}, when(len(s) < mostAxes,
		d.grouped("min(%s%s)", s, rising, opposite(maximum())),
		d.grouped("geo_mean(%s%s)", s, positive, of(geoMean())),
	), when(len(s) == 0, func() expr {
		return whole("lambda_min(%s)", func(w *world, a ...array) form { return opposite(lambdaMax(k.value))(w, a[0].elements) }, d.affine(shape{k, k}, 2))
	}, func() expr {
		return whole("log_det(%s)", func(w *world, a ...array) form { return w.apply(logDet(k.value), a[0].elements...) }, d.definite(k, d.affine(shape{k, k}, 2)))
	}))
}
