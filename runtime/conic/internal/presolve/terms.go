package presolve

// term is an entry of a row or a column, as a step keeps it.
type term struct {
	at    int32
	value float64
}

func dot(terms []term, v []float64) (sum float64) {
	for _, t := range terms {
		sum += t.value * v[t.at]
	}
	return sum
}

// room returns an empty list that holds count terms.
func (w *work) room(count int32) []term {
	const chunk = 512
	if int(count) > len(w.spare) {
		w.spare = make([]term, max(int(count), min(chunk, len(w.val))))
	}
	terms := w.spare[:0:count]
	w.spare = w.spare[count:]
	return terms
}

func (w *work) copyRow(i int32) []term    { return w.appendRow(w.room(w.rows[i].length), i) }
func (w *work) copyColumn(j int32) []term { return w.appendColumn(w.room(w.columns[j].length), j) }

func (w *work) appendRow(terms []term, i int32) []term {
	for e := range w.inRow(i) {
		terms = append(terms, term{w.col[e], w.val[e]})
	}
	return terms
}

func (w *work) appendColumn(terms []term, j int32) []term {
	for e := range w.inColumn(j) {
		terms = append(terms, term{w.row[e], w.val[e]})
	}
	return terms
}
