package command

import (
	"os"
	"runtime"
	"runtime/debug"

	"github.com/proxgen/proxgen/internal/cli/host"
	"github.com/proxgen/proxgen/runtime/conic"
)

// In a process this young all memory is new, and the faults of small pages take up
// to half of the time to read and solve a small program.

// readyHeap puts the next memory on huge pages, and puts off the collector's first
// cycle, since nearly all that reading and solving allocate stays alive.
func readyHeap() {
	const laterCycle = 1000 // percent
	runtime.AddCleanup(new(*int), func(restore func()) { restore() }, collectAt(laterCycle))
	host.ProvideHugePages(0)
}

// readyHeapFor provides more huge pages if reading has left too few to solve p.
// The solver of a large program asks for them by itself.
func readyHeapFor(p *conic.Program) {
	const bytesPerEntry, bytesPerRow, large = 150, 800, 32 << 20
	if bytes := bytesPerEntry*(len(p.A.Val)+len(p.G.Val)+len(p.P.Val)) + bytesPerRow*(len(p.Q)+p.A.Rows+p.G.Rows); bytes <= large {
		host.ProvideHugePages(bytes)
	}
}

// collectLazily lets the heap grow further between the collector's cycles, until restore is
// called. Each cycle marks the compiler's whole program, which is slow once that outgrows the cache.
func collectLazily() (restore func()) {
	const growth = 400 // percent
	return collectAt(growth)
}

// collectAt sets the collector's percentage until restore is called, unless the user has set one.
func collectAt(percent int) (restore func()) {
	if os.Getenv("GOGC") != "" {
		return func() {}
	}
	usual := debug.SetGCPercent(percent)
	return func() { debug.SetGCPercent(usual) }
}
