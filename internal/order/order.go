// Package order sorts for the compiler and the command. Every package that
// calls a sort of package slices compiles its own copy of it, and together those copies
// would add seconds to a user's first run. These all share the one in package sort.
package order

import (
	"cmp"
	"sort"
)

// By sorts s by compare, and keeps the order of equal elements.
func By[S ~[]E, E any](s S, compare func(a, b E) int) {
	sort.SliceStable(s, func(i, j int) bool { return compare(s[i], s[j]) < 0 })
}

// Sorted returns a copy of s in ascending order.
func Sorted[S ~[]E, E cmp.Ordered](s S) S {
	sorted := append(S(nil), s...)
	sort.Slice(sorted, func(i, j int) bool { return cmp.Less(sorted[i], sorted[j]) })
	return sorted
}

// Keys returns the keys of m in ascending order.
func Keys[M ~map[K]V, K cmp.Ordered, V any](m M) []K {
	keys := make([]K, 0, len(m))
	for k := range m {
		keys = append(keys, k)
	}
	return Sorted(keys)
}
