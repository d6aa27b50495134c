package command

import (
	"cmp"
	"errors"
	"fmt"
	"maps"
	"slices"
	"strconv"
	"strings"

	"github.com/proxgen/proxgen/internal/cli/dataset"
	"github.com/proxgen/proxgen/internal/cli/result"
	"github.com/proxgen/proxgen/internal/cli/usage"
	"github.com/proxgen/proxgen/runtime/dataio"
)

// newTable is a file of rows to predict, and the options that it was read with.
type newTable struct {
	*dataio.Table
	options dataset.Options
}

// role returns the column that plays it, or nil.
func (t newTable) role(role dataset.Role) []float64 {
	if k := slices.Index(t.options.Roles(), role); k >= 0 {
		return t.Extra[k].Values
	}
	return nil
}

// readRows reads the model's columns: by name if both sides have names, else by place.
func (c *Console) readRows(file string, given dataset.Options, saved *result.Saved) (t newTable, err error) {
	source, err := dataset.Open(file, true, c.readSheet, func(note string) { c.Notef("%s", note) })
	if err != nil {
		return t, err
	}
	read := func(o dataset.Options) (newTable, error) {
		table, err := source.Read(o.ForReader())
		return newTable{table, o}, err
	}
	m, names := saved.Model, saved.Model.InputNames()
	given.Gaps, given.EveryRow = true, true
	given.IndexBase = cmp.Or(given.IndexBase, m.IndexBase)
	if picked := given.Columns != nil || given.Drop != nil || given.ID != nil || given.Role != nil; given.Width == 0 && !picked {
		given.Width = len(saved.Inputs())
	}
	if given.Target != "" {
		given.Classes = m.Classes
	}
	defer func() {
		for i := 0; err == nil && i < len(t.Notes); i++ {
			c.Notef("%s", t.Notes[i])
		}
	}()
	byPlace := given
	byPlace.Text = m.Inputs.Categorical()
	if names == nil || given.Columns != nil {
		return read(withRoles(byPlace, m, dataset.Exposure))
	}

	for _, named := range readingsByName(given, m) {
		if t, err = read(named); err == nil && t.Columns != nil && (named.Target == given.Target || strings.EqualFold(t.Target, m.Target)) {
			return t, checkNames(t, names)
		}
	}
	plain, errPlain := read(byPlace)
	switch {
	case errPlain == nil && slices.Equal(plain.Columns, names): // names that repeat cannot be looked up
		return plain, nil
	case errPlain == nil && plain.Columns == nil:
		c.Notef("%s has no header, so its columns are taken in the model's order", plain.Name)
		return plain, nil
	case err == nil:
		return t, cmp.Or(errPlain, fmt.Errorf("%s: its columns are not the model's", t.Name))
	}
	text := strings.Replace(err.Error(), "--columns: ", "a column of the model is missing: ", 1)
	if exposure := m.Roles[dataset.Exposure]; exposure != "" && strings.Contains(text, "no column is called "+strconv.Quote(exposure)) {
		text += "; the model needs each row's exposure, and --exposure names another column for it"
	}
	return t, errors.New(text)
}

// readingsByName lists ways to read a file, from one with all the columns of the
// training table down to one with only those that a prediction needs.
func readingsByName(given dataset.Options, m *result.Model) (readings []dataset.Options) {
	bare := withRoles(given, m, dataset.Exposure)
	bare.Columns, bare.Categorical = m.InputNames(), nil
	for _, in := range m.Inputs {
		if in.Categorical() {
			bare.Categorical = append(bare.Categorical, in.Name)
		}
	}
	labelled := bare
	if given.Target == "" {
		labelled.Target, labelled.Classes = m.Target, m.Classes
	}
	for _, roles := range [][]dataset.Role{{dataset.Event, dataset.Weights}, {dataset.Event}} {
		if fuller := withRoles(labelled, m, roles...); labelled.Target != "" && len(fuller.Role) > len(labelled.Role) {
			readings = append(readings, fuller)
		}
	}
	if labelled.Target != bare.Target {
		readings = append(readings, labelled)
	}
	readings = append(readings, bare)
	if given.ID != nil || m.ID == nil {
		return readings
	}
	withIDs := slices.Clone(readings)
	for k := range withIDs {
		withIDs[k].ID = m.ID
	}
	return append(withIDs, readings...)
}

// withRoles gives the roles that no flag has given their columns of the training table.
func withRoles(o dataset.Options, m *result.Model, roles ...dataset.Role) dataset.Options {
	given := o.Role
	o.Role = map[dataset.Role]string{}
	for _, role := range roles {
		if name := m.Roles[role]; name != "" {
			o.Role[role] = name
		}
	}
	maps.Copy(o.Role, given)
	return o
}

// checkNames refuses a name such as 3 that the reader took for a place.
func checkNames(t newTable, wanted []string) error {
	for j, name := range wanted {
		first, _, _ := strings.Cut(name, "-")
		if _, err := strconv.Atoi(first); (err == nil || first == "last") && (j >= len(t.Columns) || !strings.EqualFold(t.Columns[j], name)) {
			return fmt.Errorf("%s: a column of the model is missing: no column is called %q", t.Name, name)
		}
	}
	return nil
}

// checkRoles holds the table's weights and exposure against the model.
func (t newTable) checkRoles(m *result.Model) error {
	switch has := t.role(dataset.Exposure) != nil; {
	case has && !m.Has(dataset.Exposure):
		return usage.Errorf("--exposure: the model was fitted without one")
	case t.role(dataset.Event) != nil && !m.Censored():
		return usage.Errorf("--event: the model's loss, %s, has no events", m.Name)
	case !has && m.Has(dataset.Exposure):
		return fmt.Errorf("%s: the model was fitted with an exposure; name its column with --exposure", t.Name)
	}
	for _, role := range t.options.Roles() {
		if err := role.Check(t.Table, t.role(role)); err != nil {
			return err
		}
	}
	return nil
}
