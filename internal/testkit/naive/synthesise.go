package naive

import (
	"cmp"
	"math"
	"math/rand/v2"
	"slices"

	"gonum.org/v1/gonum/mat"

	"github.com/proxgen/proxgen/runtime/matrix"
	"github.com/proxgen/proxgen/spec"
)

// Synthesise makes up data for s, with the given named sizes and custom functions.
// Each input suits its first use: labels are labels, a quadratic's matrix is
// positive definite, and so on. Data that sets the bounds, value or offset of a
// constraint lets Anchor meet it.
func Synthesise(s *spec.Spec, sizes map[string]int, funcs map[string]any, seed uint64) *Model {
	m := &Model{Spec: s, Sizes: sizes, Data: map[string]any{}, Params: map[string]float64{}, Funcs: funcs}
	y := synthesiser{m, rand.New(rand.NewPCG(seed, 2))}
	for _, t := range s.Terms {
		y.product(t.Operator)
		y.term(t)
	}
	for _, d := range s.Data {
		if d.Type == spec.GraphData {
			y.graph(d, 2)
		}
		y.fill(d, y.normal)
	}
	return m
}

// Anchor returns the point whose elements are equal and sum to 1.
func (m *Model) Anchor() []float64 {
	shape := m.Shape(m.Spec.Variable.Shape)
	return build(shape, func(int) float64 { return 1 / float64(Count(shape)) }).Data
}

type synthesiser struct {
	*Model
	*rand.Rand
}

func (y synthesiser) normal(int) float64 { return y.NormFloat64() }

func (y synthesiser) uniform(lower, upper float64) func(int) float64 {
	return func(int) float64 { return lower + (upper-lower)*y.Float64() }
}

// fill sets d, unless that is nil or already set.
func (y synthesiser) fill(d *spec.Data, element func(i int) float64) {
	if d == nil || y.Data[d.Name] != nil {
		return
	}
	y.Data[d.Name] = build(y.Shape(d.Shape), func(i int) float64 {
		if y.Spec.Precision == spec.Float32 {
			return float64(float32(element(i)))
		}
		return element(i)
	})
}

// fields fills whatever data the fields name, and is still unset.
func (y synthesiser) fields(fields []spec.Field, args spec.Args) {
	for _, f := range fields {
		arg, element := cmp.Or(args[f.Name], &spec.Arg{}), y.normal
		if f.Range > spec.Extended {
			element = y.uniform(0.1, 0.9)
		}
		for _, n := range append([]spec.Number{arg.Number, {Data: arg.Data}}, arg.Numbers...) {
			y.fill(n.Data, element)
		}
		for _, part := range arg.Operators {
			y.product(part)
		}
	}
}

func (y synthesiser) product(product []*spec.Operator) {
	for _, op := range product {
		in := y.Shape(op.In)
		if op.Matrix != nil {
			y.fill(op.Matrix, func(int) float64 {
				return indicator(op.Matrix.Type == spec.DenseData || y.IntN(2) == 0) * y.NormFloat64() / math.Sqrt(float64(in[0]))
			})
			continue
		}
		if graph := op.Args["graph"]; graph != nil {
			y.graph(graph.Data, Count(in))
		}
		if indices := op.Args["indices"]; indices != nil {
			if axis := op.Args["axis"]; axis != nil {
				in = in[axis.Int : axis.Int+1]
			}
			y.fill(indices.Data, func(int) float64 { return float64(y.IntN(Count(in))) })
		}
		y.fields(op.Kind.Fields, op.Args)
	}
}

func (y synthesiser) graph(d *spec.Data, nodes int) {
	if y.Data[d.Name] != nil {
		return
	}
	edges := make(matrix.Graph, y.Shape(d.Shape)[0])
	for k := range edges {
		edges[k] = [2]int{y.IntN(nodes), y.IntN(nodes)}
	}
	y.Data[d.Name] = edges
}

func dataOf(n *spec.Number) *spec.Data { return cmp.Or(n, &spec.Number{}).Data }

func (y synthesiser) term(t *spec.Term) {
	shape := y.Shape(t.Shape)
	field := func(name string) *spec.Arg { return cmp.Or(t.Args[name], &spec.Arg{}) }
	switch target := dataOf(t.Target); {
	case t.Kind.Target == spec.TwoClasses:
		y.fill(target, y.labels(2))
	case t.Kind.Target == spec.ManyClasses:
		y.fill(target, y.labels(shape[1]))
	case t.Kind.Name == "poisson", t.Kind.Name == "kl", t.Kind.Name == "gamma":
		y.fill(target, y.uniform(0.5, 3))
	case t.Kind.Name == "poisson_identity", t.Kind.Name == "tweedie", t.Kind.Name == "cox":
		y.fill(target, func(int) float64 { return float64(y.IntN(4)) })
	default:
		y.fill(target, y.normal)
	}
	if t.Kind.Name == "sorted_l1" {
		y.fill(dataOf(t.Weights), func(i int) float64 { return 1 / math.Sqrt(float64(i+1)) })
	}
	y.fill(dataOf(t.Weights), y.uniform(0.5, 2))
	if d := field("groups").Groups.Data; d != nil && y.Data[d.Name] == nil {
		groups := make(matrix.Groups, y.Shape(d.Shape)[0])
		for g := range groups {
			groups[g] = y.Perm(Count(shape))[:1+y.IntN(min(Count(shape), 4))]
		}
		if t.Kind.Name != "group_l2" { // the others' groups are disjoint
			order, length := y.Perm(Count(shape)), Count(shape)/len(groups)
			for g := range groups {
				groups[g] = order[g*length:][:length]
			}
		}
		y.Data[d.Name] = groups
	}
	if d := field("matrix").Data; d != nil {
		var q mat.SymDense
		q.SymOuterK(1/float64(shape[0]), dense(build([]int{shape[0], 2 * shape[0]}, y.normal)))
		y.fill(d, func(i int) float64 { return q.At(i/shape[0], i%shape[0]) })
	}

	y.fill(field("radii").Data, y.uniform(0.5, 2))
	anchor := y.Apply(t.Operator, Array{Shape: y.Shape(y.Spec.Variable.Shape), Data: y.Anchor()}).Data
	y.fill(dataOf(t.Offset), func(i int) float64 {
		if inside, restricted := y.inside(t, shape, i); restricted {
			return anchor[i] - inside
		}
		return y.NormFloat64()
	})
	z := y.argument(t, y.Anchor(), nil).Data
	y.fill(field("lower").Number.Data, func(i int) float64 { return z[i] - y.Float64() })
	y.fill(field("upper").Number.Data, func(i int) float64 { return z[i] + y.Float64() })
	y.fill(field("value").Number.Data, func(i int) float64 { return z[i] + indicator(t.Kind.Name != "equal")*y.Float64() })
	y.fields(t.Kind.Fields, t.Args)
}

// labels returns labels in which every class occurs.
func (y synthesiser) labels(classes int) func(i int) float64 {
	return func(i int) float64 {
		if i >= classes {
			i = y.IntN(classes)
		}
		return float64(7 - 3*i)
	}
}

// inside returns element i of a point where t is finite, and whether there are others where it is not.
func (y synthesiser) inside(t *spec.Term, shape []int, i int) (z float64, restricted bool) {
	switch t.Kind.Name {
	case "nonnegative", "kl", "log_barrier", "entropy", "poisson_identity", "power", "geo_mean", "quad_over_lin", "relative_entropy":
		return 0.25, true
	case "simplex", "second_order_cone", "exponential_cone", "power_cone":
		for g, members := range y.Groups(t) {
			if k := slices.Index(members, i); k >= 0 {
				return map[string]float64{
					"simplex": y.radius(t, g) / float64(len(members)), "second_order_cone": indicator(k == 0),
					"exponential_cone": float64(k) - 0.5, "power_cone": indicator(k < 2),
				}[t.Kind.Name], true
			}
		}
	case "psd", "log_det":
		return indicator(i/shape[0] == i%shape[0]), true
	case "monotone":
		return float64(i) / 8, true
	case "equal":
		if value := t.Args["value"].Number; value.Data == nil {
			return y.at(value, i), true
		}
	}
	return 0, t.Kind.Constraint || t.Args["violation"] != nil
}
