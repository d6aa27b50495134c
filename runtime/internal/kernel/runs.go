package kernel

import "math"

// Runs is the groups of a vector Z that start every Stride elements. The last may be cut short.
// Each has Length places among the Copies, and four among the Paces: reach, frequency, keep and radius.
type Runs struct {
	Length, Stride   int
	Paces, Z, Copies []float64
}

const paceSize = 4

// tiny is far below any data, and far above the subnormal numbers even when squared.
const tiny = 0x1p-400

func (r *Runs) span(run int) (first, length int) {
	first = run * r.Stride
	return first, min(r.Length, len(r.Z)-first)
}

// batch is as many runs as one call of assembly takes, with their workspace.
type batch struct {
	list    []int32
	held    []float64 // for each run, the argument of its prox and then z as it was
	factors []float64 // one for each run, and twice as many places to find them in
}

// batches cuts list and work alike, and checks the bounds of the last run.
func (r *Runs) batches(list []int32, work []float64) func(func(batch) bool) {
	return func(yield func(batch) bool) {
		for len(list) > 0 {
			last := len(r.Paces)/paceSize - 1
			first, length := r.span(last)
			_, _ = r.Z[first], r.Copies[last*r.Length+length-1]
			n := len(list)
			if n*r.Length > chunk {
				n = max(chunk/r.Length, 1)
			}
			held := 2 * n * r.Length
			if !yield(batch{list[:n], work[:held], work[held:][:3*n]}) {
				return
			}
			list, work = list[n:], work[held+3*n:]
		}
	}
}

// Propose stores in work how far each listed run is from the prox of its norm at keep (2 z - copy - kick - reach mean).
func (r *Runs) Propose(work []float64, list []int32, kick, mean []float64) {
	kick, mean = kick[:len(r.Z)], mean[:len(r.Z)]
	for b := range r.batches(list, work) {
		if !plain() {
			proposeRunsAsm(variant[float64, float64](), &b.list[0], len(b.list), len(r.Paces)/paceSize, len(r.Z), r.Length, r.Stride,
				start(r.Paces), start(r.Z), start(r.Copies), start(b.held), start(b.factors), start(kick), start(mean), tiny)
			continue
		}
		for place := range b.list {
			first, pace, own, v, seen := r.run(b, place)
			copy(seen, r.Z[first:])
			kick, mean, squares := kick[first:][:len(v)], mean[first:][:len(v)], 0.0
			for k := range v {
				v[k] = 2*seen[k] - own[k] - kick[k] - pace[0]*mean[k]
				squares += v[k] * v[k]
			}
			norm := math.Sqrt(squares)
			b.factors[place] = max(pace[2]*norm-pace[3], 0) / (norm + tiny)
		}
	}
}

// Move adds the moves that Propose stored to the copies, and frequency times spread times those to z.
// Adding tiny and taking it off again makes a decaying element 0 before it turns subnormal and slow.
func (r *Runs) Move(work []float64, list []int32, spread []float64) {
	spread = spread[:len(r.Z)]
	for b := range r.batches(list, work) {
		if !plain() {
			moveRunsAsm(variant[float64, float64](), &b.list[0], len(b.list), len(r.Paces)/paceSize, len(r.Z), r.Length, r.Stride,
				start(r.Paces), start(r.Z), start(r.Copies), start(b.held), start(b.factors), start(spread), tiny)
			continue
		}
		for place := range b.list {
			first, pace, own, v, seen := r.run(b, place)
			z, spread := r.Z[first:][:len(v)], spread[first:][:len(v)]
			for k := range v {
				move, share := b.factors[place]*v[k]-seen[k], pace[1]*spread[k]
				own[k] = own[k] + move + tiny - tiny
				z[k] = z[k] + share*move + tiny - tiny
			}
		}
	}
}

// run returns where one of a batch starts in z, and its parts of the other vectors.
func (r *Runs) run(b batch, place int) (first int, pace, own, v, seen []float64) {
	run, held := int(b.list[place]), b.held[2*place*r.Length:]
	first, n := r.span(run)
	return first, r.Paces[paceSize*run:][:paceSize], r.Copies[run*r.Length:][:n], held[:n], held[r.Length:][:n]
}
