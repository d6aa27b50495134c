package dual

// Two rows that are nearly parallel trade their duals in tiny steps, and keep all others from
// settling. So rows that gain far more than their share get short sweeps of their own, which
// has the effect of the adaptive frequencies of Glasmachers and Dogan (2013).
const (
	outstanding = 3    // times the mean gain of a sweep, from which a row is picked
	pickedShare = 0.55 // of the gain, that the picked rows must have; under normal moves they have 0.39
	focusFloor  = 0.2  // of that sweep's mean gain, below which theirs is no longer worth it
	mostLevels  = 4    // of picking among the picked
)

// focus holds the sets of picked rows, each from within the one before.
type focus struct {
	moved  []int32 // in this sweep
	gains  []float64
	levels [mostLevels]level
	depth  int // 0 while sweeps visit all active rows
}

type level struct {
	rows         []int32
	cost         int
	floor, until float64 // the mean gain, and the round's work, that end it
}

func newFocus(rows int) focus {
	f := focus{moved: make([]int32, 0, rows), gains: make([]float64, 0, rows)}
	for k := range f.levels {
		f.levels[k].rows = make([]int32, 0, min(rows, cachedRows))
	}
	return f
}

// Moved notes that the step of row i has raised the dual objective by at least half of gain.
func (r *Rows[A]) Moved(i int, gain float64) {
	f := &r.focus
	f.moved, f.gains = append(f.moved, int32(i)), append(f.gains, gain)
}

// Focused ends the last sweep and reports true if it visited picked rows alone. Otherwise Settled must end it.
func (r *Rows[A]) Focused() bool {
	f := &r.focus
	if f.depth == 0 {
		return false
	}
	last := &f.levels[f.depth-1]
	if r.work += float64(last.cost); r.work < last.until && f.total() > last.floor*float64(len(last.rows)) {
		r.pick(last.cost)
		return true
	}
	for f.depth--; f.depth > 0 && r.work >= f.levels[f.depth-1].until; {
		f.depth--
	}
	return true
}

func (f *focus) total() (sum float64) {
	for _, gain := range f.gains {
		sum += gain
	}
	return sum
}

// pick narrows the next sweeps, if a few rows had much of the gain of the last, which had that cost.
// Together they may cost as much again.
func (r *Rows[A]) pick(cost int) {
	f := &r.focus
	if f.depth == mostLevels || len(f.moved) == 0 {
		return
	}
	total, next, theirs := f.total(), &f.levels[f.depth], 0.0
	mean := total / float64(len(r.order))
	next.rows = next.rows[:0]
	for k, gain := range f.gains {
		if !(gain > outstanding*mean) {
			continue
		}
		if len(next.rows) == cap(next.rows) { // so many would not stay in the cache
			return
		}
		next.rows, theirs = append(next.rows, f.moved[k]), theirs+gain
	}
	if len(next.rows) > 1 && theirs > pickedShare*total {
		next.cost, next.floor, next.until = r.cost(next.rows), focusFloor*mean, r.work+float64(cost)
		f.depth++
	}
}
