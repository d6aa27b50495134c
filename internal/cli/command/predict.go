package command

import (
	"fmt"
	"os"
	"strings"

	"github.com/proxgen/proxgen/internal/cli/dataset"
	"github.com/proxgen/proxgen/internal/cli/linear"
	"github.com/proxgen/proxgen/internal/cli/result"
	"github.com/proxgen/proxgen/internal/cli/usage"
	"github.com/proxgen/proxgen/runtime/dataio"
	"github.com/proxgen/proxgen/runtime/matrix"
	"github.com/proxgen/proxgen/runtime/solver"
	"github.com/proxgen/proxgen/spec"
)

// Predict is proxgen predict.
type Predict struct {
	Result string
	Data   string // a file, perhaps after NAMES= as for solve
	Reader dataset.Settings
	At     *float64
	Out    string
}

// Run applies the saved result to the rows.
func (o *Predict) Run(c *Console) error {
	file := o.Data
	if _, err := os.Stat(file); err != nil && strings.Contains(file, "=") {
		_, file, _ = strings.Cut(file, "=")
	}
	if o.Out != "" && dataio.CheckWrite(o.Out, []int{1}) != nil {
		return usage.Errorf("--out %s: predictions can be written as .csv, .tsv or .npy", o.Out)
	}
	if err := checkOutputs([]string{o.Result, file}, []string{o.Out}); err != nil {
		return err
	}
	options, err := o.Reader.Options()
	if err != nil {
		return err
	}
	saved, err := result.Load(o.Result)
	if err != nil {
		return err
	}
	point, err := saved.Point(o.At)
	if err != nil {
		return fmt.Errorf("%s: %w", o.Result, err)
	}
	if o.At != nil && point.Value != *o.At {
		c.Notef("the nearest value on the path is %s = %g", saved.Path.Param, point.Value)
	}
	if point.Status != solver.Converged {
		c.Notef("%s did not converge: its status is %s", o.Result, point.Status)
	}
	table, err := c.readRows(file, options, saved)
	if err != nil {
		return err
	}
	kind := spec.DenseData
	if table.Sparse != nil {
		kind = spec.SparseData
	} else if len(table.Array.Shape) == 1 && saved.Shape[0] > 1 { // one sample
		table.Array.Shape = []int{1, len(table.Array.Data)}
	}
	rows, err := dataset.FromTable(table, kind, 2)
	if err != nil {
		return err
	}
	if got := rows.Shape()[1]; got != saved.Shape[0] {
		return fmt.Errorf("%s has %d columns, but the model has %d; name the labels with --target, or choose with --columns or --drop", table.Name, got, saved.Shape[0])
	}

	scores := linear.Apply(rows, point)
	c.judge(saved.Model, scores, table.Labels)
	predictions, names := predictionTable(saved.Model, scores, rows.Shape()[0], o.Out)
	if o.Out == "" {
		return dataio.Write(c.Out, dataio.CSV, predictions, names)
	}
	return dataio.WriteFile(o.Out, predictions, names)
}

// judge reports the error on rows that came with their labels.
func (c *Console) judge(m *result.Model, scores, labels []float64) {
	if labels == nil || !m.JudgesNewRows() || len(scores) != len(labels) && !m.Multinomial() {
		return
	}
	accuracy := ""
	if m.Labels != nil {
		right := 0
		for i, class := range m.Classify(scores) {
			observed, known := m.Class(labels[i])
			if !known {
				return // a placeholder, as LIBSVM files need
			}
			if observed == class {
				right++
			}
		}
		accuracy = fmt.Sprintf("; %d of %d classes are right (%.1f%%)", right, len(labels), 100*float64(right)/float64(len(labels)))
	}
	c.Notef("against the file's labels, the %s is %.6g%s", m.Metric(), m.Mean(scores, labels, nil), accuracy)
}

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
