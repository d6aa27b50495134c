// Package linear is for specs that fit a linear model: a loss between the rows
// of a matrix, times x, and their targets. It scales the columns, holds out
// rows, and predicts.
package linear

import (
	"errors"
	"fmt"
	"maps"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/proxgen/proxgen/internal/cli/dataset"
	"github.com/proxgen/proxgen/internal/order"
	"github.com/proxgen/proxgen/runtime/path"
	"github.com/proxgen/proxgen/spec"
	"github.com/proxgen/proxgen/templates/term"
)

// Model is a spec's loss, on some data and at some params.
type Model struct {
	Loss Loss

	set    *dataset.Set
	term   *spec.Term
	params map[*spec.Param]float64
}

// ErrNoModel says that a spec is not a linear model.
var ErrNoModel = errors.New("the spec must have exactly one term with a target, and its operator must be a matrix of samples; a formula must have one such loss, with labels of -1 and 1, and no variables but x and an intercept")

// Find returns the model that the spec of set fits, or nil.
func Find(set *dataset.Set, params map[*spec.Param]float64) *Model {
	t := dataset.LossTerm(set.Spec)
	if t == nil {
		return nil
	}
	m := &Model{set: set, term: t, params: params, Loss: Loss{Name: t.Kind.Name}}
	m.bindArg()
	if t.Kind.Target != spec.RealTarget {
		m.Loss.Labels = slices.Clone(slices.Compact(order.Sorted(m.Target().Array.Data)))
	}
	if term.HasLiteralLabels(t) && !slices.Equal(m.Loss.Labels, []float64{-1, 1}) { // the formula then means something else
		return nil
	}
	return m
}

func (m *Model) bindArg() {
	if arg := m.term.Args[m.Loss.formula().Choice]; arg != nil {
		m.Loss.Choice = arg.Word
	}
	if arg := m.term.Args[m.Loss.formula().Field]; arg != nil && arg.Number.Data != nil {
		m.Loss.args = m.set.Items[arg.Number.Data].Array.Data
	} else if arg != nil {
		m.Loss.Arg = m.number(&arg.Number, 0)
	}
}

// Matrix returns the samples.
func (m *Model) Matrix() *dataset.Item { return m.set.Items[m.term.Operator[0].Matrix] }

// Target returns what the samples are fitted to.
func (m *Model) Target() *dataset.Item { return m.set.Items[m.term.Target.Data] }

// Set returns all the data of the spec.
func (m *Model) Set() *dataset.Set { return m.set }

// HasOffset reports whether a score needs more than a row, x and the intercept.
func (m *Model) HasOffset() bool { return m.term.Offset != nil }

// Role returns the data that a flag such as --weights has filled, or nil.
func (m *Model) Role(role dataset.Role) *dataset.Item {
	for _, item := range m.set.Items {
		if item.Role == role {
			return item
		}
	}
	return nil
}

// RowWeights returns the weight of each sample, summed over its outputs, or nil if all are alike.
func (m *Model) RowWeights() (sums []float64) {
	if weights := m.weights(); weights != nil {
		for row := range slices.Chunk(weights, len(weights)/m.Matrix().Shape()[0]) {
			sums = append(sums, floats.Sum(row))
		}
	}
	return sums
}

// number returns a numeric field at element i.
func (m *Model) number(n *spec.Number, i int) float64 {
	switch {
	case n == nil:
		return 0
	case n.Data != nil:
		return m.set.Items[n.Data].Array.Data[i]
	case n.Param != nil:
		return m.value(n.Param, m.params)
	}
	return n.Literal
}

// weights returns the weight of each element of the target, or nil if all are 1.
func (m *Model) weights() []float64 {
	if m.term.Weights == nil {
		return nil
	}
	given, all := m.set.Items[m.term.Weights.Data].Array.Data, make([]float64, len(m.Target().Array.Data))
	for i := range all {
		all[i] = given[i/(len(all)/len(given))]
	}
	return all
}

func weightAt(weights []float64, i int) float64 {
	if weights == nil {
		return 1
	}
	return weights[i]
}

// Scores returns the loss's argument at a point.
func (m *Model) Scores(p *path.Point[float64]) []float64 {
	z := Apply(m.Matrix(), p)
	for i := range z {
		z[i] -= m.number(m.term.Offset, i)
	}
	return z
}

// Events returns, for a censored loss, whether each time is that of an event.
func (m *Model) Events() []float64 {
	events := make([]float64, len(m.Target().Array.Data))
	for i := range events {
		events[i] = m.Loss.argAt(i)
	}
	return events
}

// Judge returns the mean error on the held-out rows of a fold at any point. It copies what
// it needs, and fills the gaps of both parts from the training rows.
func (m *Model) Judge(fold path.Fold) (train *Model, heldOut func(*path.Point[float64]) float64, err error) {
	train, errTrain := m.Rows(fold.Train)
	test, errTest := m.Rows(fold.Test)
	if err := errors.Join(errTrain, errTest); err != nil {
		return nil, nil, err
	}
	train.Matrix().Refill(test.Matrix())
	b, weights := test.Target().Array.Data, test.weights()
	if m.Loss.formula().Joint == nil {
		return train, func(p *path.Point[float64]) float64 { return test.Loss.Mean(test.Scores(p), b, weights) }, nil
	}
	// A few rows make poor risk sets, so they are judged by what they add to the error of
	// the training rows (Verweij and van Houwelingen, 1993).
	all, err := m.Rows(order.Sorted(slices.Concat(fold.Train, fold.Test)))
	if err != nil {
		return nil, nil, err
	}
	train.Matrix().Refill(all.Matrix())
	ofAll, ofTrain := all.Loss.joint(all.Target().Array.Data, all.weights()), train.Loss.joint(train.Target().Array.Data, train.weights())
	return train, func(p *path.Point[float64]) float64 {
		z := all.Scores(p)
		return (ofAll.Error(z) - ofTrain.Error(path.Rows(z, 1, fold.Train))) / totalWeight(weights, len(b))
	}, nil
}

// Apply returns a x plus the intercept, row-major.
func Apply(a *dataset.Item, p *path.Point[float64]) []float64 {
	rows, cols := a.Shape()[0], a.Shape()[1]
	outputs := p.Size / cols
	z := make([]float64, rows*outputs)
	var x []float64
	if a.Sparse != nil {
		x = p.X()
	}
	for i := range rows {
		out := z[i*outputs:][:outputs]
		copy(out, p.Intercept)
		if a.Sparse == nil {
			for k, place := range p.Index {
				out[place%outputs] += a.Array.Data[i*cols+place/outputs] * p.Nonzeros[k]
			}
			continue
		}
		index, values := a.Sparse.Row(i)
		for k, j := range index {
			for c := range out {
				out[c] += values[k] * x[int(j)*outputs+c]
			}
		}
	}
	return z
}

// eachRow calls visit with the stored values of each row, and their columns.
func eachRow(a *dataset.Item, visit func(i int, cols []int32, values []float64)) {
	if a.Sparse != nil {
		for i := range a.Sparse.Rows {
			cols, values := a.Sparse.Row(i)
			visit(i, cols, values)
		}
		return
	}
	all := make([]int32, a.Array.Shape[1])
	for j := range all {
		all[j] = int32(j)
	}
	for i := range a.Array.Shape[0] {
		visit(i, all, a.Array.Data[i*len(all):][:len(all)])
	}
}

// CheckRows reports why samples cannot be left out, if so.
func (m *Model) CheckRows() error {
	s, a := m.set.Spec, m.term.Operator[0].Matrix
	n := a.Shape[0]
	if n.IsFixed() {
		return fmt.Errorf("the spec fixes the number of samples at %s; give that size of %s a name, such as n", n, a.Name)
	}
	others := slices.Clone(s.Variable.Shape)
	for _, d := range s.Data {
		if others = append(others, d.Shape[1:]...); d.Type == spec.GroupsData || d.Type == spec.GraphData {
			others = append(others, d.Shape...)
		}
	}
	if slices.ContainsFunc(others, n.Equal) {
		return fmt.Errorf("the size %s counts more than the samples", n)
	}
	return nil
}

// Rows returns the model on a copy of some of its samples. CheckRows must have passed.
func (m *Model) Rows(rows []int) (*Model, error) {
	items := maps.Clone(m.set.Items)
	for d, item := range items {
		if d.Shape[0].Equal(m.term.Operator[0].Matrix.Shape[0]) {
			items[d] = item.Rows(rows)
		}
	}
	set, err := dataset.New(m.set.Spec, items)
	if err != nil {
		return nil, err
	}
	part := &Model{Loss: m.Loss, set: set, term: m.term, params: m.params}
	part.bindArg()
	return part, nil
}
