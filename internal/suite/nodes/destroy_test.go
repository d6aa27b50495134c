package nodes

import (
	"fmt"
	"math"
	"slices"
	"testing"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"github.com/proxgen/proxgen/internal/testkit/solvertest"
	"github.com/proxgen/proxgen/runtime/matrix"
	"github.com/proxgen/proxgen/runtime/network"
	"github.com/proxgen/proxgen/runtime/solver"
)

// spy records what a node does with its transport.
type spy struct {
	network.Transport
	heard [][]int
	sent  [][]float64
	sums  int
	bytes int
}

func (s *spy) Exchange(neighbours []int, v, received []float64) {
	s.heard, s.sent = append(s.heard, slices.Clone(neighbours)), append(s.sent, slices.Clone(v))
	s.bytes += 8 * len(received)
	s.Transport.Exchange(neighbours, v, received)
}

func (s *spy) Sum(v []float64) {
	s.sums++
	s.bytes += 8 * len(v)
	s.Transport.Sum(v)
}

const ringSize, share, gamma = 9, 12, 0.1

func evenly(data solvertest.Data, nodes, rows int) []solvertest.Data {
	bounds := make([]int, nodes+1)
	for i := range bounds {
		bounds[i] = i * rows
	}
	return cut(data, bounds...)
}

// watchRing runs 200 passes on a ring, and returns what its nodes did in Solve.
func watchRing(t *testing.T, data solvertest.Data) (spies [ringSize]spy, r solver.Result[float64]) {
	shares := evenly(data, ringSize, share)
	onEach(ringSize, func(rank int, transport network.Transport) {
		spies[rank].Transport = transport
		s, err := solvertest.TryNewNode("fixed", shares[rank], &spies[rank])
		if err != nil {
			t.Error(err)
			return
		}
		spies[rank] = spy{Transport: transport}
		s.Options.Tolerance, s.Options.MaxPasses = 1e-15, 200
		if own, _ := s.TrySolve(t.Context()); rank == 0 {
			r = own
		}
	})
	return spies, r
}

func noisy(nodes, rows, cols int) solvertest.Data {
	r := solvertest.NewRandom(5)
	a := r.Matrix(nodes*rows, cols, 1)
	return solvertest.Data{"A": a, "b": r.Response(a, 1)}
}

func TestANodeHearsOnlyFromItsNeighbours(t *testing.T) {
	data := noisy(ringSize, share, 4)
	before, r := watchRing(t, data)
	data["b"].([]float64)[0]++
	after, _ := watchRing(t, data)
	bytes := 0
	for rank, s := range before {
		want := []int{(rank + 1) % ringSize, (rank + ringSize - 1) % ringSize}
		slices.Sort(want)
		if len(s.heard) != r.Iterations || slices.ContainsFunc(s.heard, func(heard []int) bool { return !slices.Equal(heard, want) }) {
			t.Fatalf("in %d iterations node %d made %d exchanges, the first with %v", r.Iterations, rank, len(s.heard), s.heard[0])
		}
		if s.sums >= r.Iterations {
			t.Errorf("node %d took part in %d sums in %d iterations", rank, s.sums, r.Iterations)
		}
		// News of node 0's label travels one edge an iteration, whatever the checks sum meanwhile.
		first := 0
		for slices.Equal(s.sent[first], after[rank].sent[first]) {
			first++
		}
		if distance := min(rank, ringSize-rank); first != distance {
			t.Errorf("node %d is %d edges from node 0, but heard of it after %d iterations", rank, distance, first)
		}
		bytes += s.bytes
	}
	if math.Abs(float64(r.BytesSent-bytes)) > 0.05*float64(bytes) {
		t.Errorf("the result reports %d bytes, but the transports saw %d", r.BytesSent, bytes)
	}
}

// The listing of appendix J, with the Laplacian of a ring.
func TestDestroyMatchesThePaper(t *testing.T) {
	const d, l2, tau = 4, 0.05, 0.99 / (4 * gamma)
	data := noisy(ringSize, share, d)
	spies, _ := watchRing(t, data)
	rows, b := data["A"].(*mat.Dense), data["b"].([]float64)
	var x, a [ringSize][d]float64
	for k := range 30 {
		var next, sent [ringSize][d]float64
		for i := range ringSize {
			floats.ScaleTo(next[i][:], 1-gamma*l2, x[i][:])
			for r := i * share; r < (i+1)*share; r++ {
				floats.AddScaled(next[i][:], -gamma*(floats.Dot(rows.RawRowView(r), x[i][:])-b[r])/share, rows.RawRowView(r))
			}
			floats.AddScaledTo(sent[i][:], next[i][:], -gamma, a[i][:])
			solvertest.Near(t, fmt.Sprintf("message %d of node %d", k, i), spies[i].sent[k], sent[i][:], 1e-12)
		}
		for i := range ringSize {
			for j := range d {
				a[i][j] = (1-2*tau*gamma)*a[i][j] + 2*tau*next[i][j] - tau*(sent[(i+1)%ringSize][j]+sent[(i+ringSize-1)%ringSize][j])
				x[i][j] = next[i][j] - gamma*a[i][j]
			}
		}
	}
}

// condition returns the greatest eigenvalue of a graph's Laplacian over its least positive one.
func condition(edges matrix.Graph, nodes int) float64 {
	w := mat.NewSymDense(nodes, nil)
	for _, e := range edges {
		if i, j := e[0], e[1]; w.At(i, j) == 0 {
			w.SetSym(i, j, -1)
			w.SetSym(i, i, w.At(i, i)+1)
			w.SetSym(j, j, w.At(j, j)+1)
		}
	}
	var eigen mat.EigenSym
	eigen.Factorize(w, false)
	values := eigen.Values(nil)
	return values[nodes-1] / values[1]
}

// Theorem 8: the squared distance falls by 1 / (1 + tau gamma omega) an iteration, or faster, where the graph sets the pace.
func TestTheRateIsLinearAndSlowsWithTheGraphsCondition(t *testing.T) {
	const d, rows = 3, 40
	last := 0.0
	for _, nodes := range []int{12, 24, 48} {
		data, ring := noisy(nodes, rows, d), network.Ring(nodes)
		chi := condition(ring, nodes)
		alone := solvertest.New(t, variant("ridge", "algorithm: newton"), data)
		want := alone.Converge(t).X
		s := solvertest.New(t, "graph", withGraph(data, ring))
		// The greatest squared distance of any node's point, over windows of 6 chi iterations.
		window, peaks := int(6*chi), make([]float64, 4)
		for k := range window * len(peaks) {
			if err := s.Step(); err != nil {
				t.Fatal(err)
			}
			if k%window == window-1 {
				if err := s.State(points{func(p []float64) { peaks[k/window] += math.Pow(floats.Distance(p, want, 2), 2) }}); err != nil {
					t.Fatal(err)
				}
			}
		}
		early, late := math.Log(peaks[1]/peaks[2])/float64(window), math.Log(peaks[2]/peaks[3])/float64(window)
		t.Logf("%d nodes: chi %.1f, rates %.5f and %.5f, times chi %.2f", nodes, chi, early, late, late*chi)
		if math.Abs(early-late) > 0.1*late {
			t.Errorf("%d nodes: the rate went from %g to %g", nodes, early, late)
		}
		if promised := math.Log1p(0.99 / chi); late < promised || late > 3*promised {
			t.Errorf("%d nodes: the rate is %g, and the theorem's %g", nodes, late, promised)
		}
		if last > 0 && late > last/3 {
			t.Errorf("%d nodes: the rate is %g, after %g on half as many", nodes, late, last)
		}
		last = late
	}
}

// points is a visitor that sees each node's own point.
type points struct{ see func([]float64) }

func (p points) Float64s(name string, v []float64) {
	if name == "p" {
		p.see(v)
	}
}

func (points) Float32s(string, []float32) {}
func (points) Ints(string, []int)         {}
func (points) Int32s(string, []int32)     {}
func (points) Bools(string, []bool)       {}
func (points) Float(string, *float64)     {}
func (points) Int(string, *int)           {}
func (points) Uint64(string, *uint64)     {}
func (points) Bool(string, *bool)         {}

// The nodes' rows differ only in their targets, so their mean is the solution long before they agree.
func TestStoppingWaitsForTheNodesToAgree(t *testing.T) {
	const nodes = 16
	r := solvertest.NewRandom(1)
	a := mat.NewDense(2*nodes, 2, slices.Repeat([]float64{1, 0, 0, 1}, nodes))
	s := solvertest.New(t, "graph", withGraph(solvertest.Data{"A": a, "b": r.Vector(2 * nodes)}, network.Ring(nodes)))
	x := s.Converge(t).X
	err := s.State(points{func(p []float64) { solvertest.Near(t, "a node's point", p, x, 1e-5) }})
	if err != nil {
		t.Fatal(err)
	}
}
