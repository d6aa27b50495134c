// Package contract tests what the manual promises of every generated solver's API.
package contract

import (
	"testing"

	"github.com/proxgen/proxgen/internal/testkit/solvertest"
)

func TestMain(m *testing.M) { solvertest.Main(m, specs) }

func classifier(form, more string) string {
	return `
data:
  A: {type: ` + form + `, shape: [n, d]}
  b: {type: vector, shape: [n]}
params: {l1: 0.02, l2: 0.05}
variable: {shape: [d], intercept: true}
objective:
  smooth: [{type: logistic, operator: A, target: b}, {type: squared_l2, weight: l2}]
  prox: [{type: l1, weight: l1}]
` + more
}

func picture(more string) string {
	return `
data: {y: {type: dense, shape: [h, w]}}
variable: {shape: [h, w]}
objective:
  smooth: [{type: least_squares, target: y, reduce: sum}]
  prox:
    - {type: group_l2, operator: {type: gradient}, groups: {axis: 0}, weight: 0.3}
    - {type: box, lower: -0.7, upper: 0.7}
method: {algorithm: pddy}
` + more
}

func grouped(groups, method string) string {
	return `
data:
  y: {type: dense, shape: [h, w]}
  lists: {type: groups}
variable: {shape: [h, w]}
objective:
  smooth: [{type: least_squares, target: y, reduce: sum}]
  prox: [{type: group_l2, groups: ` + groups + `, weight: 0.8}]
method: {algorithm: dys, preconditioner: ` + method + `}
`
}

func specs() solvertest.Specs {
	const saga = "method: {algorithm: dys, preconditioner: none, estimator: saga}"
	return solvertest.Specs{
		"dense":     classifier("dense", saga),
		"sparse":    classifier("sparse", saga),
		"single":    classifier("dense", saga+"\nprecision: float32"),
		"full":      classifier("dense", "method: {algorithm: pd3o}"),
		"stepped":   classifier("dense", "method: {algorithm: pd3o, step: 100}"),
		"picture":   picture(""),
		"picture32": picture("precision: float32"),
		"lists":     grouped("lists", "pddy"),
		"disjoint":  grouped("lists", "none"),
		"windows":   grouped("{size: 5, overlap: 2}", "pddy"),
		"grid":      grouped("{grid: [h, w]}", "pddy"),
		"axis":      grouped("{axis: 1}", "pddy"),
		"epoch": `
data:
  A: {type: dense, shape: [n, d]}
  b: {type: vector, shape: [n]}
variable: {shape: [d]}
objective:
  smooth: [{type: logistic, operator: A, target: b}]
  prox: [{type: l1, weight: 1e-4}]
` + saga,
		"names": `
data:
  type: {type: dense, shape: [len, func]}
  a: {type: vector, shape: [len]}
  A: {type: vector, shape: [func]}
  x: {type: vector, shape: [func]}
  input: {type: vector, shape: [s]}
  monitor: {type: vector, shape: [i]}
params: {λ: 0.5, gamma: 0.25, g: 2, 重み: 1}
variable: {shape: [func]}
objective:
  smooth:
    - {type: least_squares, operator: type, target: a, weight: g, reduce: sum}
    - {type: squared_l2, weight: 重み, offset: x}
  prox:
    - {type: l1, weight: λ}
    - {type: box, lower: A, upper: gamma}
method: {algorithm: pddy}
`,
	}
}

func classification(seed uint64, n, d int) solvertest.Data {
	r := solvertest.NewRandom(seed)
	a := r.Matrix(n, d, 0.7)
	b := r.Labels(a, 1)
	b[0], b[1] = -1, 1
	return solvertest.Data{"A": a, "b": b}
}
