package parallel

import (
	"slices"
	"testing"
)

func TestCopyFillsTheShorterLengthAndNoMore(t *testing.T) {
	var pool Pool
	pool.Start(3)
	defer pool.Stop()
	for _, n := range []int{0, 5, 3*grain + 1, worthHiring + 3} {
		src, dst := make([]float32, n), slices.Repeat([]float32{-1}, n+1)
		for i := range src {
			src[i] = float32(i)
		}
		if Copy(&pool, dst, src); !slices.Equal(dst, append(src, -1)) {
			t.Errorf("the copy of %d elements differs", n)
		}
	}
}
