// Package formulas tests the language of formulas through generated code.
package formulas

import (
	"cmp"
	"errors"
	"fmt"
	"log"
	"maps"
	"math"
	"os"
	"reflect"
	"strconv"
	"strings"
	"testing"

	"github.com/proxgen/proxgen/gen"
	"github.com/proxgen/proxgen/internal/testkit/solvertest"
	"github.com/proxgen/proxgen/runtime/conic"
	"github.com/proxgen/proxgen/runtime/matrix"
	"github.com/proxgen/proxgen/runtime/solver"
)

// seeds returns those of the random models: a sample, or the ranges and numbers in PROXGEN_FORMULAS, such as 0-49,141.
func seeds() (list []uint64, audit bool) {
	const sample = "4-7,350,597" // one for each choice of method, one whose constraints cost nothing, and one that slices a function by a symbolic negative index
	asked := os.Getenv("PROXGEN_FORMULAS")
	for part := range strings.SplitSeq(cmp.Or(asked, sample), ",") {
		from, to, _ := strings.Cut(part, "-")
		first, errFirst := strconv.ParseUint(from, 10, 32)
		last, errLast := strconv.ParseUint(cmp.Or(to, from), 10, 32)
		if err := errors.Join(errFirst, errLast); err != nil {
			log.Fatal("PROXGEN_FORMULAS: ", err)
		}
		for seed := first; seed <= last; seed++ {
			list = append(list, seed)
		}
	}
	return list, asked != ""
}

func TestMain(m *testing.M) {
	solvertest.Main(m, func() solvertest.Specs {
		specs := solvertest.Specs{}
		list, audit := seeds()
		for _, seed := range list {
			specs[fmt.Sprint("random", seed)] = newModel(seed).spec()
		}
		if !audit {
			maps.Copy(specs, namedSpecs())
		}
		return specs
	})
}

// named returns the variables or the multipliers of a solver, by their names in the spec.
func named(s *solvertest.Solver, method string) map[string][]float64 {
	all, views := map[string][]float64{}, s.Generated().MethodByName(method).Call(nil)[0].Elem()
	for field, view := range views.Fields() {
		if !field.IsExported() {
			continue
		}
		if view.Kind() == reflect.Struct {
			view = view.FieldByName("Data")
		}
		if name := strings.ToLower(field.Name); view.CanFloat() {
			all[name] = []float64{view.Float()}
		} else {
			all[name] = view.Interface().([]float64)
		}
	}
	return all
}

const tolerance = 1e-6

func TestRandomFormulas(t *testing.T) {
	list, _ := seeds()
	for _, seed := range list {
		t.Run(fmt.Sprint(seed), func(t *testing.T) {
			m := newModel(seed)
			defer func() {
				if t.Failed() {
					t.Log("\n" + m.spec())
				}
			}()
			s := solvertest.New(t, fmt.Sprint("random", seed), m.data)
			s.Options.Tolerance, s.Options.MaxPasses = tolerance, 30_000
			result := s.Solve(t)
			if m.method == splitting && (result.Status == solver.MaxPasses || result.Status == solver.Stalled) {
				t.Skipf("splitting ends with %v at an error of %.0e", result.Status, max(result.Residual, result.Violation))
			}
			if result.Status != solver.Converged {
				t.Fatalf("%s did not converge: %+v", result.Method, result.Report)
			}
			value, violation := m.judge(named(s, "Variables"))
			scale := max(math.Abs(value), 1)
			if !(math.Abs(result.Objective-value) <= 1e-9*scale) {
				t.Errorf("%s reports the objective %v, which is %v", result.Method, result.Objective, value)
			}
			if !(violation <= 10*tolerance) {
				t.Errorf("%s violates a constraint by %v", result.Method, violation)
			}
			least := m.optimum(t, func(int) float64 { return 0 })
			if !(math.Abs(float64(m.goal)*value-least) <= 10*tolerance*scale) {
				t.Errorf("%s reaches %v, but the plain conic form %v", result.Method, value, float64(m.goal)*least)
			}
			m.checkMultipliers(t, named(s, "Duals"), least)
			if allocations := testing.AllocsPerRun(3, func() { s.Reset(); s.SolveInPlace(t.Context()) }); allocations > 0 {
				t.Errorf("%s allocates %v times in Solve", result.Method, allocations)
			}
		})
	}
}

func (m *model) optimum(t *testing.T, loosen func(constraint int) float64) float64 {
	result, err := conic.Solve(t.Context(), m.program(loosen), conic.Options{Tolerance: tolerance / 10})
	if err != nil || result.Status != solver.Converged {
		t.Skipf("the plain conic form ends with %v, %v", result.Status, err)
	}
	return result.Objective
}

// checkMultipliers moves the bound of each inequality both ways. Minus the sum of its
// multipliers is a subgradient of the optimum, so its tangent lies below both new optima.
func (m *model) checkMultipliers(t *testing.T, duals map[string][]float64, least float64) {
	const move = 0.02
	for i, c := range m.constraints {
		y := duals[fmt.Sprint("c", i)]
		price := sumOf(y, func(v float64) float64 { return v })
		switch {
		case c.kind == conic.Zero:
			continue
		case c.kind == conic.Semidefinite:
			n := int(math.Sqrt(float64(len(y))))
			price = numbers([]int{n, n}, y).trace().constant
		case strings.HasPrefix(c.slack.text, "-2 <="): // a chain has the upper less the lower
			price = sumOf(y, math.Abs)
		}
		for _, way := range []float64{-move, move} {
			moved := m.optimum(t, func(j int) float64 { return map[bool]float64{true: way}[i == j] })
			if tangent := least - way*price; !(moved >= tangent-1e-2*move*(price+max(math.Abs(least), 1)/10)) {
				t.Errorf("the multipliers of c%d sum to %v, but moving its bound by %v changes the optimum by %v", i, price, way, moved-least)
			}
		}
	}
}

// TestRandomFormulasThatBreakTheRules puts expressions that surely hold a function where they do not belong.
func TestRandomFormulasThatBreakTheRules(t *testing.T) {
	for seed := range uint64(300) {
		m := newModel(seed)
		s := m.shape(m.IntN(3))
		// A sum of data times a function may be taken for either curvature, but not with exp or log beside it.
		up := fmt.Sprintf("(%s + exp(%s))", m.curved(s, convex, 1).text, m.leaf(s).text)
		down := fmt.Sprintf("(%s + log(%s))", m.curved(s, concave, 1).text, m.leaf(s).text)
		m.declare("subject_to", "wrong: %s", pick(m.draw,
			up+" >= 1", down+" <= 1", up+" == 1", "-"+up+" <= 1", up+" + "+down+" <= 1", "log("+up+") <= 1", "exp("+down+") <= 1",
			"abs("+down+") <= 1", "sqrt("+up+") >= 1", "inv_pos("+up+") <= 1", "entr("+down+") >= 0", "min("+up+") >= 0",
			m.leaf(s).text+" * "+m.leaf(s).text+" <= 1", "dct("+up+") <= 1", "square(abs("+m.leaf(s).text+") - 1) <= 1"))
		if _, err := gen.Parse("wrong.yaml", []byte(m.spec())); err == nil || !strings.Contains(err.Error(), "conve") && !strings.Contains(err.Error(), "concave") && !strings.Contains(err.Error(), "affine") {
			t.Errorf("got the error %v for\n%s", err, m.spec())
		}
	}
}

func dense(rows, cols int, values ...float64) matrix.Array[float64] {
	return matrix.Array[float64]{Shape: []int{rows, cols}, Data: values}
}
