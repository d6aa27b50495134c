package parallel

import (
	"slices"
	"testing"
)

func TestWavefrontIsOneLoopAfterTheOther(t *testing.T) {
	for _, threads := range []int{1, 2, 5} {
		var pool Pool
		pool.Start(threads)
		for _, n := range []int{1, 9, block, 3*block + 1, 40001} {
			for _, lag := range []int{0, 1, 37, 300, block + 3, 9000} {
				x, y, z := make([]int, n), make([]int, n), make([]int, n)
				for i := range x {
					x[i] = i * i % 101
				}
				wantX, wantY, wantZ := slices.Clone(x), slices.Clone(y), slices.Clone(z)
				var w Wavefront
				var held [Rounds][3]smoother
				for iteration := range 2*Rounds + 3 {
					reach := max(lag-iteration%3, 0) // so that a round with another's arguments shows
					for _, loop := range []smoother{{wantY, wantX, reach}, {wantZ, wantY, reach}, {wantX, wantZ, reach}} {
						loop.Range(0, n)
					}
					loops := &held[w.Round()]
					*loops = [3]smoother{{y, x, reach}, {z, y, reach}, {x, z, reach}}
					w.Queue(&pool, n, lag, 1000, &loops[0], &loops[1], &loops[2])
				}
				w.Flush(&pool)
				if !slices.Equal(x, wantX) || !slices.Equal(y, wantY) || !slices.Equal(z, wantZ) {
					t.Fatalf("%d threads, n = %d, lag %d: the results differ", threads, n, lag)
				}
			}
		}
		pool.Stop()
	}
}
