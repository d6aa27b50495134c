package language

import (
	"fmt"
	"maps"
	"strings"
	"testing"

	"gonum.org/v1/gonum/mat"

	"github.com/proxgen/proxgen/gen"
	"github.com/proxgen/proxgen/internal/testkit/naive"
	"github.com/proxgen/proxgen/internal/testkit/solvertest"
	"github.com/proxgen/proxgen/runtime/matrix"
)

var inputSpecs = solvertest.Specs{
	"inputs": `
data:
  Q: {type: dense, shape: [d, d]}
  S: {type: sparse, shape: [d, d]}
  slope: {type: vector, shape: [d]}
  kernel: {type: vector, shape: [k]}
  picks: {type: vector, shape: [m]}
  roads: {type: graph}
  counts: {type: vector, shape: [d]}
variable: {shape: [d]}
objective:
  smooth: [{type: quadratic, matrix: Q}, {type: quadratic, matrix: S}]
  prox:
    - {type: sorted_l1, weights: slope}
    - {type: l1, operator: {type: convolution, kernel: kernel}}
    - {type: l1, operator: {type: select, indices: picks}}
    - {type: l1, operator: {type: incidence, graph: roads}}
    - {type: poisson, target: counts}
method: {algorithm: pddy}`,
	"classes": `
data: {A: {type: dense, shape: [n, d]}, b: {type: vector, shape: [n]}}
variable: {shape: [d, 3]}
objective: {smooth: [{type: multinomial, operator: A, target: b}]}
method: {algorithm: fista}`,
	"colour": `
precision: float32
data: {y: {type: dense, shape: [h, w, 3]}}
variable: {shape: [h, w, 3]}
objective:
  smooth: [{type: least_squares, target: y, reduce: sum}]
  prox: [{type: total_variation, axes: [0, 1], weight: 0.125}]`,
}

func square(values ...float64) *mat.Dense { return mat.NewDense(2, 2, values) }

func TestBadDataIsRefused(t *testing.T) {
	skipUnless(t, "")
	good := solvertest.Data{
		"Q": square(2, 1, 1+1e-9, 2), "S": square(1, 0, 0, 0), "slope": []float64{2, 1}, "kernel": []float64{1}, "picks": []float64{1},
		"roads": matrix.Graph{{0, 1}}, "counts": []float64{0, 3}, "A": mat.NewDense(3, 1, []float64{1, 2, 3}), "b": []float64{5, -1, 2},
	}
	for want, bad := range map[string]solvertest.Data{
		"data Q must be symmetric, but has 0 at (1, 0) and 1 at (0, 1)": {"Q": square(2, 1, 0, 2)},
		"data S must be symmetric, but has 1 at (0, 1) and 0 at (1, 0)": {"S": square(2, 1, 0, 2)},
		"data Q must be positive semidefinite, but has -1":              {"Q": square(1, 0, 0, -1)},
		"data S must be positive semidefinite, but 3 at (0, 1)":         {"S": square(1, 3, 3, 1)},
		"data slope":             {"slope": []float64{1, 2}},
		"data kernel":            {"kernel": []float64{1, 2}},
		"data picks: index 0":    {"picks": []float64{2}},
		"data roads":             {"roads": matrix.Graph{{0, 2}}},
		"data counts has -1":     {"counts": []float64{-1, 2}},
		"data b holds 2 classes": {"b": []float64{1, 1, 2}},
	} {
		name, data := "inputs", maps.Clone(good)
		if maps.Copy(data, bad); bad["b"] != nil {
			name = "classes"
		}
		solvertest.New(t, name, good)
		if _, err := solvertest.TryNew(name, data); !strings.Contains(fmt.Sprint(err), want) {
			t.Errorf("got %v, want %q", err, want)
		}
	}
}

func TestBadSpecsAreRefused(t *testing.T) {
	for term, want := range map[string]string{
		"type: nuclear, operator: {type: sum}": "must be a matrix",
		"type: monotone":                       "must be a vector",
		"type: psd":                            "each row of the argument of psd",
		"type: custom, prox: f":                "either value",
		"type: custom_loss, target: 1, value: f, prox: g, args: [k]": "must have the shape of the argument",
		"type: total_variation, axes: [2]":                           "there is no axis 2",
		"type: l1, operator: {type: gradient, axes: [0, 0]}":         "listed twice",
		"type: l1, operator: {type: gradient, axes: k}":              "list of integers",
		"type: l1, operator: {type: transpose, axes: [0]}":           "swaps two axes",
		"type: l1, operator: [{type: transpose}, {type: sum}]":       "cannot act on",
		"type: l1, operator: {type: select, indices: [3], axis: 0}":  "index 3",
		"type: l1, operator: {type: reshape, shape: [5]}":            "the result of reshape",
		"type: l1, operator: {type: convolution, kernel: k}":         "odd lengths",
		"type: l1, operator: {type: stack, of: [[], {type: sum}]}":   "only along the first axis",
	} {
		text := "data: {k: {type: vector, shape: [2]}}\nvariable: {shape: [3, 4]}\nobjective: {prox: [{" + term + "}]}"
		if _, err := gen.Parse("bad.yaml", []byte(text)); !strings.Contains(fmt.Sprint(err), want) {
			t.Errorf("%s: got %v, want %q", term, err, want)
		}
	}
}

// In an image of two pixels each channel's pair moves together by the weight, whatever the other channels hold.
func TestColourChannelsStayApart(t *testing.T) {
	skipUnless(t, "")
	s := solvertest.New(t, "colour", solvertest.Data{"y": naive.Array{Shape: []int{1, 2, 3}, Data: []float64{0, 5, 2, 1, 4, 2}}})
	solvertest.Near(t, "x", s.Converge(t).X, []float64{0.125, 4.875, 2, 0.875, 4.125, 2}, 1e-3)
}
