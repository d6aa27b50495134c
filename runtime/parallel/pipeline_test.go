package parallel

import (
	"slices"
	"testing"
)

// smoother sets each element of dst from those of src that are lag away.
type smoother struct {
	dst, src []int
	lag      int
}

func (s *smoother) Range(lo, hi int) {
	for i := lo; i < hi; i++ {
		s.dst[i] += s.src[max(i-s.lag, 0)] + 3*s.src[min(i+s.lag, len(s.src)-1)]
	}
}

func TestPipelineIsOneLoopAfterTheOther(t *testing.T) {
	for _, threads := range []int{1, 2, 5} {
		var pool Pool
		pool.Start(threads)
		for _, n := range []int{1, 9, block, 3*block + 1, 20001} {
			for _, lag := range []int{0, 1, 37, block + 3, 9000} {
				x, y := make([]int, n), make([]int, n)
				for i := range x {
					x[i] = i * i % 101
				}
				wantX, wantY := slices.Clone(x), slices.Clone(y)
				(&smoother{wantY, wantX, lag}).Range(0, n)
				(&smoother{wantX, wantY, lag}).Range(0, n)
				new(Pipeline).Run(&pool, &smoother{y, x, lag}, &smoother{x, y, lag}, n, lag, 1000)
				if !slices.Equal(x, wantX) || !slices.Equal(y, wantY) {
					t.Fatalf("%d threads, n = %d, lag %d: the results differ", threads, n, lag)
				}
			}
		}
		pool.Stop()
	}
}
