package presolve

import (
	"math"
	"math/bits"
)

// fingerprint is the same for vectors that are multiples of each other.
type fingerprint struct {
	pattern uint64
	sum     float64 // of the entries, each with a weight of its place
	first   float64 // the entry at the lowest place
	lowest  int32
}

func (f *fingerprint) add(place int32, value float64) {
	hash := scramble(uint64(place) + 1)
	f.pattern += hash
	f.sum += math.Abs(value) * float64(int32(hash>>40)+1<<24)
	if f.first == 0 || place < f.lowest {
		f.first, f.lowest = value, place
	}
}

func (f *fingerprint) key() uint64 {
	return f.pattern ^ scramble(uint64(math.Float32bits(float32(f.sum/math.Abs(f.first)))))
}

// scramble spreads neighbouring numbers over all bits, by Fibonacci hashing.
func scramble(v uint64) uint64 {
	const golden = 0x9e3779b97f4a7c15
	v *= golden
	return (v ^ v>>32) * golden
}

// eachMatch calls visit with each vector and the first one before it that has its key.
func eachMatch(prints []fingerprint, visit func(earlier, later int32, ratio float64)) {
	shift := bits.LeadingZeros64(uint64(2 * len(prints)))
	slots := make([]int32, 1<<(64-shift)) // a place in prints, counted from 1
	for k := range prints {
		f := &prints[k]
		if f.first == 0 {
			continue
		}
		f.pattern = f.key()
		at := int(f.pattern >> shift)
		for slots[at] != 0 && prints[slots[at]-1].pattern != f.pattern {
			at = (at + 1) & (len(slots) - 1)
		}
		if earlier := slots[at] - 1; earlier < 0 {
			slots[at] = int32(k) + 1
		} else {
			visit(earlier, int32(k), f.first/prints[earlier].first)
		}
	}
}

// mergeParallels joins the rows, and the columns, that are multiples of each other.
// It reports whether anything is to be looked at again.
func (w *work) mergeParallels() bool {
	prints := make([]fingerprint, len(w.rows)+len(w.columns))
	rows, columns := prints[:len(w.rows)], prints[len(w.rows):]
	for e, value := range w.val {
		if value != 0 {
			i, j := w.row[e], w.col[e]
			if columns[j].add(i, value); !w.inCone(i) {
				rows[i].add(j, value)
			}
		}
	}
	dense := make([]float64, max(len(w.spans), len(w.columns)))
	var a, b []term
	eachMatch(rows, func(kept, gone int32, ratio float64) {
		if a, b = w.appendRow(a[:0], kept), w.appendRow(b[:0], gone); w.conflict == nil && areMultiples(a, b, ratio, dense) {
			w.mergeRows(kept, gone, ratio)
		}
	})
	eachMatch(columns, func(kept, gone int32, ratio float64) {
		if c, d := &w.columns[kept], &w.columns[gone]; w.conflict != nil || c.removed || c.curved+d.curved != 0 {
			return
		}
		if a, b = w.appendColumn(a[:0], kept), w.appendColumn(b[:0], gone); areMultiples(a, b, ratio, dense) {
			w.mergeColumns(kept, gone, ratio)
		}
	})
	return w.conflict == nil && len(w.rowQueue.waiting)+len(w.columnQueue.waiting) > 0
}

// areMultiples reports whether b = ratio a. It leaves dense as it was: all zeros.
func areMultiples(a, b []term, ratio float64, dense []float64) bool {
	for _, t := range a {
		dense[t.at] = t.value
	}
	same := len(a) == len(b)
	for _, t := range b {
		same = same && sum(t.value, -ratio*dense[t.at]) == 0
	}
	for _, t := range a {
		dense[t.at] = 0
	}
	return same
}

// parallelRow was ratio times another row, and gave it its bounds.
type parallelRow struct {
	kept, gone int32
	ratio      float64
	taken      sides
}

func (w *work) mergeRows(kept, gone int32, ratio float64) {
	r, other := &w.rows[kept], w.rows[gone].over(ratio)
	size := max(r.scale, w.rows[gone].scale/math.Abs(ratio))
	if lower, upper := max(r.lower, other.lower), min(r.upper, other.upper); lower > upper {
		size, scale := max(size, math.Abs(lower)), min(1, math.Abs(ratio))
		if (lower-upper)*scale > clearly*max(size*scale, 1) {
			w.conflict = []int32{kept, gone}
		}
		if (lower-upper)*math.Abs(ratio) > allowance(size*math.Abs(ratio)) {
			return
		}
	}
	r.scale = size
	w.steps = append(w.steps, &parallelRow{kept, gone, ratio, r.narrow(other)})
	w.removeRow(gone)
	w.revisitRow(kept)
}

func (s *parallelRow) undo(p point) {
	if s.taken.own(p.Y[s.kept]) {
		p.Y[s.gone], p.Y[s.kept] = p.Y[s.kept]/s.ratio, 0
	}
}

// parallelColumn was ratio times another column, cost included. The other variable
// now stands for kept + ratio gone. The two halves of a split free variable are such a pair.
type parallelColumn struct {
	kept, gone             int32
	ratio                  float64
	keptBounds, goneBounds interval
}

func (w *work) mergeColumns(kept, gone int32, ratio float64) {
	c, d := &w.columns[kept], &w.columns[gone]
	if extra := sum(d.cost, -ratio*c.cost); extra != 0 {
		if !w.fixIfDearer(gone, extra, c.over(ratio)) {
			w.fixIfDearer(kept, -extra/ratio, d.times(ratio))
		}
		return
	}
	w.steps = append(w.steps, &parallelColumn{kept, gone, ratio, c.interval, d.interval})
	c.interval = c.plus(d.times(ratio))
	w.removeColumn(gone)
	w.revisitColumn(kept)
}

// fixIfDearer sends variable j to a bound if another can take its place without limit
// and for less. The other has the range stand, in units of j, and costs extra less.
func (w *work) fixIfDearer(j int32, extra float64, stand interval) bool {
	switch c := &w.columns[j]; {
	case extra > 0 && !finite(stand.upper) && finite(c.lower):
		w.fix(j, c.lower)
	case extra < 0 && !finite(stand.lower) && finite(c.upper):
		w.fix(j, c.upper)
	default:
		return false
	}
	return true
}

func (s *parallelColumn) undo(p point) {
	total, keptBounds, goneBounds := p.X[s.kept], p.levels(s.keptBounds), p.levels(s.goneBounds)
	wanted := keptBounds.shifted(-total).over(-s.ratio)
	p.X[s.gone] = goneBounds.nearest(wanted.nearest(0))
	p.X[s.kept] = total - s.ratio*p.X[s.gone]
	p.W[s.gone] = s.ratio * p.W[s.kept]
}
