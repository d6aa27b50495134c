package gen

import (
	"strings"
	"testing"
)

// Each mistake gets one error, with advice that mends it.
func TestAdvice(t *testing.T) {
	const head = "data: {A: {type: dense, shape: [n, d]}, b: {type: vector, shape: [n]}, c: {type: vector, shape: [d]}}\n" +
		"params: {lam: 0.5}\nvariable: {shape: [d]}\nobjective:\n"
	const loss = "  smooth: [{type: least_squares, operator: A, target: b}]\n"
	for _, c := range []struct{ wrong, advice, mended string }{
		{loss + "  prox: [{type: box, lower: -lam}]", "as in minus_lam: -0.5", ""},
		{loss + "  prox: [{type: l1, weight: 2*lam}]", "does no arithmetic", ""},
		{loss + "  prox: [{type: pox}]", `"pox"`, ""},
		{loss + "constraints: [{type: nonnegative}]", "objective's list prox", loss + "  prox: [{type: box, lower: 0, upper: 1}, {type: equal, operator: A, value: b}]"},
		{loss + "  constraints: [{type: nonnegative}]", "objective's list prox", ""},
		{loss + "  prox: [{type: greater_equal, value: 1}]", "{type: box, lower: VALUE}", loss + "  prox: [{type: box, lower: 1}]"},
		{"  smooth: [{type: logistic, target: b}]", `did you forget "operator: A"`, loss},
		{"  smooth: [{type: linear, coefficients: c, weight: -1}]", "{type: scale, factor: -1}", "  smooth: [{type: linear, coefficients: c, operator: {type: scale, factor: -1}}]"},
	} {
		_, err := Parse("a.yaml", []byte(head+c.wrong))
		if err == nil || !strings.Contains(err.Error(), c.advice) || strings.Contains(err.Error(), "did you mean") || strings.Count(err.Error(), "a.yaml:") != 1 {
			t.Errorf("%s\ngave %v\nwant one error with %s", c.wrong, err, c.advice)
		}
		if _, err := Parse("a.yaml", []byte(head+c.mended)); c.mended != "" && err != nil {
			t.Errorf("the advice %s fails: %v", c.advice, err)
		}
	}
}
