package main

import (
	"errors"
	"fmt"
	"math"
	"math/rand/v2"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/proxgen/proxgen/internal/cli/dataset"
	"github.com/proxgen/proxgen/runtime/matrix"
	"github.com/proxgen/proxgen/runtime/num"
	"github.com/proxgen/proxgen/spec"
)

// readData fills A and b from a file, and L, if the spec has one, with seeded normal numbers.
func (o *options) readData(s *spec.Spec, file string) (*dataset.Set, error) {
	inFile := *s
	inFile.Data = s.Data[:2]
	settings := dataset.Settings{}
	if o.target != "" {
		settings["target"] = []string{o.target}
	}
	set, err := dataset.Read(&inFile, dataset.Request{Data: []string{"A,b=" + file}, Settings: settings, Note: func(note string) { fmt.Fprintln(o.log, note) }})
	if err != nil {
		return nil, err
	}
	rows, labels := set.Items[s.Data[0]], set.Items[s.Data[1]].Array.Data
	if o.tfidf {
		if rows.Sparse == nil {
			return nil, errors.New("--tfidf is for the sparse rows of vrtos")
		}
		weighTerms(rows.Sparse)
	}
	if o.positive != nil {
		if !slices.Contains(labels, *o.positive) {
			return nil, fmt.Errorf("--positive: no row has the label %g", *o.positive)
		}
		for i, label := range labels {
			labels[i] = num.Select(label == *o.positive, 1.0, -1)
		}
	}
	for _, d := range s.Data[2:] {
		set.Items[d] = projections(set.Sizes["d"])
	}
	return dataset.New(s, set.Items)
}

// projections returns the ten blocks of 20 rows of the PCA lasso.
func projections(columns int) *dataset.Item {
	const rows = 10 * 20
	item, random := &dataset.Item{}, rand.New(rand.NewPCG(1, 1))
	item.Array = matrix.Array[float64]{Shape: []int{rows, columns}, Data: make([]float64, rows*columns)}
	for i := range item.Array.Data {
		item.Array.Data[i] = random.NormFloat64()
	}
	return item
}

// weighTerms turns counts of words into tf-idf rows of unit length, with the smoothed idf that scikit-learn uses.
func weighTerms(a *matrix.Sparse[float64]) {
	documents := make([]float64, a.Cols)
	for k, j := range a.Col {
		if a.Val[k] != 0 {
			documents[j]++
		}
	}
	for k, j := range a.Col {
		a.Val[k] *= 1 + math.Log(float64(1+a.Rows)/(1+documents[j]))
	}
	for i := range a.Rows {
		row := a.Val[a.RowStart[i]:a.RowStart[i+1]]
		if length := floats.Norm(row, 2); length > 0 {
			floats.Scale(1/length, row)
		}
	}
}
