//go:build unix

package main

import (
	"syscall"
	"time"
)

// clock returns the processor time of this process, which other work on the machine changes little.
func clock() time.Duration {
	var usage syscall.Rusage
	_ = syscall.Getrusage(syscall.RUSAGE_SELF, &usage) // it fails only on bad arguments
	return time.Duration(usage.Utime.Nano() + usage.Stime.Nano())
}
