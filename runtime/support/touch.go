package support

// cachedElements is the length up to which a method's vectors are taken to stay in the cache.
const cachedElements = 1 << 14

// Touch brings v[stride*at[k]] into the cache for every k. A loop that does nothing
// else waits for many lines at once, where a longer loop would wait for each in turn.
func Touch(v []float64, stride int, at []int32) {
	if len(v) > stride*cachedElements {
		load(v, stride, at)
	}
}

// load is not inlined, as its loads would go with its unused result.
//
//go:noinline
func load(v []float64, stride int, at []int32) (sum float64) {
	for _, k := range at {
		sum += v[stride*int(k)]
	}
	return sum
}
