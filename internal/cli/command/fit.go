package command

import (
	"cmp"
	"slices"

	"github.com/proxgen/proxgen/internal/cli/chart"
	"github.com/proxgen/proxgen/internal/cli/result"
	"github.com/proxgen/proxgen/runtime/matrix"
	"github.com/proxgen/proxgen/spec"
)

// fitPanels draws the solution over the data, as suits the kind of problem.
func (s *session) fitPanels(solution *result.Solution) []chart.Panel {
	if s.model != nil {
		return []chart.Panel{s.modelPanel(solution)}
	}
	x := matrix.Array[float64]{Shape: solution.Shape, Data: solution.Point.X()}
	i := slices.IndexFunc(s.spec.Terms, func(t *spec.Term) bool {
		return t.Target != nil && t.Target.Data != nil && t.Target.Data.Shape.Equal(s.spec.Variable.Shape)
	})
	if s.spec.Formulas != nil && (i < 0 || s.spec.Terms[i].Operator != nil) {
		return variablePanels(solution)
	}
	switch names := s.elementNames(solution); {
	case i < 0 && len(x.Shape) == 1 && names != nil:
		return []chart.Panel{chart.Coefficients(solution.Point, func(place int) string { return names[place] }, nil)}
	case i < 0 && len(x.Shape) == 1:
		return []chart.Panel{chart.Signal("", nil, x.Data)}
	case i < 0:
		return chart.Images([]string{"Solution"}, x)
	}
	d := s.spec.Terms[i].Target.Data
	if c := solution.Point.Intercept; c != nil {
		for k := range x.Data {
			x.Data[k] += c[k%len(c)]
		}
	}
	if len(x.Shape) == 1 {
		return []chart.Panel{chart.Signal(d.Name, s.set.Items[d].Array.Data, x.Data)}
	}
	return chart.Images([]string{"Data " + d.Name, "Solution"}, s.set.Items[d].Array, x)
}

// variablePanels draws the first few variables that are no scalars, or else the scalars side by side.
func variablePanels(solution *result.Solution) (panels []chart.Panel) {
	const most = 5
	var names []string
	var scalars []float64
	for _, v := range solution.Variables {
		if a := v.At(solution.Point); len(a.Data) == 1 {
			names, scalars = append(names, v.Name), append(scalars, a.Data[0])
		} else if len(panels) < most {
			panels = append(panels, chart.Variable(v.Name, a))
		}
	}
	if panels == nil {
		panels = append(panels, chart.Signal("", nil, scalars))
		panels[0].X.Names = names
	}
	return panels
}

// elementNames returns what a table calls the rows of x, in its ids or its header, or nil.
func (s *session) elementNames(solution *result.Solution) []string {
	if len(solution.IDs) > 0 {
		return solution.IDs[0].Values
	}
	for _, d := range s.spec.Data {
		if names := s.set.Items[d].Columns; len(names) == solution.Shape[0] && d.Shape[len(d.Shape)-1].Equal(s.spec.Variable.Shape[0]) {
			return names
		}
	}
	return nil
}

func (s *session) modelPanel(solution *result.Solution) chart.Panel {
	loss, observed, fitted := s.model.Loss, s.model.Target().Array.Data, s.model.Scores(solution.Point)
	probabilities := loss.Response(fitted)
	if loss.Censored() {
		return chart.Survival(cmp.Or(solution.Model.Target, "time"), observed, s.model.Events(), fitted)
	}
	if loss.Labels == nil {
		return chart.Regression(cmp.Or(solution.Model.Target, "target"), observed, fitted)
	}
	names, classes := solution.Model.ClassNames(), make([]int, len(observed))
	for i, label := range observed {
		if classes[i], _ = loss.Class(label); loss.Multinomial() {
			fitted[i] = fitted[i*len(names)+classes[i]]
		}
	}
	label := "score"
	if loss.Multinomial() {
		label = "fitted probability of that class"
	} else if probabilities {
		label = "fitted probability of " + names[1]
	}
	return chart.Classes(label, names, classes, fitted[:len(observed)])
}
