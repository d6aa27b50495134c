package result

import (
	"fmt"
	"slices"

	"github.com/proxgen/proxgen/internal/cli/dataset"
	"github.com/proxgen/proxgen/internal/cli/linear"
	"github.com/proxgen/proxgen/runtime/dataio"
)

// Model is what predict needs beside x and the intercept.
type Model struct {
	linear.Loss
	Columns      []string                `json:"columns,omitempty"` // of the matrix
	Inputs       dataset.Inputs          `json:"inputs,omitempty"`  // the table's columns that made them
	Missing      dataset.Missing         `json:"missing,omitempty"`
	ID           []string                `json:"id,omitempty"`
	Roles        map[dataset.Role]string `json:"roles,omitempty"` // the column of each; empty without a header
	Target       string                  `json:"target,omitempty"`
	Classes      []string                `json:"classes,omitempty"` // the name of each label, if they were text
	IndexBase    dataio.IndexBase        `json:"index_base,omitempty"`
	Standardized bool                    `json:"standardized,omitempty"`
	Offset       bool                    `json:"offset,omitempty"` // the loss had one, which new rows lack
}

// NewModel describes m.
func NewModel(m *linear.Model, standardized bool) *Model {
	a, b := m.Matrix(), m.Target()
	described := &Model{
		Loss: m.Loss, Columns: a.Columns, Inputs: a.Inputs, Missing: a.Missing, Roles: map[dataset.Role]string{},
		Target: soleColumn(b), Classes: b.Classes, IndexBase: a.IndexBase,
		Standardized: standardized, Offset: m.HasOffset() && m.Role(dataset.Exposure) == nil,
	}
	if len(b.Classes) == 2 && len(described.Labels) == 2 { // as new rows are read, though a formula takes them as -1 and 1
		described.Labels = []float64{0, 1}
	}
	for _, role := range dataset.Roles() {
		if item := m.Role(role); item != nil {
			described.Roles[role] = soleColumn(item)
		}
	}
	if described.InputNames() != nil {
		for _, id := range a.IDs {
			described.ID = append(described.ID, id.Name)
		}
	}
	return described
}

func soleColumn(item *dataset.Item) string {
	if len(item.Columns) != 1 {
		return ""
	}
	return item.Columns[0]
}

// version returns that of the format in which the model, which may be nil, is saved.
func (m *Model) version() int {
	firstLinks := []string{"logistic", "multinomial", "poisson"} // for other losses, its readers predict the score
	if m != nil && (m.Inputs.Categorical() || m.Has(dataset.Exposure) || m.Links() && !slices.Contains(firstLinks, m.Name)) {
		return tablesVersion
	}
	return firstVersion
}

// Has reports whether a column played the role in the fit.
func (m *Model) Has(role dataset.Role) bool {
	_, has := m.Roles[role]
	return has
}

// InputNames returns the columns that new rows must have, or nil if the training rows had no header.
func (m *Model) InputNames() []string {
	if m.Inputs == nil {
		return m.Columns
	}
	names, named := make([]string, len(m.Inputs)), false
	for j, in := range m.Inputs {
		names[j], named = in.Name, named || in.Name != ""
	}
	if !named {
		return nil
	}
	return names
}

// ClassNames returns the name of each class, or nil if the target has none.
func (m *Model) ClassNames() []string {
	if m.Labels == nil || m.Classes != nil {
		return m.Classes
	}
	names := make([]string, len(m.Labels))
	for k, label := range m.Labels {
		names[k] = fmt.Sprint(label)
	}
	return names
}

// Inputs returns the columns that new rows must have. Version 1 knew only numbers.
func (s *Saved) Inputs() dataset.Inputs {
	if s.Model.Inputs != nil {
		return s.Model.Inputs
	}
	return make(dataset.Inputs, s.Shape[0])
}
