package formulas

import (
	"fmt"
	"slices"
	"strings"
)

const mostAxes = 3 // of data

// affine returns an affine expression of the given shape.
func (d *draw) affine(s shape, depth int) expr {
	if depth <= 0 || s.count().value > 40 {
		return d.leaf(s)
	}
	sub := func(s shape) expr { return d.affine(s, depth-1-d.IntN(2)) }
	rules := slices.Concat(d.arithmetic(s, sub, depth), d.products(s, sub), d.moves(s, sub), d.differences(s, sub))
	return d.shared(d.tame(s, pick(d, rules...)()))
}

type rule func() expr

// when returns the rule, if it applies.
func when(applies bool, rules ...rule) []rule {
	if applies {
		return rules
	}
	return nil
}

func (d *draw) arithmetic(s shape, sub func(shape) expr, depth int) []rule {
	plus := func(_ *world, x ...form) form { return x[0].plus(x[1]) }
	minus := func(_ *world, x ...form) form { return x[0].minus(x[1]) }
	times := func(_ *world, x ...form) form { return product(x[0], x[1]) }
	over := func(_ *world, x ...form) form { return x[0].times(1 / x[1].constant) }
	return []rule{
		func() expr { return each("(%s + %s)", s, plus, sub(s), sub(d.part(s))) },
		func() expr { return each("(%s - %s)", s, minus, sub(d.part(s)), sub(s)) },
		func() expr { return each("(%s - %s)", s, minus, sub(s), d.constant(d.part(s), depth)) },
		func() expr { return each("(%s - %s)", s, minus, d.constant(s, depth), sub(d.part(s))) },
		func() expr { return each("(%s * %s)", s, times, d.constant(d.part(s), depth), sub(s)) },
		func() expr { return each("(%s * %s)", s, times, sub(d.part(s)), d.constant(s, depth)) },
		func() expr { return each("(%s / %s)", s, over, sub(s), d.given(d.part(s), "dense", d.positive)) },
		func() expr {
			return each("(-%s / n)", s, func(_ *world, x ...form) form { return x[0].times(-0.25) }, sub(s))
		},
	}
}

func (d *draw) products(s shape, sub func(shape) expr) []rule {
	k, last := d.size(), len(s)-1
	product := func(a, b expr) expr {
		return made("(%s @ %s)", func(a ...array) array { return matmul(a[0], a[1]) }, a, b)
	}
	return slices.Concat(
		when(len(s) == 1 || len(s) == 2,
			func() expr { return product(d.matrix(s[0], k), sub(s.with(0, k))) },
			func() expr { return product(d.matrix(s[0], k), sub(s.with(0, k))) }),
		when(len(s) > 0, func() expr { return product(sub(s.with(last, k)), d.matrix(k, s[last])) }),
		when(len(s) < 2, func() expr { return product(d.constant(shape{k}, 0), sub(s.inserted(0, k))) }),
		when(len(s) < mostAxes, func() expr { return product(sub(s.inserted(len(s), k)), d.constant(shape{k}, 0)) }),
	)
}

func index(axis int, text string) string { return "%s[" + strings.Repeat(":, ", axis) + text + "]" }

// moves returns the rules that only pick and repeat elements, or sum them, and so keep any curvature.
func (d *draw) moves(s shape, sub func(shape) expr) []rule {
	k, gap := d.size(), d.IntN(len(s)+1)
	reduced := func(format string, from shape, axes []int, f func([]form) form) rule {
		return func() expr { return made(format, func(a ...array) array { return a[0].reduce(axes, f) }, sub(from)) }
	}
	reshaped := func(format string, from shape) rule {
		return func() expr {
			return made(format, func(a ...array) array { return array{s.lengths(), a[0].elements} }, sub(from))
		}
	}
	mean := func(x []form) form { return total(x).times(1 / float64(len(x))) }
	rules := slices.Concat(
		when(len(s) < mostAxes,
			reduced(fmt.Sprintf("sum(%%s, axis=%d)", gap), s.inserted(gap, k), []int{gap}, total),
			reduced(fmt.Sprintf("mean(%%s, %d)", gap-len(s)-1), s.inserted(gap, k), []int{gap}, mean),
			reduced(index(gap, "1"), s.inserted(gap, k), []int{gap}, func(x []form) form { return x[1] }),
			reduced("%s[..., -1]", s.inserted(len(s), k), []int{len(s)}, func(x []form) form { return x[len(x)-1] }),
			reshaped(index(gap, "None")+strings.TrimPrefix(index(gap, "0"), "%s"), s)),
		when(len(s) == 1, reduced("sum(%s, axis=[2, 0])", shape{k, s.count(), fixed(2)}, []int{0, 2}, total)),
		when(len(s) == 0,
			reduced("sum(%s)", d.shape(2), []int{0, 1}, total),
			func() expr {
				return made("trace(%s)", func(a ...array) array { return array{nil, []form{a[0].trace()}} }, sub(shape{k, k}))
			}),
		when(len(s) > 1, reshaped("reshape(%s, "+s.String()+")", shape{s.count()}), func() expr {
			reversed := slices.Clone(s)
			slices.Reverse(reversed)
			return made("%s.T", func(a ...array) array { return a[0].transposed() }, sub(reversed))
		}),
		when(len(s) == 1, func() expr {
			return made("diag(%s)", func(a ...array) array {
				return tabulate(s.lengths(), func(at []int) form { return a[0].entry(at[0], at[0]) })
			}, sub(shape{s[0], s[0]}))
		}, func() expr {
			place := func() float64 { return float64(d.IntN(2*k.value) - k.value) }
			return made("%s[%s, %s]", func(a ...array) array {
				return tabulate(s.lengths(), func(at []int) form {
					return a[0].entry((int(a[1].at(at...).constant)+k.value)%k.value, (int(a[2].at(at...).constant)+k.value)%k.value)
				})
			}, sub(shape{k, k}), d.given(s, "vector", place), d.given(s, "vector", place))
		}),
		when(len(s) == 2 && s[0] == s[1], func() expr {
			return made("diag(%s)", func(a ...array) array {
				return tabulate(s.lengths(), func(at []int) form { return diagonal(at[0], at[1], a[0].at(at[0])) })
			}, sub(s[:1]))
		}),
	)
	if len(s) > 0 {
		rules = append(rules, d.slices(s, sub)...)
	}
	return rules
}

func (d *draw) slices(s shape, sub func(shape) expr) []rule {
	axis := d.IntN(len(s))
	length := s[axis]
	along := func(format string, from size, element func(line []form, i int) form) rule {
		return func() expr {
			return made(format, func(a ...array) array { return a[0].alongAxis(axis, length.value, element) }, sub(s.with(axis, from)))
		}
	}
	strided := func(text string, from size, start, step int) rule {
		return along(index(axis, text), from, func(line []form, i int) form { return line[start+i*step] })
	}
	listed, twice := []int{2, -3, 0, -1}, length.times(fixed(2))
	return slices.Concat([]rule{
		strided("1:", length.plus(1), 1, 1),
		strided(":-1", length.plus(1), 0, 1),
		strided("-"+length.plus(0).text+":", length.plus(2), 2, 1),
		strided("1:"+length.plus(1).text, length.plus(3), 1, 1),
		strided("::2", twice.plus(-1), 0, 2),
		strided("1::2", twice, 1, 2),
		strided("::-1", length, length.value-1, -1),
		strided("-2:0:-1", length.plus(2), length.value, -1),
		along(fmt.Sprintf("cumsum(%%s, axis=%d)", axis), length, func(line []form, i int) form { return total(line[:i+1]) }),
		func() expr {
			from := d.size()
			return made(index(axis, "%s"), func(a ...array) array {
				return a[0].alongAxis(axis, length.value, func(line []form, i int) form { return line[int(a[1].at(i).constant)] })
			}, sub(s.with(axis, from)), d.given(shape{length}, "vector", func() float64 { return float64(d.IntN(from.value)) }))
		},
	}, when(length.value > 1, func() expr {
		return made(fmt.Sprintf("concatenate([%%s, %%s], axis=%d)", axis), func(a ...array) array {
			return tabulate(s.lengths(), func(at []int) form {
				if at[axis] == 0 {
					return a[0].at(at...)
				}
				return a[1].at(with(at, axis, at[axis]-1)...)
			})
		}, sub(s.with(axis, fixed(1))), sub(s.with(axis, length.plus(-1))))
	}), when(length == fixed(2),
		along(index(axis, "[2, -3]"), size{"m", 3}, func(line []form, i int) form { return line[(listed[i]+3)%3] }),
		func() expr {
			plane := slices.Delete(slices.Clone(s), axis, axis+1)
			return made(fmt.Sprintf("stack([%%s, %%s], axis=%d)", axis), func(a ...array) array {
				return tabulate(s.lengths(), func(at []int) form { return a[at[axis]].at(slices.Delete(slices.Clone(at), axis, axis+1)...) })
			}, sub(plane), sub(plane))
		}))
}

// differences returns the rules that take only an affine argument.
func (d *draw) differences(s shape, sub func(shape) expr) []rule {
	if len(s) == 0 {
		return nil
	}
	axis, order := d.IntN(len(s)), 1+d.IntN(2)
	diff := func(format string, axis, order int) rule {
		return func() expr {
			return made(format, func(a ...array) array {
				x := a[0]
				for range order {
					x = x.alongAxis(axis, x.shape[axis]-1, func(line []form, i int) form { return line[i+1].minus(line[i]) })
				}
				return x
			}, sub(s.with(axis, s[axis].plus(order))))
		}
	}
	return slices.Concat([]rule{
		diff(fmt.Sprintf("diff(%%s, %d, axis=%d)", order, axis), axis, order),
		diff("D(%s)", 0, 1),
		func() expr { return made("dct(%s)", func(a ...array) array { return a[0].dct() }, sub(s)) },
		func() expr {
			return made(fmt.Sprintf("gradient(%%s)[%d]", axis), func(a ...array) array { return array{s.lengths(), a[0].gradient([]int{axis}).elements} }, sub(s))
		},
		func() expr {
			return made("convolution(%s, %s)", func(a ...array) array {
				return a[1].alongAxis(0, s[0].value, func(line []form, i int) form {
					padded := slices.Concat([]form{{}}, line, []form{{}})
					return dot(a[0].elements, []form{padded[i+2], padded[i+1], padded[i]})
				})
			}, d.constant(shape{fixed(3)}, 1), sub(s))
		},
	}, when(len(s) == 3 && s[0] == fixed(2), func() expr {
		return made("gradient(%s, axes=[1, 0])", func(a ...array) array { return a[0].gradient([]int{1, 0}) }, sub(s[1:]))
	}))
}
