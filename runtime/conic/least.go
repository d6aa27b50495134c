package conic

import "github.com/proxgen/proxgen/runtime/conic/internal/sdp"

// LeastFlops returns a lower bound on the Flops of p's Cost, or 0 if p is malformed. It counts the dense
// blocks of semidefinite cones, without ordering them, so it can turn a program down long before Analyze would.
func LeastFlops(p *Program) (flops float64) {
	t, err := translate(p)
	if err != nil {
		return 0
	}
	for _, l := range sdp.Layouts(&t.Program) {
		nodes := float64(len(l.Columns))
		flops = max(flops, l.Flops()+nodes*nodes*nodes/3)
	}
	return flops
}
