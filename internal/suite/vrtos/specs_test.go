package vrtos

import (
	"cmp"
	"fmt"
	"strings"
	"testing"

	"gonum.org/v1/gonum/mat"

	"github.com/proxgen/proxgen/internal/testkit/solvertest"
	"github.com/proxgen/proxgen/runtime/matrix"
)

func TestMain(m *testing.M) { solvertest.Main(m, specs) }

// model is a spec in pieces. What is left out is sparse least squares with a ridge, solved with the defaults.
type model struct {
	form, data, variable, loss, smooth, prox, method, head string
}

const (
	lasso   = "{type: l1, weight: l1}"
	windows = "{type: group_l2, groups: {size: 5, overlap: 2}, weight: l1}"
	jumps   = "{type: l1, operator: {type: diff}, weight: fuse}"
	box     = "{type: box, lower: -0.4, upper: 0.4}"
	fused   = lasso + ", " + jumps + ", " + box
	shifted = "{shape: [d], intercept: true}"
	perRow  = "w: {type: vector, shape: [n]}"
	perCol  = "c: {type: vector, shape: [d]}"
)

func models() map[string]model {
	all := map[string]model{
		"lasso":         {prox: lasso, variable: shifted},
		"lasso-dense":   {prox: lasso, variable: shifted, form: "dense", method: "estimator: lsvrg"},
		"windows":       {prox: windows},
		"windows-lsvrg": {prox: windows, method: "estimator: lsvrg, batch: 3"},
		"windows-dense": {prox: windows, form: "dense", method: "batch: 4, sampling: shuffle"},
		"fused":         {prox: fused, variable: shifted},
		"fused-dense":   {prox: fused, form: "dense", method: "sampling: uniform"},
		"fused-weighted": {
			prox: fused, variable: shifted, data: perRow, loss: "least_squares, weights: w", method: "batch: 3, sampling: importance",
		},
		"image": {
			prox: "{type: l1, operator: [{type: gradient}, {type: reshape, shape: [4, 3]}], weight: fuse}", variable: "{shape: [12]}",
		},
		"explicit": {prox: windows, data: perCol, smooth: "{type: squared_l2, weights: c, weight: l2}", method: "sampling: uniform"},
		"disjoint": {prox: "{type: group_l2, groups: {size: 5, overlap: 0}, weight: l1}"},

		"single":       {prox: windows + ", " + box, loss: "logistic", variable: shifted, head: "precision: float32"},
		"sparse-group": {prox: lasso + ", {type: group_l2, groups: {size: 4, overlap: 0}, weight: l1}"},
		"listed": {
			prox: "{type: group_l2, groups: G, weights: u, offset: c, weight: l1}",
			data: perCol + ", G: {type: groups, shape: [g]}, u: {type: vector, shape: [g]}",
		},
		"graph": {prox: "{type: l1, operator: {type: incidence, graph: E}, offset: 0.1, weight: fuse}", data: "E: {type: graph, shape: [m]}"},
		"trend": {prox: "{type: l1, operator: {type: diff, order: 2}, weight: fuse}, " + lasso + ", {type: l1, offset: c, weight: l1}", data: perCol},
		"away":  {prox: "{type: l1, offset: c, weight: l1}, {type: box, lower: 0.1}", data: perCol},
		"whole": {prox: "{type: simplex}, {type: linf, weight: l1}, " + jumps},
		"classes": {
			prox: "{type: group_l2, groups: {axis: 1}, weight: l1}, {type: l1, operator: {type: gradient}, weight: fuse}",
			loss: "multinomial", variable: "{shape: [d, 3], intercept: true}",
		},
	}
	vary := func(suffix, field string, names []string) {
		for _, name := range names {
			m := all[name]
			m.method = strings.TrimSuffix(field+", "+m.method, ", ")
			all[name+suffix] = m
		}
	}
	vary("-swept", "blocks: swept", swept)
	vary("-scaled", "scaling: auto", scaled)
	vary("-free", "lock_free: true", lockFree)
	return all
}

// scaled are the models that are also solved with scaling, and lockFree those with threads.
var (
	scaled   = []string{"lasso-dense", "fused", "windows-dense", "listed", "sparse-group", "whole", "classes", "single-swept"}
	lockFree = []string{"windows", "windows-swept", "disjoint", "fused-scaled", "away"}
)

// swept are the models that are also solved with swept blocks.
var swept = []string{"windows", "windows-dense", "windows-lsvrg", "fused", "single", "sparse-group", "whole", "classes"}

// referenced are the models whose optimum a full-gradient method finds too.
var referenced = []string{"windows", "fused", "single", "sparse-group", "listed", "graph", "trend", "away", "whole", "classes"}

func (m model) spec(method string) string {
	return fmt.Sprintf(`%s
data: {A: {type: %s, shape: [n, d]}, b: {type: vector, shape: [n]}, %s}
params: {l1: 0.05, l2: 0.1, fuse: 0.03}
variable: %s
objective:
  smooth: [{type: %s, operator: A, target: b}, %s]
  prox: [%s]
method: {%s}
`, m.head, cmp.Or(m.form, "sparse"), m.data, cmp.Or(m.variable, "{shape: [d]}"),
		cmp.Or(m.loss, "least_squares"), cmp.Or(m.smooth, "{type: squared_l2, weight: l2}"), m.prox, method)
}

func specs() solvertest.Specs {
	all := solvertest.Specs{}
	for name, m := range models() {
		all[name] = m.spec("algorithm: vrtos, " + m.method)
	}
	for _, name := range referenced {
		m := models()[name]
		m.head = ""
		all[name+"-reference"] = m.spec("algorithm: pddy, estimator: full")
	}
	return all
}

// sample returns data for the named model. With gaps, it has empty rows and runs of empty columns.
func sample(name string, gaps bool) solvertest.Data {
	r, rows, cols := solvertest.NewRandom(3), 40, 12
	if gaps {
		cols = 30
	}
	a := r.Matrix(rows, cols, 0.25)
	if gaps {
		for _, j := range []int{0, 7, 12, 13, 14, 15, 16, 17, 18, 19, 20, 29} {
			a.SetCol(j, make([]float64, rows))
		}
		a.SetRow(0, make([]float64, cols))
		a.SetRow(rows-1, make([]float64, cols))
	}
	uniform := func(n int) []float64 {
		v := make([]float64, n)
		for i := range v {
			v[i] = 0.2 + r.Float64()
		}
		return v
	}
	b := r.Response(a, 0.1)
	switch models()[name].loss {
	case "logistic":
		b = r.Labels(a, 0.5)
	case "multinomial":
		for i := range b {
			b[i] = float64(r.IntN(3))
		}
	}
	return solvertest.Data{
		"A": a, "b": b, "w": uniform(rows), "c": uniform(cols), "u": uniform(5),
		"G": matrix.Groups{{0, 5, 9}, {9, 1, 5, 2}, {}, {11, 9, 3}, {7}},
		"E": matrix.Graph{{0, 1}, {7, 1}, {7, 0}, {4, 4}, {11, 7}, {2, 9}, {2, 9}},
	}
}

func matrixOf(data solvertest.Data) *mat.Dense { return data["A"].(*mat.Dense) }
