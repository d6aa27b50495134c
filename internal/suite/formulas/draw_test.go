package formulas

import (
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"strings"

	"github.com/proxgen/proxgen/internal/testkit/solvertest"
	"github.com/proxgen/proxgen/runtime/matrix"
)

// size is the length of an axis, as a formula writes it and as the data makes it.
type size struct {
	text  string
	value int
}

func fixed(n int) size { return size{fmt.Sprint(n), n} }

func (s size) plus(k int) size { return size{fmt.Sprintf("(%s + %d)", s.text, k), s.value + k} }

func (s size) times(t size) size { return size{s.text + " * " + t.text, s.value * t.value} }

type shape []size

func (s shape) String() string {
	words := make([]string, len(s))
	for i, size := range s {
		words[i] = size.text
	}
	return "[" + strings.Join(words, ", ") + "]"
}

func (s shape) lengths() (lengths []int) {
	for _, size := range s {
		lengths = append(lengths, size.value)
	}
	return lengths
}

func (s shape) count() size {
	count := fixed(1)
	for _, size := range s {
		count = count.times(size)
	}
	return count
}

func (s shape) with(axis int, size size) shape {
	return slices.Replace(slices.Clone(s), axis, axis+1, size)
}

func (s shape) inserted(axis int, size size) shape { return slices.Insert(slices.Clone(s), axis, size) }

// expr is a formula, and what it means.
type expr struct {
	text string
	in   func(*world) array
}

type variable struct {
	name      string
	shape     shape
	symmetric bool
}

// draw makes a random model around a planted point, at which every function is finite and every constraint holds.
type draw struct {
	*rand.Rand
	planted      *world // also holds the data and params
	data         solvertest.Data
	variables    []variable
	declarations map[string][]string // the lines under each key
	frozen       bool                // the leaves are data, not variables
}

func newDraw(seed uint64) *draw {
	d := &draw{Rand: rand.New(rand.NewPCG(seed, 14)), planted: &world{names: map[string]array{}}, data: solvertest.Data{}, declarations: map[string][]string{}}
	d.given(shape{{"n", 4}, {"m", 3}}, "dense", d.NormFloat64)
	d.declare("sizes", "T: 2")
	d.declare("operators", "D: {type: diff}")
	return d
}

func (d *draw) declare(key, format string, args ...any) {
	d.declarations[key] = append(d.declarations[key], fmt.Sprintf(format, args...))
}

func pick[T any](d *draw, choices ...T) T { return choices[d.IntN(len(choices))] }

func (d *draw) size() size {
	return pick(d, size{"n", 4}, size{"m", 3}, size{"m", 3}, size{"T", 2}, fixed(2))
}

func (d *draw) shape(axes int) (s shape) {
	for range axes {
		s = append(s, d.size())
	}
	return s
}

// named plants an array under a new name.
func (d *draw) named(prefix string, s shape, element func() float64) expr {
	name := fmt.Sprint(prefix, len(d.planted.names))
	d.planted.names[name] = tabulate(s.lengths(), func([]int) form { return number(element()) })
	return expr{name, func(w *world) array { return w.names[name] }}
}

// given returns new data, or for a scalar a new param.
func (d *draw) given(s shape, kind string, element func() float64) expr {
	if len(s) == 0 {
		p := d.named("p", s, element)
		d.declare("params", "%s: %v", p.text, d.at(p)[0])
		return p
	}
	e := d.named("a", s, element)
	d.declare("data", "%s: {type: %s, shape: %v}", e.text, kind, s)
	d.data[e.text] = matrix.Array[float64]{Shape: s.lengths(), Data: d.at(e)}
	return e
}

func (d *draw) positive() float64 { return 0.3 + d.Float64() }

func (d *draw) at(e expr) []float64 { return e.in(d.planted).values() }

func (d *draw) matrix(rows, cols size) expr {
	kind, element := "dense", d.NormFloat64
	if d.IntN(3) == 0 {
		kind, element = "sparse", func() float64 { return pick(d, 0, d.NormFloat64()) }
	}
	switch d.IntN(8) {
	case 0, 1:
		return made("%s.T", func(a ...array) array { return a[0].transposed() }, d.given(shape{cols, rows}, kind, element))
	case 2:
		return d.constant(shape{rows, cols}, 1)
	}
	return d.given(shape{rows, cols}, kind, element)
}

// constant returns any expression of data and params.
func (d *draw) constant(s shape, depth int) expr {
	if depth <= 0 || d.IntN(3) > 0 {
		return d.given(s, "dense", d.NormFloat64)
	}
	defer func(was bool) { d.frozen = was }(d.frozen)
	d.frozen = true
	return d.curved(s, pick(d, convex, concave), depth)
}

// leaf returns a variable of the shape: an old one, or a map of one, or else a new one.
func (d *draw) leaf(s shape) expr {
	const mostVariables = 3
	if d.frozen {
		return d.given(s, "dense", d.NormFloat64)
	}
	name := func(v variable) expr { return expr{v.name, func(w *world) array { return w.names[v.name] }} }
	if i := slices.IndexFunc(d.variables, func(v variable) bool { return slices.Equal(v.shape, s) }); i >= 0 && d.IntN(4) > 0 {
		return name(d.variables[i])
	}
	if len(d.variables) == mostVariables {
		v := pick(d, d.variables...)
		return made("reshape(%s @ flatten(%s), "+s.String()+")", func(a ...array) array {
			return array{s.lengths(), matmul(a[0], array{[]int{len(a[1].elements)}, a[1].elements}).elements}
		}, d.given(shape{s.count(), v.shape.count()}, "dense", func() float64 { return d.NormFloat64() / 3 }), name(v))
	}
	e := d.named("x", s, func() float64 { return 2*d.Float64() - 1 })
	v := variable{e.text, s, len(s) == 2 && s[0] == s[1] && d.IntN(2) == 0}
	if d.variables = append(d.variables, v); v.symmetric {
		d.planted.names[v.name] = symmetric(d.planted.names[v.name])
	}
	d.declare("variables", "%s: {shape: %v, symmetric: %v}", v.name, s, v.symmetric)
	return e
}

// symmetric mirrors the upper triangle.
func symmetric(a array) array {
	return tabulate(a.shape, func(at []int) form { return a.entry(min(at[0], at[1]), max(at[0], at[1])) })
}

// madeIn returns the formula whose text has a %s for each part.
func madeIn(format string, f func(w *world, a ...array) array, parts ...expr) expr {
	texts := make([]any, len(parts))
	for i, part := range parts {
		texts[i] = part.text
	}
	return expr{fmt.Sprintf(format, texts...), func(w *world) array {
		arrays := make([]array, len(parts))
		for i, part := range parts {
			arrays[i] = part.in(w)
		}
		return f(w, arrays...)
	}}
}

func made(format string, f func(a ...array) array, parts ...expr) expr {
	return madeIn(format, func(_ *world, a ...array) array { return f(a...) }, parts...)
}

// each returns a formula that acts by element, on parts that broadcast to a shape.
func each(format string, s shape, f func(w *world, x ...form) form, parts ...expr) expr {
	return madeIn(format, func(w *world, arrays ...array) array {
		return tabulate(s.lengths(), func(at []int) form {
			elements := make([]form, len(arrays))
			for i, a := range arrays {
				elements[i] = a.at(at...)
			}
			return f(w, elements...)
		})
	}, parts...)
}

func scaled(k float64, s shape, e expr) expr {
	return each(fmt.Sprintf("(%g * %%s)", k), s, func(_ *world, x ...form) form { return x[0].times(k) }, e)
}

// tame scales an expression down to about 1 at the planted point.
func (d *draw) tame(s shape, e expr) expr {
	values := d.at(e)
	if largest := max(slices.Max(values), -slices.Min(values)); largest > 3 {
		return scaled(math.Exp2(-math.Floor(math.Log2(largest))), s, e)
	}
	return e
}

// inside shifts an expression to at least 1 at the planted point.
func (d *draw) inside(s shape, e expr) expr {
	shift := math.Ceil(1 - slices.Min(d.at(e)))
	return each(fmt.Sprintf("(%%s + %g)", shift), s, func(_ *world, x ...form) form { return x[0].plus(number(shift)) }, e)
}

// part returns a shape that broadcasts to s.
func (d *draw) part(s shape) shape {
	if s = s[pick(d, 0, d.IntN(len(s)+1)):]; len(s) > 1 && d.IntN(3) == 0 {
		return s.with(d.IntN(len(s)), fixed(1))
	}
	return s
}

// shared sometimes puts an expression under let.
func (d *draw) shared(e expr) expr {
	if d.IntN(8) > 0 {
		return e
	}
	name := fmt.Sprint("e", len(d.declarations["let"]))
	d.declare("let", "%s: %s", name, e.text)
	return expr{name, e.in}
}
