package support

import (
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/proxgen/proxgen/runtime/groups"
	"github.com/proxgen/proxgen/runtime/internal/numtest"
)

func TestRunsStepAsTheFormulaSays(t *testing.T) {
	numtest.EachLevel(t, func(t *testing.T, rng *rand.Rand) {
		for length := 1; length <= 25; length++ {
			checkRuns(t, rng, 1+rng.IntN(150), length, rng.IntN(length))
		}
		checkRuns(t, rng, 150_000, 40_000, 7) // more than one call of assembly takes
	})
}

func checkRuns(t *testing.T, rng *rand.Rand, size, length, overlap int) {
	l := groups.Windows(size, length, overlap)
	vector := func(n int) []float64 { return numtest.Vector[float64](t, rng, n) }
	z, kick, mean, spread, copies := vector(size), vector(size), vector(size), vector(size), vector(l.Total())
	var list []int32
	var paces []float64
	for _, g := range rng.Perm(l.Count()) {
		paces = append(paces, rng.Float64(), rng.Float64(), rng.Float64(), rng.Float64()*math.Sqrt(float64(length)))
		if g%4 != 1 {
			list = append(list, int32(g))
		}
	}

	wantZ, wantCopies := slices.Clone(z), slices.Clone(copies)
	for _, g := range list {
		pace, norm := paces[4*g:], 0.0
		v := func(k int, j int32) float64 {
			return pace[2] * (2*z[j] - copies[l.Start[g]+k] - kick[j] - pace[0]*mean[j])
		}
		for k, j := range l.Group(int(g)) {
			norm = math.Hypot(norm, v(k, j))
		}
		for k, j := range l.Group(int(g)) {
			move := max(1-pace[3]/norm, 0)*v(k, j) - z[j]
			wantCopies[l.Start[g]+k] += move
			wantZ[j] += pace[1] * spread[j] * move
		}
	}

	moves := vector((2*length + 3) * len(list))
	ProposeRuns(moves, list, length, length-overlap, paces, z, copies, kick, mean)
	MoveRuns(moves, list, length, length-overlap, paces, z, copies, spread)
	what, want := fmt.Sprintf("z or a copy, with %d elements in runs of %d that overlap by %d", size, length, overlap), slices.Concat(wantZ, wantCopies)
	for k, got := range slices.Concat(z, copies) {
		numtest.Close(t, what, got, want[k], 10*length)
	}
}
