package command

import (
	"fmt"
	"math"

	"github.com/proxgen/proxgen/internal/cli/result"
	"github.com/proxgen/proxgen/runtime/dataio"
	"github.com/proxgen/proxgen/runtime/matrix"
)

// predictionTable gives each row its prediction. A class is followed by its
// probabilities or its score, except in .npy, where it is its number.
func predictionTable(m *result.Model, scores []float64, rows int, file string) (matrix.Array[float64], dataio.Names) {
	width, classNames := len(scores)/rows, m.ClassNames()
	var labels []float64
	names := dataio.Names{Columns: []string{"prediction"}}
	if m.Labels != nil {
		for _, k := range m.Classify(scores) {
			labels, names.Rows = append(labels, m.Labels[k]), append(names.Rows, classNames[k])
		}
	}
	probabilities := m.Response(scores)
	if npy := dataio.CheckWrite(file, []int{1, 1, 1}) == nil; npy || m.Labels == nil || len(labels) > rows {
		if labels != nil {
			scores = labels
		}
		a := matrix.Array[float64]{Shape: []int{rows, len(scores) / rows}, Data: scores}
		if names.Rows = nil; a.Shape[1] == 1 {
			a.Shape = a.Shape[:1]
			return a, names
		}
		names.Columns = nil
		for c := range width {
			names.Columns = append(names.Columns, fmt.Sprint("prediction ", c+1))
		}
		return a, names
	}
	for _, name := range classNames[len(classNames)-width:] {
		if probabilities {
			names.Columns = append(names.Columns, "probability of "+name)
		} else {
			names.Columns = append(names.Columns, "score for "+name)
		}
	}
	if m.Classes != nil {
		return matrix.Array[float64]{Shape: []int{rows, width}, Data: scores}, names
	}
	a := matrix.Array[float64]{Shape: []int{rows, 1 + width}}
	for i, label := range labels {
		a.Data = append(append(a.Data, label), scores[i*width:][:width]...)
	}
	return a, dataio.Names{Columns: names.Columns}
}

// blankOut takes the predictions away from the rows that are void. Their lines stay.
func blankOut(predictions matrix.Array[float64], names dataio.Names, void []bool) {
	width := len(predictions.Data) / len(void)
	for k := range predictions.Data {
		if void[k/width] {
			predictions.Data[k] = math.NaN()
		}
	}
	for i := range names.Rows {
		if void[i] {
			names.Rows[i] = "NaN"
		}
	}
}
