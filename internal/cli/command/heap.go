package command

import (
	"runtime/debug"

	"github.com/proxgen/proxgen/internal/cli/host"
	"github.com/proxgen/proxgen/runtime/conic"
)

// readyHeap puts the memory that solving p will take on huge pages, and returns a
// function to call afterwards. In a process this young all memory is new, and the
// faults of small pages take up to a fifth of a short solve. A tiny program fills too
// little of one huge page, and a large one asks for them by itself.
func readyHeap(p *conic.Program) (done func()) {
	const (
		bytesPerEntry, bytesPerRow = 150, 800
		least, most                = 600 << 10, 32 << 20
		laterCycle                 = 1000 // percent; nearly all that a solve allocates stays alive
	)
	bytes := bytesPerEntry*(len(p.A.Val)+len(p.G.Val)+len(p.P.Val)) + bytesPerRow*(len(p.Q)+p.A.Rows+p.G.Rows)
	if bytes < least || bytes > most {
		return func() {}
	}
	usual := debug.SetGCPercent(laterCycle)
	host.SkipToHugePages()
	return func() { debug.SetGCPercent(usual) }
}
