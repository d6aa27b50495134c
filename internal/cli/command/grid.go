package command

import (
	"cmp"
	"context"
	"slices"
	"strings"
	"time"

	"github.com/proxgen/proxgen/internal/cli/host"
	"github.com/proxgen/proxgen/internal/cli/linear"
	"github.com/proxgen/proxgen/internal/cli/usage"
	"github.com/proxgen/proxgen/runtime/num"
	"github.com/proxgen/proxgen/runtime/path"
	"github.com/proxgen/proxgen/spec"
)

// sweptParam returns the named param, or else the only one, or else the only one that can zero x.
func sweptParam(s *spec.Spec, name string) (*spec.Param, error) {
	zeroing := slices.DeleteFunc(slices.Clone(s.Params), func(p *spec.Param) bool { return !linear.Zeroes(s, p) })
	switch {
	case name != "":
		return findParam(s, "--param", name)
	case len(s.Params) == 0:
		return nil, usage.Errorf("%s has no params to sweep; name a weight under params, as in params: {l1: 0.01}", s.File)
	case len(s.Params) == 1:
		return s.Params[0], nil
	case len(zeroing) == 1:
		return zeroing[0], nil
	}
	var names []string
	for _, p := range s.Params {
		names = append(names, p.Name)
	}
	return nil, usage.Errorf("say which param to sweep with --param: %s", strings.Join(names, ", "))
}

// grid returns the values to sweep.
func (w *sweeper) grid(ctx context.Context, o *Path) ([]float64, error) {
	if o.Values != nil {
		if slices.ContainsFunc(o.Values, func(v float64) bool { return !num.Finite(v) }) {
			return nil, usage.Errorf("--values must be finite numbers")
		}
		return o.Values, nil
	}
	span := 1e-3
	if w.model != nil && w.model.Matrix().Shape()[0] < w.model.Matrix().Shape()[1] {
		span = 1e-2 // below that, a wide model only interpolates
	}
	first := o.From
	if first == 0 {
		var err error
		if first, err = w.threshold(ctx); err != nil {
			return nil, err
		}
	}
	if own := w.params[w.param]; first == 0 {
		if !(own > 0 && num.Finite(own)) {
			return nil, usage.Errorf("no value of %s was found that makes x zero, and it is now %g; give --from and --to, or --values", w.param.Name, own)
		}
		first, span = 100*own, 1e-4
		w.Notef("no value of %s was found that makes x zero, so the path starts at 100 times its value; --from and --to set the ends", w.param.Name)
	}
	return path.Grid(first, cmp.Or(o.To, first*span), o.Count), nil
}

// threshold returns the smallest value that zeroes x, by formula or by search, or 0 if there is none.
func (w *sweeper) threshold(ctx context.Context) (float64, error) {
	if !linear.Zeroes(w.spec, w.param) {
		return 0, nil
	}
	if began := time.Now(); w.model != nil {
		value, ok := w.model.Threshold(w.param)
		if w.setup += time.Since(began); ok {
			return value, nil
		}
	}
	outcome, err := w.run(ctx, w.newJob(host.Threshold, "searching for the value that zeroes x"))
	if err != nil {
		return 0, err
	}
	return outcome.Threshold, nil
}
