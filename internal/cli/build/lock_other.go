//go:build !unix

package build

// lock does nothing here, so each process builds for itself.
func lock(string) (unlock func()) { return func() {} }
