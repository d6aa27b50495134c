//go:build !purego

package isa

// Go itself needs NEON on arm64, so there is nothing to detect.
func best() Level { return NEON }
