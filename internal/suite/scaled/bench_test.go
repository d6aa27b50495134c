package scaled

import (
	"fmt"
	"sync"
	"testing"
	"time"

	"gonum.org/v1/gonum/floats"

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

func BenchmarkDenoisingIteration(b *testing.B) {
	for _, c := range []struct{ side, threads int }{{512, 1}, {1024, 1}, {1024, 2}} {
		b.Run(fmt.Sprintf("side=%d/threads=%d", c.side, c.threads), func(b *testing.B) {
			s := solvertest.New(b, "benchmark", solvertest.Data{"y": solvertest.NewRandom(1).Matrix(c.side, c.side, 1)})
			s.Options.Threads = c.threads
			fastest(b, func() {
				if err := s.Step(); err != nil {
					b.Fatal(err)
				}
			})
		})
	}
}

// BenchmarkBandwidth only streams about as much as an iteration at 1024 x 1024 does.
func BenchmarkBandwidth(b *testing.B) {
	const n = 1024 * 1024
	r := solvertest.NewRandom(1)
	p, q, ahead, x, y := r.Vector(n), r.Vector(n), r.Vector(n), r.Vector(n), r.Vector(n)
	for _, threads := range []int{1, 2} {
		b.Run(fmt.Sprint("threads=", threads), func(b *testing.B) {
			fastest(b, func() {
				var all sync.WaitGroup
				for k := range threads {
					all.Go(func() {
						for _, pair := range [][2][]float64{{p, ahead}, {q, y}, {x, p}, {ahead, q}} {
							lo, hi := k*n/threads, (k+1)*n/threads
							floats.AddScaled(pair[0][lo:hi], 1e-9, pair[1][lo:hi])
						}
					})
				}
				all.Wait()
			})
		})
	}
}
