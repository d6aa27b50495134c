package vrtos

import (
	"fmt"
	"slices"
	"testing"

	"github.com/proxgen/proxgen/internal/testkit/solvertest"
	"github.com/proxgen/proxgen/runtime/matrix"
)

// scattered returns rows of about 40 entries. Every size has the same values; only the columns are spread.
func scattered(rows, cols int) solvertest.Data {
	r := solvertest.NewRandom(1)
	a := &matrix.Sparse[float64]{Rows: rows, Cols: cols, RowStart: []int{0}}
	for range rows {
		columns := make([]int32, 40)
		for k := range columns {
			columns[k] = int32(r.Float64() * float64(cols))
		}
		slices.Sort(columns)
		values, columns := r.Vector(len(columns)), slices.Compact(columns)
		a.Col, a.Val = append(a.Col, columns...), append(a.Val, values[:len(columns)]...)
		a.RowStart = append(a.RowStart, len(a.Val))
	}
	return solvertest.Data{"A": a, "b": r.Vector(rows)}
}

// BenchmarkEpoch shows that the time of n steps follows the rows, and not the columns.
func BenchmarkEpoch(b *testing.B) {
	for _, name := range []string{"lasso", "windows", "fused", "windows-swept"} {
		for _, size := range [][2]int{{10_000, 1000}, {10_000, 100_000}, {100_000, 1000}} {
			b.Run(fmt.Sprintf("%s/rows=%d/cols=%d", name, size[0], size[1]), func(b *testing.B) {
				s := solvertest.New(b, name, scattered(size[0], size[1]))
				s.Set("l1", 1e-4)
				s.Set("fuse", 1e-4)
				s.Options.Threads = 1
				s.Options.Tolerance, s.Options.MaxPasses = 1e-15, 4 // one check, at the end
				steps := 0
				for b.Loop() {
					s.Reset()
					report, err := s.SolveInPlace(b.Context())
					if err != nil {
						b.Fatal(err)
					}
					steps += report.Iterations
				}
				b.ReportMetric(b.Elapsed().Seconds()*1e3*float64(size[0])/float64(steps), "ms/epoch")
			})
		}
	}
}
