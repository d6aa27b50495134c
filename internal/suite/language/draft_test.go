package language

import (
	"fmt"
	"math/rand/v2"
	"slices"
	"strings"

	"github.com/proxgen/proxgen/gen"
	"github.com/proxgen/proxgen/internal/testkit/naive"
	"github.com/proxgen/proxgen/spec"
)

// draft is a spec being written at random. Whatever it leaves to chance comes from its seed.
type draft struct {
	*rand.Rand
	variable          []string
	fixed             bool // sizes are integers
	thorough          bool // options are never left out
	whole             bool // optional groups are left out
	intercept, single bool
	data, params      []string
	smooth, prox      []string
	sizes             []namedSize
}

// namedSize is free, or follows from the model's earlier sizes.
type namedSize struct {
	name    string
	follows func(m *naive.Model) int
}

// Free sizes leave room for two second differences, and cross the width of a vector register.
const leastSize, mostSize = 6, 19

func newDraft(seed uint64) *draft { return &draft{Rand: rand.New(rand.NewPCG(seed, 3))} }

// over gives the variable its shape, and returns d.
func (d *draft) over(shape ...string) *draft {
	d.variable = shape
	d.declare("dense", shape...) // binds the sizes
	return d
}

func (d *draft) clone() *draft {
	c := *d
	c.data, c.params, c.sizes = slices.Clone(d.data), slices.Clone(d.params), slices.Clone(d.sizes)
	c.smooth, c.prox = slices.Clone(d.smooth), slices.Clone(d.prox)
	return &c
}

func (d *draft) chance(p float64) bool { return d.Float64() < p }

func (d *draft) option(p float64) bool { return d.thorough || d.chance(p) }

func pick[T any](d *draft, choices ...T) T { return choices[d.IntN(len(choices))] }

func (d *draft) freeSize() string {
	if d.fixed {
		return fmt.Sprint(leastSize + d.IntN(mostSize-leastSize+1))
	}
	return d.size(nil)
}

func (d *draft) size(follows func(m *naive.Model) int) string {
	name := fmt.Sprint("n", len(d.sizes))
	d.sizes = append(d.sizes, namedSize{name, follows})
	return name
}

// spell returns a shape as data can declare it.
func (d *draft) spell(shape spec.Shape) (axes []string) {
	for _, size := range shape {
		text := size.String()
		if strings.Contains(text, " ") {
			text = d.size(func(m *naive.Model) int { return m.Shape(spec.Shape{size})[0] })
		}
		axes = append(axes, text)
	}
	return axes
}

func list(items ...string) string { return "[" + strings.Join(items, ", ") + "]" }

func (d *draft) declare(kind string, shape ...string) string {
	if kind == "dense" && len(shape) == 1 {
		kind = "vector"
	}
	name := fmt.Sprint("a", len(d.data))
	d.data = append(d.data, fmt.Sprintf("%s: {type: %s, shape: %s}", name, kind, list(shape...)))
	return name
}

func (d *draft) array(shape spec.Shape) string { return d.declare("dense", d.spell(shape)...) }

func (d *draft) param(name string, value float64) string {
	d.params = append(d.params, fmt.Sprintf("%s: %g", name, value))
	return name
}

// scalar returns value as a literal or a param.
func (d *draft) scalar(value float64) string {
	if d.option(0.5) {
		return d.param(fmt.Sprint("p", len(d.params)), value)
	}
	return fmt.Sprint(value)
}

// element returns value, or data of the given shape.
func (d *draft) element(value float64, shape spec.Shape) string {
	if d.option(0.5) {
		return d.array(shape)
	}
	return d.scalar(value)
}

func (d *draft) text(method string) string {
	var text strings.Builder
	section := func(head, lead string, lines []string) {
		if len(lines) > 0 {
			fmt.Fprintf(&text, "%s:\n%s%s\n", head, lead, strings.Join(lines, "\n"+lead))
		}
	}
	if d.single {
		text.WriteString("precision: float32\n")
	}
	section("data", "  ", d.data)
	section("params", "  ", d.params)
	fmt.Fprintf(&text, "variable: {shape: %s, intercept: %v}\nobjective:\n", list(d.variable...), d.intercept)
	section("  smooth", "    - ", d.smooth)
	section("  prox", "    - ", d.prox)
	if method != "" {
		fmt.Fprintf(&text, "method: %s\n", method)
	}
	return text.String()
}

func (d *draft) parse(method string) (*spec.Spec, error) {
	return gen.Parse("draft.yaml", []byte(d.text(method)))
}

// probe returns a term with the given fields as the parser sees it, or nil if that refuses it.
func (d *draft) probe(fields string) *spec.Term {
	c := d.clone()
	c.intercept, c.smooth, c.prox = false, nil, []string{"{" + fields + "}"}
	s, err := c.parse("")
	if err != nil {
		return nil
	}
	return s.Terms[0]
}

// model returns the draft with data, and with the free sizes that draw gives, or nil if those do not fit.
func (d *draft) model(seed uint64, draw func() int) *naive.Model {
	s, err := d.parse("")
	if err != nil {
		panic(err)
	}
	sized := &naive.Model{Sizes: map[string]int{}}
	for _, size := range d.sizes {
		if size.follows == nil {
			sized.Sizes[size.name] = draw()
		} else {
			sized.Sizes[size.name] = size.follows(sized)
		}
	}
	for _, fit := range s.Fits {
		left, right := naive.Count(sized.Shape(fit.Left)), naive.Count(sized.Shape(fit.Right))
		if left < right || left > right && !fit.AtLeast {
			return nil
		}
	}
	return naive.Synthesise(s, sized.Sizes, customs, seed)
}
