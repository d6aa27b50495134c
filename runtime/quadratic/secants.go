package quadratic

import (
	"github.com/proxgen/proxgen/runtime/internal/kernel"
)

// secantMemory is how many steps correct a Hessian. Older ones were taken at other weights.
const secantMemory = 4

// secants holds the last steps, and how the gradient of the loss changed along each. All are flat and centred.
type secants struct {
	steps, changes  [secantMemory][]float64
	count           int // of those that were ever kept
	point, gradient []float64
	located         bool // those two are set

	step, change, image []float64 // on the working set
}

// ReserveSecants allocates what Correct needs.
func (d *Design[A]) ReserveSecants() {
	s, n := &d.secants, d.cols+min(len(d.means), 1)
	all := kernel.Buffers(2*secantMemory+5, n)
	for k := range all {
		all[k] = all[k][:n]
	}
	s.point, s.gradient, s.step, s.change, s.image = all[0], all[1], all[2], all[3], all[4]
	copy(s.changes[:], all[5+copy(s.steps[:], all[5:]):])
}

// Correct follows RecentGram. It makes h agree with how the gradient has changed along the last steps.
// The flat vectors are as for Model.Gram, but g is not centred.
func (d *Design[A]) Correct(h *Hessian, columns []int32, x, g, ridge []float64) {
	s := &d.secants
	d.noteStep(x, g, ridge)
	order := h.entries.Rows
	step, change, image := s.step[:order], s.change[:order], s.image[:order]
	for k := max(s.count-secantMemory, 0); k < s.count; k++ {
		wholeStep, wholeChange := s.steps[k%secantMemory], s.changes[k%secantMemory]
		for p := range order {
			j := d.cols
			if p < len(columns) {
				j = int(columns[p])
			}
			step[p], change[p] = wholeStep[j], wholeChange[j]
		}
		if kernel.Dot(step, step) < (1-1e-6)*kernel.Dot(wholeStep, wholeStep) {
			continue // it moved a coordinate that has left the set
		}
		h.mul(image, step)
		for p, v := range step {
			if v == 0 { // its slope may have been an estimate
				change[p] = image[p]
			}
		}
		modelled, met := kernel.Dot(step, image), kernel.Dot(step, change)
		if met > modelled/mostRatio && met < modelled*mostRatio {
			h.exchange(image, modelled, change, met)
		}
	}
}

func (d *Design[A]) noteStep(x, g, ridge []float64) {
	s := &d.secants
	step, change := s.step[:len(x)], s.change[:len(x)]
	for j, v := range x {
		step[j] = v - s.point[j]
		change[j] = g[j] - s.gradient[j] - ridge[j]*step[j]
	}
	// The change over a step that is too short is rounding.
	if s.located && kernel.Dot(step, step) > 1e-20*kernel.Dot(x, x) {
		if d.means != nil {
			step[d.cols] += kernel.Dot(d.means, step)
			d.Centre(change)
		}
		copy(s.steps[s.count%secantMemory], step)
		copy(s.changes[s.count%secantMemory], change)
		s.count++
	}
	copy(s.point, x)
	copy(s.gradient, g)
	s.located = true
}
