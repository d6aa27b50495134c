package planted

import "gonum.org/v1/gonum/mat"

// Bend is the step that plants an optimum. It changes a column of the data as little
// as gives it the wanted products with the columns of slopes, which are the loss's at
// the solution. Zeros stay, so that sparse data stays sparse, but in the rows that are free.
func Bend(column []float64, slopes mat.Matrix, want []float64, free func(row int) bool) {
	v, movable := mat.NewVecDense(len(column), column), mat.DenseCopyOf(slopes)
	for i, entry := range column {
		if entry == 0 && !free(i) {
			clear(movable.RawRowView(i))
		}
	}
	var surplus, change mat.VecDense
	surplus.MulVec(slopes.T(), v)
	surplus.SubVec(&surplus, mat.NewVecDense(len(want), want))
	var svd mat.SVD
	svd.Factorize(movable.T(), mat.SVDThin)
	svd.SolveVecTo(&change, &surplus, svd.Rank(1e-10))
	for i, entry := range column {
		if entry != 0 || free(i) {
			column[i] -= change.AtVec(i)
		}
	}
}
