package support

import (
	"github.com/proxgen/proxgen/runtime/internal/kernel"
	"github.com/proxgen/proxgen/runtime/internal/secular"
)

// ProposeRuns is the first half of a step of VR-TOS for the listed groups of a norm, where group g is the
// length elements from g*stride on, or as many as z has. Its copy starts at g*length, and paces has four
// numbers for it: reach, frequency, keep and radius. Its move is the prox of radius times the norm at
// keep (2 z - copy - kick - reach mean), less z. Workspace moves has 2 length + 3 numbers for each listed group.
func ProposeRuns(moves []float64, list []int32, length, stride int, paces, z, copies, kick, mean []float64) {
	runs := kernel.Runs{Length: length, Stride: stride, Paces: paces, Z: z, Copies: copies}
	runs.Propose(moves, list, kick, mean)
}

// MoveRuns is the second half. It adds each move to its copy, and frequency times spread times that to z.
func MoveRuns(moves []float64, list []int32, length, stride int, paces, z, copies, spread []float64) {
	runs := kernel.Runs{Length: length, Stride: stride, Paces: paces, Z: z, Copies: copies}
	runs.Move(moves, list, spread)
}

// Shrink sets dst to the minimiser of weight |x| plus half the sum of metric[k] (x[k] - v[k])².
func Shrink(dst, v, metric []float64, weight float64) { secular.Shrink(dst, v, metric, weight) }
