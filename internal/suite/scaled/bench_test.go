package scaled

import (
	"testing"

	"github.com/proxgen/proxgen/internal/testkit/solvertest"
)

const denoising = `
data: {y: {type: dense, shape: [h, w]}}
variable: {shape: [h, w]}
objective:
  smooth: [{type: least_squares, target: y, reduce: sum}]
  prox: [{type: total_variation, weight: 0.1}]
method: {algorithm: dys, scaling: auto}
`

// BenchmarkDenoisingIterations times the bare loop at 512 x 512, 100 iterations at a time.
func BenchmarkDenoisingIterations(b *testing.B) {
	data := solvertest.Data{"y": solvertest.NewRandom(1).Matrix(512, 512, 1)}
	for _, name := range wavefronts {
		b.Run(name, func(b *testing.B) { solvertest.New(b, name, data).TimeIterations(b, 100) })
	}
}
