package command

import (
	"cmp"
	"fmt"
	"math"
	"os"
	"slices"
	"strings"

	"github.com/proxgen/proxgen/internal/cli/dataset"
	"github.com/proxgen/proxgen/internal/cli/linear"
	"github.com/proxgen/proxgen/internal/cli/result"
	"github.com/proxgen/proxgen/internal/cli/usage"
	"github.com/proxgen/proxgen/runtime/dataio"
	"github.com/proxgen/proxgen/runtime/path"
	"github.com/proxgen/proxgen/runtime/solver"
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
	rows, err := c.encodeRows(table, saved, cmp.Or(options.Missing, saved.Model.Missing))
	if err != nil {
		return err
	}
	scores := linear.Apply(rows.Item, point)
	for i, exposure := range table.role(dataset.Exposure) {
		scores[i] += math.Log(exposure)
	}
	c.judge(saved.Model, scores, table, rows.Void)
	predictions, names := predictionTable(saved.Model, scores, len(rows.Void), o.Out)
	blankOut(predictions, names, rows.Void)
	for _, id := range table.IDs {
		names.IDs = append(names.IDs, dataio.Column[string]{Name: cmp.Or(id.Name, "id"), Values: id.Values})
	}
	if o.Out == "" {
		return dataio.Write(c.Out, dataio.CSV, predictions, names)
	}
	return dataio.WriteFile(o.Out, predictions, names)
}

// encodeRows makes the model's matrix of the table, and tells what that took.
func (c *Console) encodeRows(t newTable, saved *result.Saved, missing dataset.Missing) (*dataset.NewRows, error) {
	inputs := saved.Inputs()
	if t.Sparse == nil && len(t.Array.Shape) == 1 && len(inputs) > 1 { // one sample
		t.Array.Shape = []int{1, len(t.Array.Data)}
	}
	if err := t.checkRoles(saved.Model); err != nil {
		return nil, err
	}
	if shape := append(t.Shape(), 1); len(shape) < 4 && shape[1] != len(inputs) {
		return nil, fmt.Errorf("%s has %d columns, but the model has %d; name the labels with --target, or choose with --columns or --drop", t.Name, shape[1], len(inputs))
	}
	rows, err := inputs.Encode(t.Table, missing)
	if err != nil {
		return nil, err
	}
	for i, exposure := range t.role(dataset.Exposure) {
		if math.IsNaN(exposure) && !rows.Void[i] && missing == "" {
			return nil, fmt.Errorf("%s: %s: the exposure is missing; --missing drop gives such rows no prediction", t.Name, dataset.RowName(t.Lines, i))
		}
		rows.Void[i] = rows.Void[i] || math.IsNaN(exposure)
	}
	for _, note := range rows.Notes {
		c.Notef("%s", note)
	}
	if first := slices.Index(rows.Void, true); first >= 0 {
		void := len(slices.DeleteFunc(slices.Clone(rows.Void), func(void bool) bool { return !void }))
		c.Notef("%s: the prediction is NaN for %d of %d rows, which have gaps; the first is %s", t.Name, void, len(rows.Void), dataset.RowName(t.Lines, first))
	}
	return rows, nil
}

// judge reports the error on the rows that came with their labels.
func (c *Console) judge(m *result.Model, allScores []float64, t newTable, void []bool) {
	weights, events := t.role(dataset.Weights), t.role(dataset.Event)
	if t.Labels == nil || !m.WithEvents(events).JudgesNewRows() || len(allScores) != len(t.Labels) && !m.Multinomial() {
		return
	}
	var rows []int
	known := func(column []float64, i int) bool { return column == nil || !math.IsNaN(column[i]) }
	for i := range t.Labels {
		if !void[i] && known(t.Labels, i) && known(weights, i) && known(events, i) {
			rows = append(rows, i)
		}
	}
	if rows == nil {
		return
	}
	scores, labels := path.Rows(allScores, len(allScores)/len(t.Labels), rows), path.Rows(t.Labels, 1, rows)
	loss, metric, accuracy := m.Loss, m.Metric(), ""
	if events != nil {
		loss = loss.WithEvents(path.Rows(events, 1, rows))
	}
	if weights != nil {
		metric, weights = "weighted "+metric, path.Rows(weights, 1, rows)
	}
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
	c.Notef("against the file's labels, the %s is %.6g%s", metric, loss.Mean(scores, labels, weights), accuracy)
	if caveat := m.Caveat(); caveat != "" {
		c.Notef("%s", caveat)
	}
}
