package dataset

import (
	"fmt"
	"regexp"
	"strings"

	"github.com/proxgen/proxgen/internal/cli/host"
	"github.com/proxgen/proxgen/internal/cli/usage"
	"github.com/proxgen/proxgen/runtime/dataio"
	"github.com/proxgen/proxgen/runtime/matrix"
	"github.com/proxgen/proxgen/spec"
)

// Read reads the files that the values of --data name. The readers' guesses go to note.
func Read(s *spec.Spec, data []string, settings Settings, note func(string)) (*Set, error) {
	items, err := readItems(s, data, settings, note)
	if err != nil {
		return nil, err
	}
	return New(s, items)
}

func readItems(s *spec.Spec, data []string, settings Settings, note func(string)) (map[*spec.Data]*Item, error) {
	bindings, err := parseBindings(s, data)
	if err != nil {
		return nil, err
	}
	table := mainTable(bindings)
	if err := settings.apply(bindings, table); err != nil {
		return nil, err
	}
	r := reader{items: map[*spec.Data]*Item{}, note: note}
	for _, b := range bindings {
		err := r.read(b)
		if err != nil && b != table && regexp.MustCompile(`--(target|columns|drop)`).MatchString(err.Error()) {
			err = fmt.Errorf("%w (for this file, start the flag's value with %s=)", err, b.data[0].Name)
		}
		if err != nil {
			return nil, err
		}
	}
	return r.items, nil
}

type reader struct {
	items map[*spec.Data]*Item
	note  func(string)
}

func (r *reader) read(b *binding) (err error) {
	d, o := b.data[0], b.options
	switch {
	case len(b.data) > 1 && b.isArchive() && o.Target == "":
		for _, d := range b.data {
			if o = b.options; len(d.Shape) != 2 {
				o.Columns, o.Drop = nil, nil
			}
			o.Array = d.Name
			if err := r.read(&binding{[]*spec.Data{d}, b.file, o}); err != nil {
				return err
			}
		}
		return nil
	case len(b.data) > 2:
		return usage.Errorf("--target parts %s into rows and labels, which cannot fill %d names", b.file, len(b.data))
	case d.Type == spec.GroupsData:
		r.items[d] = &Item{File: b.file}
		r.items[d].Groups, err = dataio.ReadGroups(b.file, o)
		return inData(d, err)
	case d.Type == spec.GraphData:
		r.items[d] = &Item{File: b.file}
		r.items[d].Graph, err = dataio.ReadGraph(b.file, o)
		return inData(d, err)
	}

	picksColumns := o.Target != "" || o.Columns != nil || o.Drop != nil
	if len(d.Shape) == 2 && d.Shape[1].IsFixed() && o.Width == 0 && !picksColumns {
		o.Width = d.Shape[1].Const // the last columns of a LIBSVM file may be empty
	}
	loneVector := len(b.data) == 1 && len(d.Shape) == 1
	if loneVector && o.Target != "" && o.Columns == nil && !b.isArchive() {
		o.Columns, o.Target = []string{o.Target}, "" // the other columns need not be numbers
	}
	t, err := dataio.ReadFile(b.file, o)
	if err != nil {
		return inData(d, err)
	}
	if len(d.Shape) == 2 {
		t.ToGrey()
	}
	for _, line := range t.Notes {
		r.note(line)
	}
	switch {
	case loneVector && t.Labels != nil && (o.Columns == nil || o.Target != ""):
		r.items[d] = labels(t)
		return nil
	case len(b.data) == 2 && t.Labels == nil:
		return usage.Errorf("%s is to fill %s and %s: say which column is %[3]s with --target%s", t.Name, d.Name, b.data[1].Name, columnsOf(t))
	case len(b.data) == 2:
		r.items[b.data[1]] = labels(t)
	}
	if t.Labels != nil {
		t.Classes = nil // they are the labels'
	}
	r.items[d], err = FromTable(t, d.Type, len(d.Shape))
	return inData(d, err)
}

func inData(d *spec.Data, err error) error {
	if err != nil {
		return fmt.Errorf("data %s: %w", d.Name, err)
	}
	return nil
}

func columnsOf(t *dataio.Table) string {
	const most = 12
	switch n := len(t.Columns); {
	case n == 0:
		return ", as in --target last"
	case n > most:
		return fmt.Sprintf("; the columns are %q, ..., %q", t.Columns[0], t.Columns[n-1])
	}
	return `; the columns are "` + strings.Join(t.Columns, `", "`) + `"`
}

func labels(t *dataio.Table) *Item {
	item := &Item{File: t.Name, Classes: t.Classes}
	item.Array = matrix.Array[float64]{Shape: []int{len(t.Labels)}, Data: t.Labels}
	if t.Target != "" {
		item.Columns = []string{t.Target}
	}
	return item
}

// FromTable gives a table's values the type and the number of axes that they are to have.
func FromTable(t *dataio.Table, kind spec.DataType, axes int) (*Item, error) {
	var in host.Input[float64]
	var err error
	if kind == spec.SparseData {
		in.Sparse = new(matrix.Sparse[float64])
		*in.Sparse, err = t.ToSparse()
	} else {
		in.Array, err = t.ToArray(axes)
	}
	return &Item{Input: in, File: t.Name, Format: t.Format, Columns: t.Columns, Classes: t.Classes, IndexBase: t.IndexBase}, err
}
