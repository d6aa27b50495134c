package language

import (
	"fmt"
	"regexp"
	"strings"
	"testing"

	"pgregory.net/rapid"

	"github.com/proxgen/proxgen/gen"
	"github.com/proxgen/proxgen/internal/testkit/naive"
	"github.com/proxgen/proxgen/internal/testkit/solvertest"
	"github.com/proxgen/proxgen/runtime/verify"
	"github.com/proxgen/proxgen/spec"
)

const ruleHead = `
data:
  y: {type: vector, shape: [12]}
  w: {type: vector, shape: [12]}
  c: {type: vector, shape: [12]}
  lower: {type: vector, shape: [12]}
  upper: {type: vector, shape: [12]}
  edges: {type: vector, shape: [11]}
params: {pull: 1, a: -1.5}
variable: {shape: [12]}
operators: {D: {type: diff}}
method: {algorithm: fista}
objective:
  smooth: [{type: least_squares, target: y, reduce: sum, weight: pull}]
  prox: `

// merging holds sums that have one prox. FISTA takes nothing else, and solves for that prox at y.
var merging = map[string]string{
	"l1, ridge, box":          "{type: box, lower: lower, upper: upper}, {type: squared_l2, weights: w}, {type: l1, weights: w}",
	"l1, groups, cone, ridge": "{type: group_l2, groups: {size: 5}}, {type: squared_l2}, {type: nonnegative}, {type: l1, weight: 0.2, weights: w}",
	"l1, linf, l2":            "{type: l2, weight: 0.3}, {type: linf}, {type: l1, weight: 0.2}",
	"cone, sorted l1, ball":   "{type: sorted_l1, weight: 0.3, weights: w}, {type: l2_ball}, {type: nonnegative}",
	"cone, l1 ball":           "{type: l1_ball}, {type: box, upper: 0}",
	"loss, two boxes":         "{type: pinball, target: c, reduce: sum}, {type: less_equal, value: upper}, {type: box, lower: -0.3}",
	"barrier, box":            "{type: log_barrier, weight: 0.1}, {type: box, upper: 0.7}",
	"tv, l1, box":             "{type: l1, weight: 0.2}, {type: box, lower: -0.3, upper: 0.4}, {type: l1, operator: D, weights: edges, weight: 0.3}",
	"tv, simplex":             "{type: simplex}, {type: total_variation, weight: 0.2, weights: w}",
	"monotone, shifted l1":    "{type: l1, offset: 0.2, weight: 0.3}, {type: nonnegative, operator: D}",
	"simplex, box":            "{type: box, lower: 0.02, upper: upper}, {type: simplex}",
	"diagonal, box":           "{type: l1, operator: {type: diagonal, values: c}, offset: w}, {type: box, upper: 0.3}",
	"scaled box":              "{type: box, operator: {type: scale, factor: a}, lower: lower, upper: upper}",
	"scaled basis, ball":      "{type: l1, operator: [{type: scale, factor: a}, {type: dct}], weight: 0.2}, {type: l2_ball}",
	"basis with offset":       "{type: linf, operator: {type: haar}, offset: c}",
	"half-space":              "{type: less_equal, operator: {type: sum}, value: 1}",
	"selection":               "{type: simplex, operator: {type: select, indices: [7, 2, 3]}}",
	"matrix of a vector":      "{type: nuclear, operator: [{type: transpose}, {type: reshape, shape: [3, 4]}]}",
}

// apart holds sums that miss a rule by one condition.
var apart = []string{
	"{type: l1, offset: c}, {type: group_l2, groups: {size: 3}}",
	"{type: l1}, {type: group_l2, groups: {size: 3}, offset: 1}",
	"{type: box, upper: 1}, {type: group_l2, groups: {size: 3}}",
	"{type: group_l2, groups: {size: 3}}, {type: group_l2, groups: {size: 4}}",
	"{type: l1, operator: D}, {type: l1, weights: w}",
	"{type: l1, operator: D}, {type: box, upper: upper}",
	"{type: l1, operator: D}, {type: group_l2, groups: {size: 3}}",
	"{type: l1, operator: D, offset: 1}",
	"{type: l1, operator: {type: diff, order: 2}}",
	"{type: l1, operator: {type: dct}}, {type: l1}",
	"{type: l1, operator: {type: select, indices: [1, 1]}}",
	"{type: l2, operator: {type: diagonal, values: c}}",
	"{type: l1}, {type: l2_ball, offset: c}",
	"{type: simplex}, {type: box, upper: 0.5}, {type: l1, offset: c}",
	"{type: simplex, offset: c}, {type: box, upper: upper}",
}

func ruleSpec(terms string) string { return ruleHead + "[" + terms + "]" }

func ruleName(name string) string {
	return "rule_" + regexp.MustCompile(`\W+`).ReplaceAllString(name, "_")
}

func addRules(specs solvertest.Specs) {
	for name, terms := range merging {
		specs[ruleName(name)] = ruleSpec(terms)
	}
}

func parse(t *testing.T, text string) *spec.Spec {
	t.Helper()
	s, err := gen.Parse("test.yaml", []byte(text))
	if err != nil {
		t.Fatal(err)
	}
	return s
}

func TestMergedProxesAreExact(t *testing.T) {
	skipUnless(t, "")
	for name, terms := range merging {
		t.Run(name, func(t *testing.T) {
			s := parse(t, ruleSpec(terms))
			if text, err := gen.Explain(s, gen.Options{}); !strings.Contains(text, "Rules used") {
				t.Errorf("explain shows no rule: %v\n%s", err, text)
			}
			s.Terms = s.Terms[1:]
			check(t, func(t *rapid.T) {
				in := probe{name: ruleName(name)}.with(t, naive.Synthesise(s, nil, nil, rapid.Uint64().Draw(t, "data")))
				in.model.Data["c"].(naive.Array).Data[3] = 0
				must(t, verify.Prox(extended(in.model), func(dst, v []float64, step float64) {
					in.model.Data["y"] = v
					must(t, in.solver.Update(in.model.Data))
					in.set("pull", 1/step)
					for range 40 {
						must(t, in.solver.Step())
					}
					x, _ := in.solver.Point()
					copy(dst, x)
				}, in.point()))
			})
		})
	}
}

func TestRulesKeepToTheirConditions(t *testing.T) {
	for _, terms := range apart {
		if _, err := gen.Explain(parse(t, ruleSpec(terms)), gen.Options{}); !strings.Contains(fmt.Sprint(err), "cannot solve") {
			t.Errorf("%s: got %v, want a refusal", terms, err)
		}
	}
}

func TestSmoothTermsUnderProx(t *testing.T) {
	text, err := gen.Explain(parse(t, ruleSpec("{type: huber, operator: D, target: edges}, {type: l1}")), gen.Options{})
	if !strings.Contains(text, "huber(D x, edges, delta 1) is smooth, so its gradient is used") {
		t.Errorf("got %v\n%s", err, text)
	}
}
