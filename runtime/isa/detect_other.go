//go:build (!amd64 && !arm64) || purego

package isa

func best() Level { return Go }
