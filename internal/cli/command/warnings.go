package command

import (
	"slices"

	"github.com/proxgen/proxgen/internal/cli/dataset"
	"github.com/proxgen/proxgen/internal/cli/linear"
	"github.com/proxgen/proxgen/internal/cli/result"
)

// noteTraps tells of what a linear model may take in another way than its user does.
func (c *Console) noteTraps(set *dataset.Set) {
	m := linear.Find(set, nil)
	if m == nil {
		return
	}
	if offset := dataset.LossTerm(set.Spec).Offset; m.Loss.LogLink() && offset != nil && offset.Data != nil && m.Role(dataset.Exposure) == nil {
		c.Notef("the offset %s is subtracted from the score, where R adds it: for an exposure it must hold -log(exposure), as --exposure COLUMN makes it", offset.Data.Name)
	}
	if m.Loss.Censored() && m.Loss.Arg != 0 {
		c.Notef("every time counts as an event; if some are censored, name the column that tells them apart with --event")
	}
}

// maySeparate reports whether nothing in the spec keeps a classifier's coefficients finite.
func (s *session) maySeparate() bool {
	return s.model != nil && s.model.GivesProbabilities() && s.rank == nil && dataset.Unpenalised(s.spec, s.params)
}

// noteSeparation warns if the classes can be separated. The solution must still be that for the session's data.
func (s *session) noteSeparation(solution *result.Solution) {
	places, separable := s.model.Separation(solution.Point)
	if !separable {
		return
	}
	by := ""
	if len(places) > 0 {
		var names []string
		for _, place := range places {
			names = append(names, solution.ElementName(place))
		}
		by = " by " + someOf(slices.Compact(names))
	}
	s.Notef("warning: the classes can be separated%s, in all rows or in some, so the coefficients grow without bound, and those shown depend on "+
		"where the solve stopped; add a penalty such as squared_l2, or --drop a column that gives the answer away", by)
}
