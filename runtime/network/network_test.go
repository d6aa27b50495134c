package network

import (
	"math"
	"slices"
	"sync"
	"testing"

	"gonum.org/v1/gonum/mat"

	"github.com/proxgen/proxgen/runtime/matrix"
)

func onEach(nodes int, body func(rank int, n *Node)) {
	var running sync.WaitGroup
	for rank, transport := range Goroutines(nodes) {
		running.Go(func() { body(rank, NewNode(transport)) })
	}
	running.Wait()
}

func TestGoroutinesReduceShortAndLongVectors(t *testing.T) {
	onEach(5, func(rank int, n *Node) {
		for _, length := range []int{0, 1, 4095, 4096, 10001} {
			sums, maxima := make([]float64, length), make([]float64, length)
			for i := range sums {
				sums[i], maxima[i] = float64(i*rank), float64(-i-(rank+i)%5)
			}
			n.transport.Sum(sums)
			n.transport.Max(maxima)
			for i := range sums {
				if sums[i] != float64(10*i) || maxima[i] != float64(-i) {
					t.Errorf("rank %d, element %d of %d: the sum is %v and the maximum %v", rank, i, length, sums[i], maxima[i])
					break
				}
			}
		}
	})
}

func TestGossipAppliesTheLaplacian(t *testing.T) {
	// A star with a tail, given with a repeated edge and a loop.
	edges := matrix.Graph{{0, 1}, {0, 2}, {2, 0}, {3, 0}, {3, 4}, {4, 4}}
	want := []float64{-14, 1, 4, 2, 7}
	onEach(len(want), func(rank int, n *Node) {
		if err := n.Connect("G", edges, 1); err != nil {
			t.Error(err)
			return
		}
		for round := range 200 {
			v := []float64{float64(round * rank * rank)}
			if n.Gossip(v); v[0] != float64(round)*want[rank] {
				t.Errorf("node %d got %v in round %d", rank, v[0], round)
			}
		}
	})
}

func TestBuiltInTopologiesAreConnected(t *testing.T) {
	for nodes := 1; nodes <= 70; nodes++ {
		for degree, edges := range map[int]matrix.Graph{2: Ring(nodes), 4: Grid(nodes)} {
			adjacent, err := adjacency(edges, nodes)
			if err != nil || slices.ContainsFunc(adjacent, func(list []int) bool { return len(list) > degree }) {
				t.Errorf("%d nodes of degree %d: %v, %v", nodes, degree, adjacent, err)
			}
		}
	}
}

func TestSharesAreNotCopies(t *testing.T) {
	values, share := []float64{1, 2, 3, 4, 5, 6}, Share{1, 3, 3}
	sparse := SparseRows(&matrix.Sparse[float64]{Rows: 3, Cols: 2, RowStart: []int{0, 2, 4, 6}, Col: []int32{0, 1, 0, 1, 0, 1}, Val: values}, share)
	for name, got := range map[string][]float64{
		"sparse": sparse.Val,
		"array":  ArrayRows(matrix.Array[float64]{Shape: []int{3, 2}, Data: values}, share).Data,
		"matrix": MatrixRows(mat.NewDense(3, 2, values), share).(*mat.Dense).RawMatrix().Data,
	} {
		if len(got) != 4 || &got[0] != &values[2] {
			t.Errorf("%s: the share is %v, or a copy", name, got)
		}
	}
	if got := MatrixRows(mat.NewDense(2, 3, values).T(), share); !mat.Equal(got, mat.NewDense(2, 2, []float64{2, 5, 3, 6})) {
		t.Errorf("the share of a transpose is %v", got)
	}
}

// The gradients jump by anything from a fraction of a quantum to too many to pack.
func TestCompressedSumsAreUnbiasedAndWithinAQuantumEach(t *testing.T) {
	const nodes, length, rounds = 3, 101, 400
	quantum := math.Sqrt(noiseShare / (nodes * length))
	for _, jump := range []float64{0.3, 40, 1e6, 1e12} {
		onEach(nodes, func(rank int, n *Node) {
			c, bias := NewCompressor(n, length), make([]float64, length)
			for seed := range uint64(rounds) {
				c.Restart(seed)
				g, x := make([]float64, length), make([]float64, length)
				CompressedSum(c, g, x, 1)
				for j := range g {
					g[j] = quantum * jump * float64(rank+1) * math.Sin(float64(j))
				}
				x[0] = 1
				CompressedSum(c, g, x, 1)
				for j, got := range g {
					miss := got/quantum - 6*jump*math.Sin(float64(j))
					if bias[j] += miss / rounds; !(math.Abs(miss) <= nodes) {
						t.Errorf("a jump of %g: element %d is off by %g quanta", jump, j, miss)
					}
				}
			}
			// A standard error is at most sqrt(nodes / rounds) / 2.
			if worst := max(slices.Max(bias), -slices.Min(bias)); worst > 2.5*math.Sqrt(nodes/float64(rounds)) {
				t.Errorf("a jump of %g: the bias is %g quanta", jump, worst)
			}
		})
	}
}
