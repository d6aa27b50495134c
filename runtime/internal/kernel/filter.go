package kernel

// Filter sets dst[i] to the sum of taps[k] x[i+offsets[k]]. The offsets must not be
// negative, and dst must not overlap x.
func Filter(dst, x []float64, offsets []int32, taps []float64) {
	const (
		span  = 1024 // of dst, which stays in the first cache
		group = chunk / span
	)
	taps = taps[:len(offsets)]
	for _, offset := range offsets {
		_ = x[offset:][: len(dst) : len(x)-int(offset)]
	}
	for i := 0; i < len(dst); i += span {
		part := dst[i:min(i+span, len(dst))]
		clear(part)
		for k := 0; k < len(taps); k += group {
			end := min(k+group, len(taps))
			combine(part, x[i:], 1, offsets[k:end], taps[k:end])
		}
	}
}
