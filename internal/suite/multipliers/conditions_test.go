package multipliers

import (
	"math"
	"slices"
	"testing"
	"time"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"github.com/proxgen/proxgen/gen"
	"github.com/proxgen/proxgen/internal/testkit/naive"
	"github.com/proxgen/proxgen/internal/testkit/solvertest"
	"github.com/proxgen/proxgen/spec"
)

// lagrangian is f + the sum of y'(left - right), as the naive evaluator has it.
type lagrangian struct {
	*naive.Model
	duals map[string]naive.Array
}

// argument returns z of a constraint.
func (l lagrangian) argument(t *spec.Term, x []float64) []float64 {
	z := slices.Clone(l.Apply(t.Operator, naive.Array{Shape: l.Shape(l.Spec.Variable.Shape), Data: x}).Data)
	if t.Offset != nil {
		floats.Sub(z, l.Data[t.Offset.Data.Name].(naive.Array).Data)
	}
	return z
}

func (l lagrangian) field(t *spec.Term, name string) float64 {
	n := t.Args[name].Number
	if n.Param != nil {
		return l.Params[n.Param.Name]
	}
	return n.Literal
}

// priced returns y'(left - right) of one constraint.
func (l lagrangian) priced(t *spec.Term, y, x []float64) (sum float64) {
	z := l.argument(t, x)
	switch t.Kind.Name {
	case "equal", "less_equal":
		return floats.Dot(y, z) - l.field(t, "value")*floats.Sum(y)
	case "box":
		for i, v := range z {
			sum += max(y[i], 0)*(v-l.field(t, "upper")) + max(-y[i], 0)*(l.field(t, "lower")-v)
		}
		return sum
	case "simplex":
		return y[0] * (floats.Sum(z) - l.field(t, "radius"))
	case "l1_ball":
		return y[0] * (floats.Norm(z, 1) - l.field(t, "radius"))
	case "l2_ball":
		return y[0] * (floats.Norm(z, 2) - l.field(t, "radius"))
	case "monotone":
		return floats.Dot(y, z[:len(z)-1]) - floats.Dot(y, z[1:])
	}
	return -floats.Dot(y, z) // z lies in a cone
}

// at returns the Lagrangian. The signs of a simplex have no multipliers, so it is +Inf where they are wrong.
func (l lagrangian) at(x []float64) float64 {
	sum, _ := l.Evaluate(x, nil)
	for _, d := range l.Spec.Duals {
		t := d.Sum[0].Term
		if t.Kind.Name == "simplex" && slices.Min(l.argument(t, x)) < -1e-7 {
			return math.Inf(1)
		}
		sum += l.priced(t, l.duals[d.Name].Data, x)
	}
	return sum
}

// outsideDualCone returns how far y is from the values that the multipliers of t may take.
func outsideDualCone(t *spec.Term, y []float64) float64 {
	switch t.Kind.Name {
	case "equal", "box", "simplex":
		return 0
	case "second_order_cone":
		return floats.Norm(y[1:], 2) - y[0]
	case "exponential_cone", "power_cone":
		outside := 0.0
		for triple := range slices.Chunk(y, 3) {
			u, v, w := triple[0], triple[1], triple[2]
			if a := t.Args["exponent"]; a != nil {
				a := a.Number.Literal
				outside = max(outside, -u, -v, math.Abs(w)-math.Pow(max(u, 0)/a, a)*math.Pow(max(v, 0)/(1-a), 1-a))
			} else if u < -1e-9 {
				outside = max(outside, -u*math.Exp(v/u-1)-w)
			} else {
				outside = max(outside, u, -v, -w)
			}
		}
		return outside
	case "psd": // z is held symmetric too, which frees the skew part of y
		var eigen mat.EigenSym
		var sum mat.Dense
		square := mat.NewDense(3, 3, y)
		sum.Add(square, square.T())
		eigen.Factorize(mat.NewSymDense(3, sum.RawMatrix().Data), false)
		return -eigen.Values(nil)[0]
	}
	return -slices.Min(y)
}

// instance returns a model in which the fit is well posed and the constraints bind.
func instance(t *testing.T, p pairing) *naive.Model {
	s, err := gen.Parse("problem.yaml", []byte(p.text(p.method)))
	if err != nil {
		t.Fatal(err)
	}
	columns := s.Variable.Shape[0].Const
	m := naive.Synthesise(s, map[string]int{"n": 4 * columns}, nil, 7)
	floats.Scale(math.Sqrt(float64(columns)), m.Data["A"].(naive.Array).Data)
	floats.Scale(2*math.Sqrt(float64(columns)), m.Data["b"].(naive.Array).Data) // the free fit then has elements near 1
	for _, term := range s.Terms {
		if term.Kind.Name == "power_cone" { // the free fit lies inside it as it was drawn
			floats.AddConst(1, m.Data[term.Offset.Data.Name].(naive.Array).Data)
		}
	}
	m.Params["move"] = s.Params[0].Default
	return m
}

func TestOptimalityConditionsAndSensitivity(t *testing.T) {
	for _, p := range pairings() {
		t.Run(p.key(), func(t *testing.T) {
			m, tolerance, slack := instance(t, p), 1e-10, 1e-4
			if p.single {
				tolerance, slack = 1e-6, 5e-3
			}
			s := solvertest.New(t, p.key(), m.Data)
			s.Options.Tolerance, s.Options.MaxTime = tolerance, time.Minute
			r := s.Converge(t)
			l := lagrangian{m, s.Duals()}

			for _, d := range m.Spec.Duals {
				term, y := d.Sum[0].Term, l.duals[d.Name].Data
				if floats.Norm(y, 2) < 100*slack {
					t.Errorf("%s does not bind, so its multipliers %v show nothing", d.Name, y)
				}
				if outside := outsideDualCone(term, y); outside > slack {
					t.Errorf("the multipliers of %s lie %g outside their cone: %v", d.Name, outside, y)
				}
				if product := l.priced(term, y, r.X); math.Abs(product) > slack {
					t.Errorf("%s and its multipliers are not complementary: %g", d.Name, product)
				}
			}
			const step = 1e-6
			for i := range r.X {
				for _, sign := range []float64{1, -1} {
					moved := slices.Clone(r.X)
					moved[i] += sign * step
					if slope := (l.at(moved) - l.at(r.X)) / step; slope < -slack {
						t.Errorf("the Lagrangian has the slope %g along %+g times x[%d]", slope, sign, i)
					}
				}
			}
			if !p.single {
				l.agreesWithMovedBounds(t, s, r.X)
			}
			s.NoAllocations(t)
		})
	}
}

// agreesWithMovedBounds holds the change of the optimum against that of the Lagrangian at the old solution.
func (l lagrangian) agreesWithMovedBounds(t *testing.T, s *solvertest.Solver, x []float64) {
	const step = 1e-4
	move := func(by float64) (optimum, predicted float64) {
		l.Params["move"] += by
		s.Set("move", l.Params["move"])
		random := solvertest.NewRandom(3)
		for _, term := range l.Spec.Terms {
			if term.Offset != nil {
				offset := l.Data[term.Offset.Data.Name].(naive.Array).Data
				floats.AddScaled(offset, by, random.Vector(len(offset)))
			}
		}
		if err := s.Update(l.Data); err != nil {
			t.Fatal(err)
		}
		return s.Converge(t).Objective, l.at(x)
	}
	above, predictedAbove := move(step)
	below, predictedBelow := move(-2 * step)
	got, want := (predictedAbove-predictedBelow)/(2*step), (above-below)/(2*step)
	if !(math.Abs(got-want) <= 2e-3*math.Abs(want)+2e-4) {
		t.Errorf("the multipliers give the optimum the slope %g, but it has %g", got, want)
	}
}
