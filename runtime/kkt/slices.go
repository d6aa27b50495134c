package kkt

// Slice returns count slices along the middle axis of an array of the shape [outer, length, inner], from start on and step apart.
func Slice(outer, length, inner, start, step, count int) Form {
	rows := outer * count * inner
	return build(rows, outer*length*inner, float64(rows), func(i int, put func(int, float64)) {
		slice := i / inner
		put((slice/count*length+start+slice%count*step)*inner+i%inner, 1)
	})
}

// Place returns the transpose of Slice.
func Place(outer, length, inner, start, step, count int) Form {
	cols := outer * count * inner
	return build(outer*length*inner, cols, float64(cols), func(i int, put func(int, float64)) {
		slice := i / inner
		if from := slice%length - start; from%step == 0 && from/step >= 0 && from/step < count {
			put((slice/length*count+from/step)*inner+i%inner, 1)
		}
	})
}

// Cumsum returns the running sums along the middle axis of an array of the shape [outer, length, inner].
func Cumsum(outer, length, inner int) Form {
	n := outer * length * inner
	return build(n, n, float64(n)*float64(length+1)/2, func(i int, put func(int, float64)) {
		for j := i - i/inner%length*inner; j <= i; j += inner {
			put(j, 1)
		}
	})
}

// Asymmetry returns x[i, j] - x[j, i] for each i < j of a matrix of order n, by rows.
func Asymmetry(n int) Form {
	i, j := 0, 0
	return build(n*(n-1)/2, n*n, float64(n*(n-1)), func(_ int, put func(int, float64)) {
		if j++; j == n {
			i, j = i+1, i+2
		}
		put(i*n+j, 1)
		put(j*n+i, -1)
	})
}
