package nodes

import (
	"context"
	"math"
	"slices"
	"strings"
	"testing"
	"time"

	"gonum.org/v1/gonum/mat"

	"github.com/proxgen/proxgen/gen"
	"github.com/proxgen/proxgen/internal/testkit/solvertest"
	"github.com/proxgen/proxgen/runtime/matrix"
	"github.com/proxgen/proxgen/runtime/network"
	"github.com/proxgen/proxgen/runtime/solver"
)

func wantError(t *testing.T, err error, text string) {
	t.Helper()
	if err == nil || !strings.Contains(err.Error(), text) {
		t.Errorf("got the error %v, want one with %q", err, text)
	}
}

func TestAFaultOnOneNodeEndsAllAndNamesIt(t *testing.T) {
	type fault struct {
		spoil func(share solvertest.Data)
		set   func(s *solvertest.Solver)
	}
	for want, f := range map[string]fault{
		"rank 2: data b has NaN at element 1":          {spoil: func(d solvertest.Data) { d["b"].([]float64)[1] = math.NaN() }},
		"rank 2: data b has 9 at element 4, but must":  {spoil: func(d solvertest.Data) { d["b"].([]float64)[4] = 9 }},
		"rank 2: data A is missing":                    {spoil: func(d solvertest.Data) { d["A"] = nil }},
		"rank 2: data b has 3 elements, but n is 75":   {spoil: func(d solvertest.Data) { d["b"] = []float64{3, 4, 3} }},
		"rank 2: param 1 of 1 is 1, but 0.05 on rank":  {set: func(s *solvertest.Solver) { s.Set("l2", 1) }},
		"rank 2: the option Tolerance is 1, but 1e-06": {set: func(s *solvertest.Solver) { s.Options.Tolerance = 1 }},
		"rank 2: option Threads is -1":                 {set: func(s *solvertest.Solver) { s.Options.Threads = -1 }},
	} {
		shares := cut(sample("logistic"), cuts...)
		if f.spoil != nil {
			f.spoil(shares[2])
		}
		_, err := solveShares(t, variant("logistic", "algorithm: destroy"), shares, func(rank int, s *solvertest.Solver) {
			if rank == 2 && f.set != nil {
				f.set(s)
			}
		})
		wantError(t, err, want)
	}
}

func TestNodesMustHoldTheSameOtherDataAndDenseWidth(t *testing.T) {
	shares := cut(withGraph(sample("ridge"), network.Ring(4)), cuts...)
	shares[3]["G"] = matrix.Graph{{0, 1}, {1, 2}, {2, 3}}
	_, err := solveShares(t, "graph", shares, nil)
	wantError(t, err, "rank 3: data G is not the same as on rank 0")
	for _, method := range []string{"algorithm: dys", "algorithm: newton"} {
		shares = cut(sample("ridge"), cuts...)
		shares[1]["A"] = shares[1]["A"].(*mat.Dense).Slice(0, 20, 0, 8)
		_, err = solveShares(t, variant("ridge", method), shares, nil)
		wantError(t, err, " is 8, but 9 on rank 0")
	}
}

func TestASparseShareMayLackTheLastColumns(t *testing.T) {
	data := sample("logistic")
	a := data["A"].(*mat.Dense)
	for i := range cuts[1] {
		clear(a.RawRowView(i)[6:])
	}
	shares := cut(data, cuts...)
	shares[0]["A"] = a.Slice(0, cuts[1], 0, 6)
	r, err := solveShares(t, variant("logistic", "algorithm: destroy"), shares, func(int, *solvertest.Solver) {})
	if err != nil {
		t.Fatal(err)
	}
	solvertest.Promised(t, r, converge(t, "logistic", "logistic", data).Objective, 1e-6)
}

func TestWholeDataIsCheckedBeforeItIsDealtOut(t *testing.T) {
	data, name := sample("ridge"), variant("ridge", "algorithm: dys")
	_, err := solvertest.TryNew(name, data.Rows(0, 3, "A", "b"))
	wantError(t, err, "3 rows, too few to give one to each of 4 nodes")
	s := solvertest.New(t, name, data)
	want := s.Converge(t).Objective
	wantError(t, s.Update(data.Rows(0, 100, "A", "b")), "rank 0: data A has 25 rows, but n is 30")
	bad := solvertest.Data{"A": data["A"], "b": slices.Clone(data["b"].([]float64))}
	bad["b"].([]float64)[111] = math.Inf(1)
	wantError(t, s.Update(bad), "data b has +Inf at element 111")
	s.Reset()
	solvertest.Promised(t, s.Converge(t), want, 1e-12)
}

func TestBadGraphsAreErrors(t *testing.T) {
	for want, edges := range map[string]matrix.Graph{
		"data G is a disconnected network: no path leads from node 0 to node 2": {{0, 1}, {2, 3}},
		"data G joins the nodes -1 and 1 in edge 1":                             {{0, 1}, {-1, 1}},
		"too few to give one to each of 1000000001 nodes":                       {{0, 1e9}},
	} {
		_, err := solvertest.TryNew("graph", withGraph(sample("ridge"), edges))
		wantError(t, err, want)
	}
}

func TestWhatStopsOneNodeStopsAll(t *testing.T) {
	name, shares := variant("logistic", "algorithm: destroy"), cut(sample("logistic"), cuts...)
	r, err := solveShares(t, name, shares, func(rank int, s *solvertest.Solver) {
		if rank == 3 {
			s.Options.MaxTime = time.Nanosecond
		}
	})
	if err != nil || r.Status != solver.MaxTime {
		t.Errorf("with a time limit on one node: %+v, %v", r.Report, err)
	}
	onEach(len(shares), func(rank int, transport network.Transport) {
		s, _ := solvertest.TryNewNode(name, shares[rank], transport)
		ctx, cancel := context.WithCancel(t.Context())
		defer cancel()
		if rank == 1 {
			s.Options.Progress = func(solver.Report) { cancel() }
		}
		if r, err := s.TrySolve(ctx); err != nil || r.Status != solver.Canceled {
			t.Errorf("rank %d, after rank 1 was canceled: %+v, %v", rank, r.Report, err)
		}
	})
}

func TestWhatCannotBeDistributedIsRefused(t *testing.T) {
	for want, text := range map[string]string{
		"works from summed Gram matrices":          sparse + logistic + "method: {algorithm: newton, nodes: 2}",
		"takes the estimators full and diana":      sparse + logistic + "method: {algorithm: dys, estimator: saga, nodes: 2}",
		"takes the estimators full, saga and":      sparse + logistic + "method: {algorithm: destroy, estimator: sgd}",
		"the algorithm fista takes no topology":    sparse + logistic + "method: {algorithm: fista, nodes: 2, topology: ring}",
		"it takes one prox":                        problems["svm"].text + "method: {algorithm: destroy, nodes: 2}",
		"cannot be summed across nodes":            problems["svm"].text + "method: {algorithm: dys, acceleration: anderson, nodes: 2}",
		"this method sums none":                    problems["svm"].text + "method: {algorithm: dys, estimator: diana}",
		"must be a name, not 50":                   strings.ReplaceAll(dense+squares, "[n", "[50") + "method: {algorithm: fista, nodes: 2}",
		"n is also a size of x":                    strings.ReplaceAll(dense+squares, "d]", "n]") + "method: {algorithm: fista, nodes: 2}",
		"l2(A x - b) is not a sum over single row": dense + plain + "objective: {prox: [{type: l2, operator: A, offset: b}]}\nmethod: {algorithm: dys, nodes: 2}",
		"no term is a sum over such rows":          dense + plain + "objective: {smooth: [" + ridge + "]}\nmethod: {algorithm: dys, nodes: 2}",
	} {
		s, err := gen.Parse("problem.yaml", []byte(text))
		if err == nil {
			_, err = gen.Generate(s, gen.Options{})
		}
		wantError(t, err, want)
	}
}
