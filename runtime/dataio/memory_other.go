//go:build !linux

package dataio

func machineMemory() float64 { return assumedMemory }
