//go:build !(amd64 || arm64) || purego || race

package unchecked

// View is a slice in this build.
type View[T any] = []T

// Of returns a view of v.
func Of[T any](v []T) View[T] { return v }
