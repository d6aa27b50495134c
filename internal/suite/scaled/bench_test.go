package scaled

import (
	"fmt"
	"testing"
	"time"

	"github.com/proxgen/proxgen/internal/solvertest"
)

const denoising = `
data: {y: {type: dense, shape: [h, w]}}
variable: {shape: [h, w]}
objective:
  smooth: [{type: least_squares, target: y, reduce: sum}]
  prox: [{type: total_variation, weight: 0.1}]
method: {algorithm: dys, scaling: auto}
`

// fastest also reports the fastest run, which other work on the machine disturbs least.
func fastest(b *testing.B, run func()) {
	best := time.Hour
	run()
	for b.Loop() {
		start := time.Now()
		run()
		best = min(best, time.Since(start))
	}
	b.ReportMetric(best.Seconds()*1e3, "best-ms")
}

func noisyImage(b *testing.B, side int) *solvertest.Solver {
	return solvertest.New(b, "benchmark", solvertest.Data{"y": solvertest.NewRandom(1).Matrix(side, side, 1)})
}

// BenchmarkDenoisingIteration times the bare loop, 64 iterations at a time.
func BenchmarkDenoisingIteration(b *testing.B) { noisyImage(b, 512).TimeIterations(b, 64) }

// BenchmarkDenoisingSolve times 300 passes, with their restarts and stopping checks.
func BenchmarkDenoisingSolve(b *testing.B) {
	for _, threads := range []int{1, 2} {
		b.Run(fmt.Sprint("threads=", threads), func(b *testing.B) {
			s := noisyImage(b, 1024)
			s.Options.Threads, s.Options.MaxPasses, s.Options.Tolerance = threads, 300, 1e-13
			fastest(b, func() {
				s.Reset()
				if report, err := s.SolveInPlace(b.Context()); err != nil || report.Passes < 300 {
					b.Fatalf("%+v, with the error %v", report, err)
				}
			})
		})
	}
}
