package command

import (
	"context"
	"errors"
	"fmt"
	"slices"

	"github.com/proxgen/proxgen/internal/cli/host"
	"github.com/proxgen/proxgen/internal/cli/linear"
	"github.com/proxgen/proxgen/internal/cli/result"
	"github.com/proxgen/proxgen/internal/cli/usage"
	"github.com/proxgen/proxgen/internal/order"
	"github.com/proxgen/proxgen/runtime/path"
)

// folds deals the samples into k folds, or none if k is 0.
func (w *sweeper) folds(k int) ([]path.Fold, error) {
	if k == 0 {
		return nil, nil
	}
	if w.model == nil {
		return nil, usage.Errorf("for --cv, %w", linear.ErrNoModel)
	}
	if caveat := w.model.Loss.Caveat(); caveat != "" {
		w.Notef("%s", caveat)
	}
	dealt, classes, always := w.rowsToDeal()
	folds, err := path.Folds(len(dealt), k, w.limits.Seed, classes)
	if err = errors.Join(err, w.model.CheckRows()); err != nil {
		return nil, usage.Errorf("--cv %d: %w", k, err)
	}
	for f, fold := range folds {
		for _, rows := range [][]int{fold.Train, fold.Test} {
			for place, i := range rows {
				rows[place] = dealt[i]
			}
		}
		folds[f].Train = order.Sorted(slices.Concat(fold.Train, always))
	}
	return folds, nil
}

// rowsToDeal parts the rows into those that may be held out, with their classes if they
// have any, and those that are alone in their class: no fit could do without them.
func (w *sweeper) rowsToDeal() (dealt []int, classes []float64, always []int) {
	b, size := w.model.Target().Array, map[float64]int{}
	if w.model.Loss.Labels != nil && len(b.Shape) == 1 {
		for _, label := range b.Data {
			size[label]++
		}
	}
	var rare []string
	for i := range b.Shape[0] {
		switch size[b.Data[i]] {
		case 0:
			dealt = append(dealt, i)
		case 1:
			k, _ := w.model.Loss.Class(b.Data[i])
			always, rare = append(always, i), append(rare, result.NewModel(w.model, false).ClassNames()[k])
		default:
			dealt, classes = append(dealt, i), append(classes, b.Data[i])
		}
	}
	if rare != nil {
		w.Notef("a class with only one row (%s) is in the training rows of every fold, and is never held out", someOf(rare))
	}
	return dealt, classes, always
}

// validate fits each fold on its own training rows alone, their scaling and the filling of gaps included.
func (w *sweeper) validate(ctx context.Context, folds []path.Fold) (*path.Validation, error) {
	turn := 0
	return path.CrossValidateWeighted(w.values, folds, w.model.RowWeights(), func(fold path.Fold) ([]float64, error) {
		turn++
		train, heldOut, err := w.model.Judge(fold)
		if err != nil {
			return nil, err
		}
		var scaling linear.Scaling
		if w.flags.Standardize {
			scaling = train.Standardize()
		}
		j := w.newJob(host.Sweep, fmt.Sprintf("fold %d of %d", turn, len(folds)))
		j.set = train.Set()
		points, err := w.sweep(ctx, j, scaling)
		if err != nil {
			return nil, err
		}
		if cutShort(points) {
			return nil, unconverged(w.stopped)
		}
		scores := make([]float64, len(points))
		for k := range points {
			scores[k] = heldOut(&points[k])
		}
		return scores, nil
	})
}
