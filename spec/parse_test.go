package spec_test

import (
	"fmt"
	"math"
	"strings"
	"testing"
	"time"

	"github.com/google/go-cmp/cmp"

	"github.com/proxgen/proxgen/spec"
)

// smallest is a whole spec, to which tests add sections.
const smallest = "variable: {shape: [3]}\nobjective: {prox: [{type: l1}]}\n"

func expect[T any](t *testing.T, what string, got, want T, options ...cmp.Option) {
	t.Helper()
	if diff := cmp.Diff(want, got, options...); diff != "" {
		t.Errorf("%s (-want +got):\n%s", what, diff)
	}
}

func describeProduct(product []*spec.Operator) string {
	var steps []string
	for _, op := range product {
		what := "matrix"
		if op.Kind != nil {
			what = op.Kind.Name
		}
		steps = append(steps, strings.TrimSpace(fmt.Sprintf("%s %s %s", op.Name, what, op.Out)))
	}
	return strings.Join(steps, " > ")
}

func TestModel(t *testing.T) {
	s := parse(t, string(read(t, "testdata/valid/everything.yaml")))
	expect(t, "name", s.Name, "EveryThing")
	expect(t, "precision", s.Precision, spec.Float32)
	expect(t, "sizes", s.Sizes, map[string]int{"n": 60000, "d": 784})
	expect(t, "stop", s.Stop, spec.Stop{Tolerance: 1e-6, MaxPasses: 1000, MaxTime: 2 * time.Minute})
	expect(t, "param", *s.Params[0], spec.Param{Pos: spec.Pos{Line: 14, Column: 10}, Name: "λ", GoName: "Λ", Default: 0.5})

	var terms []string
	for _, term := range s.Terms {
		terms = append(terms, fmt.Sprintf("%s %s: %s", term.Kind.Name, term.Shape, describeProduct(term.Operator)))
	}
	expect(t, "terms", terms, []string{
		"logistic [n]: A matrix [n]",
		"least_squares [n - 2]: A matrix [n] > D diff [n - 2]",
		"quadratic [d]: ",
		"custom [d]: ",
		"box [d]: ",
		"equal [d - 2]: D diff [d - 2]",
		"l1 [edges of roads]: incidence [edges of roads]",
		"l1 [2 d]: stack [2 d]",
		"total_variation [2, 28, 28]: image reshape [28, 28] > convolution [28, 28] > gradient [2, 28, 28]",
		"group_l2 [d]: ",
		"group_l2 [d]: ",
		"group_l2 [28, 28]: image reshape [28, 28]",
		"group_l2 [d]: ",
		"simplex [d]: negate [d]",
		"custom [d]: ",
	})

	var fits []string
	for _, f := range s.Fits {
		fits = append(fits, fmt.Sprint(f.What, ": ", f.Left, map[bool]string{true: " >= ", false: " = "}[f.AtLeast], f.Right))
	}
	expect(t, "fits", fits, []string{
		"the argument of diff: [n] >= [3]",
		"the argument of diff: [d] >= [3]",
		"the value jumps: [m] = [d - 2]",
		"the weights tolls: [e] = [edges of roads]",
		"the result of reshape: [28, 28] = [d]",
		"the grid of the groups: [14, 56] = [d]",
	})

	y, on, k, roads, genes := s.Data[1], s.Data[2], s.Data[5], s.Data[6], s.Data[8]
	logistic, squares, loss, box := s.Terms[0], s.Terms[1], s.Terms[3], s.Terms[4]
	stack := s.Terms[7].Operator[0].Args["of"].Operators
	groups := func(term int) spec.Groups { return s.Terms[term].Args["groups"].Groups }
	for what, holds := range map[string]bool{
		"target and weights": logistic.Target.Data == y && logistic.Weights.Data == y && logistic.Offset == nil,
		"reduce":             !logistic.Mean && squares.Mean && !box.Mean,
		"lists":              loss.Smooth && !box.Smooth && loss.Kind != s.Terms[14].Kind,
		"default weight":     box.Weight.Literal == 1,
		"numbers":            squares.Target.Param == s.Params[0] && squares.Offset.Literal == 1,
		"function":           loss.Args["func"].Func == "myLoss" && loss.Args["args"].Numbers[2].Data == k,
		"bounds":             box.Args["lower"].Number.Data == on && math.IsInf(box.Args["upper"].Number.Param.Default, 1),
		"default field":      s.Terms[13].Args["radius"].Number.Literal == 1,
		"stack":              len(stack[0]) == 0 && describeProduct(stack[2]) == "A matrix [n] > select [2]" && stack[2][1].Args["indices"].Ints[1] == 2,
		"place of use":       s.Terms[5].Operator[0].Pos == spec.Pos{Line: 30, Column: 31},
		"listed groups":      groups(9).Form == spec.ListedGroups && groups(9).Data == genes,
		"windows":            groups(10).Form == spec.WindowGroups && groups(10).Size == 10 && groups(10).Overlap == 2,
		"axis":               groups(11).Form == spec.AxisGroups && groups(11).Axis == 1,
		"grid":               groups(12).Form == spec.GridGroups && groups(12).Grid.String() == "[14, 56]",
		"method":             s.Method.Network == roads && s.Method.Step.Param == s.Params[2] && s.Method.Nodes == 4,
	} {
		if !holds {
			t.Errorf("wrong %s", what)
		}
	}
}

func TestAnchorsAndMergeKeys(t *testing.T) {
	s := parse(t, string(read(t, "testdata/valid/classes.yaml")))
	expect(t, "merged data", fmt.Sprint(s.Data[1].Type, s.Data[1].Shape), "sparse [n, d]")
	expect(t, "own key before a merged one", describeProduct(s.Terms[1].Operator), "B matrix [n, 10]")
	expect(t, "merged weight", s.Terms[1].Weight.Literal, 2)
	expect(t, "the anchor's own weight", s.Terms[0].Weight.Literal, 1)
}

func TestNumbers(t *testing.T) {
	for text, want := range map[string]float64{
		"1e-6": 1e-6, "1.0e-06": 1e-6, "1E+3": 1000, "1_000": 1000, "010": 10, ".5": 0.5, "5.": 5, "+2": 2, `"0.25"`: 0.25,
		".inf": math.Inf(1), "inf": math.Inf(1), "+.INF": math.Inf(1), "-inf": math.Inf(-1), "-.Inf": math.Inf(-1),
	} {
		expect(t, text, parse(t, smallest+"params: {p: "+text+"}").Params[0].Default, want)
	}
	for _, text := range []string{"0x10", "1__0", "1e", "1/2", "nan", ".nan", "1e400", "true", "~", "1 000", "5%"} {
		refusal(t, text, smallest+"params: {p: "+text+"}")
	}
	for text, want := range map[string]time.Duration{"60s": time.Minute, "2M": 2 * time.Minute, "90": 90 * time.Second, "0.25": time.Second / 4, "1h 30m": 90 * time.Minute} {
		expect(t, text, parse(t, smallest+"stop: {max_time: "+text+"}").Stop.MaxTime, want)
	}
	for _, text := range []string{"0", "-1s", "1e30", "inf", "1e-12", "[1]"} {
		refusal(t, text, smallest+"stop: {max_time: "+text+"}")
	}
}

func TestMethod(t *testing.T) {
	const full = "{algorithm: dys, preconditioner: pd3o, estimator: lsvrg, batch: 8, sampling: shuffle, acceleration: anderson, " +
		"memory: 5, step: 1e-07, dual_step: 2, relaxation: 1.5, rank: 3, nodes: 9, topology: grid}"
	for text, want := range map[string]string{
		"":                                 "{algorithm: auto}",
		"fista":                            "{algorithm: fista}",
		"{estimator: saga}":                "{algorithm: auto, estimator: saga}",
		"{algorithm: PDDY}":                "{algorithm: dys, preconditioner: pddy}",
		"{step: Adaptive, topology: RING}": "{algorithm: auto, step: adaptive, topology: ring}",
		full:                               full,
	} {
		expect(t, text, parse(t, smallest+"method: "+text).Method.String(), want)
	}
	m := parse(t, smallest+"method: "+full).Method
	expect(t, "fields", []float64{float64(m.Batch), float64(m.Memory), m.Step.Literal, m.DualStep.Literal, m.Relaxation.Literal, float64(m.Rank), float64(m.Nodes)},
		[]float64{8, 5, 1e-7, 2, 1.5, 3, 9})
	expect(t, "place of a shorthand", parse(t, smallest+"method: {algorithm: pddy}").Method.At("preconditioner"), spec.Pos{Line: 3, Column: 21})
	expect(t, "place of no block", parse(t, smallest).Method.At("step"), spec.Pos{Line: 2, Column: 12})
	expect(t, "zero value", spec.Method{}.String(), "{algorithm: auto}")
}
