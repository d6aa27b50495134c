package sample

// aliasTable draws from any distribution in constant time (Walker's method).
type aliasTable struct {
	keep  []float64 // the chance that slot i yields i, and not alias[i]
	alias []int32
	work  []int32
}

func newAliasTable(n int) aliasTable {
	return aliasTable{keep: make([]float64, n), alias: make([]int32, n), work: make([]int32, n)}
}

func (t *aliasTable) build(probabilities []float64) {
	// Slots that are short of their share stack up from the front of work, the others from the back.
	n := len(t.keep)
	short, full := 0, n
	push := func(i int32) {
		if t.keep[i] < 1 {
			t.work[short] = i
			short++
		} else {
			full--
			t.work[full] = i
		}
	}
	for i, p := range probabilities {
		t.keep[i], t.alias[i] = p*float64(n), int32(i)
		push(int32(i))
	}
	for short > 0 && full < n {
		short--
		taker, giver := t.work[short], t.work[full]
		full++
		t.alias[taker] = giver
		t.keep[giver] -= 1 - t.keep[taker]
		push(giver)
	}
}

func (t *aliasTable) draw(r *Random) int32 {
	i := r.Below(len(t.keep))
	if r.Unit() < t.keep[i] {
		return int32(i)
	}
	return t.alias[i]
}
