package parallel

import "unsafe"

// Copy is copy for vectors that do not overlap, on the pool's threads if they are long.
func Copy[T float32 | float64](pool *Pool, dst, src []T) {
	n := min(len(dst), len(src))
	parts := pool.SweepParts(3 * n)
	if parts == 1 {
		copy(dst, src)
		return
	}
	size := n * int(unsafe.Sizeof(dst[0]))
	pool.copying = copyTask{unsafe.Slice((*byte)(unsafe.Pointer(&dst[0])), size), unsafe.Slice((*byte)(unsafe.Pointer(&src[0])), size)}
	pool.Run(&pool.copying, parts)
}

type copyTask struct{ dst, src []byte }

func (t *copyTask) Run(part, parts int) {
	lo, hi := Span(len(t.src), part, parts)
	copy(t.dst[lo:hi], t.src[lo:hi])
}
