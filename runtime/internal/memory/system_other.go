//go:build !linux

package memory

func systemLimit() float64 { return unknown }
