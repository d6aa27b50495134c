package contract

import (
	"fmt"
	"runtime"
	"slices"
	"sync"
	"testing"

	"gonum.org/v1/gonum/mat"

	"github.com/proxgen/proxgen/internal/testkit/solvertest"
	"github.com/proxgen/proxgen/runtime/isa"
)

// unaligned returns a at an address that is offset elements past an allocation's.
func unaligned(a *mat.Dense, offset int) *mat.Dense {
	rows, cols := a.Dims()
	return mat.NewDense(rows, cols, append(make([]float64, offset, offset+rows*cols), a.RawMatrix().Data...)[offset:])
}

func TestAllLevelsAgreeAtEveryLength(t *testing.T) {
	for length := 1; length <= 70; length++ {
		data := classification(uint64(length), length+2, length)
		data["A"] = unaligned(data["A"].(*mat.Dense), length%8)
		data["y"] = unaligned(solvertest.NewRandom(2).Matrix(1+length%3, length, 1), length%7)
		for name, tolerance := range map[string]float64{"dense": 1e-12, "full": 1e-12, "picture": 1e-12, "single": 1e-5, "picture32": 1e-5} {
			var want []float64
			for _, level := range isa.Supported() {
				restore := isa.Force(level)
				s := solvertest.New(t, name, data)
				for range 12 {
					if err := s.Step(); err != nil {
						t.Fatal(err)
					}
				}
				s.Options.MaxPasses, s.Options.Tolerance = 1e-9, 1e3
				x, _ := s.Point()
				got := append(x, s.Solve(t).Objective)
				restore()
				if want == nil {
					want = got
				}
				solvertest.Near(t, fmt.Sprintf("%s, length %d, %v: x", name, length, level), got, want, tolerance)
			}
		}
	}
}

func TestThreadsRepeatExactlyAndLeaveNothingBehind(t *testing.T) {
	data := solvertest.Data{"y": solvertest.NewRandom(2).Matrix(401, 387, 1)}
	solve := func(threads int) []float64 {
		s := solvertest.New(t, "picture", data)
		s.Options.Threads, s.Options.MaxPasses = threads, 4
		return s.Solve(t).X
	}
	before := runtime.NumGoroutine()
	three := solve(3)
	if !slices.Equal(three, solve(3)) {
		t.Error("two runs on three threads differ")
	}
	solvertest.Near(t, "x", three, solve(1), 1e-13)
	for try := 0; runtime.NumGoroutine() > before; try++ { // a worker that has finished may not have exited yet
		if runtime.Gosched(); try == 1e6 {
			t.Fatal("goroutines are left")
		}
	}
	s := solvertest.New(t, "picture", data)
	s.Options.Threads = 2
	s.NoAllocations(t)
}

func TestEightSolversShareTheirData(t *testing.T) {
	data := classification(4, 200, 20)
	solve := func(seed int) []float64 {
		s := solvertest.New(t, []string{"dense", "full"}[seed%2], data)
		s.Options.Seed = uint64(seed)
		result, err := s.TrySolve(t.Context())
		if err != nil {
			t.Error(err)
		}
		return result.X
	}
	var group sync.WaitGroup
	got := make([][]float64, 8)
	for seed := range got {
		group.Go(func() { got[seed] = solve(seed) })
	}
	group.Wait()
	for seed, x := range got {
		solvertest.Near(t, "x", x, solve(seed), 0)
	}
	if slices.Equal(got[0], got[2]) {
		t.Error("the seed has no effect")
	}
}

// BenchmarkSAGAEpoch runs dense l1 logistic regression with batch 1, at each level.
func BenchmarkSAGAEpoch(b *testing.B) {
	for _, size := range [][2]int{{8124, 112}, {60000, 784}} {
		n, d := size[0], size[1]
		r := solvertest.NewRandom(1)
		a, labels := mat.NewDense(n, d, nil), make([]float64, n)
		a.Apply(func(i, _ int, _ float64) float64 { labels[i] = float64(i & 1); return r.Float64() }, a)
		for _, level := range isa.Supported() {
			b.Run(fmt.Sprintf("%dx%d/%v", n, d, level), func(b *testing.B) {
				defer isa.Force(level)()
				s := solvertest.New(b, "epoch", solvertest.Data{"A": a, "b": labels})
				s.Options.Threads = 1
				s.TimeIterations(b, n)
			})
		}
	}
}
