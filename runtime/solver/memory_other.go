//go:build !linux

package solver

// machineMemory cannot ask this system, so it only rules out what no machine has.
func machineMemory() float64 { return 1 << 46 }
