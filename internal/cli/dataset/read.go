package dataset

import (
	"fmt"
	"maps"
	"regexp"
	"slices"
	"strings"

	"github.com/proxgen/proxgen/internal/cli/host"
	"github.com/proxgen/proxgen/internal/cli/usage"
	"github.com/proxgen/proxgen/runtime/dataio"
	"github.com/proxgen/proxgen/runtime/matrix"
	"github.com/proxgen/proxgen/spec"
)

// Request says where a spec's data comes from.
type Request struct {
	Data     []string // the values of --data
	Settings Settings
	Fixed    map[*spec.Param]float64 // the params that will keep their values
	Note     func(string)            // hears of each guess, and of what was done to a table
	Sheets   SheetReader
	// Gather is set for one rank of several. A reader decides some things by what a file
	// happens to hold; they then become what they would be for all files together.
	Gather Gather
}

// Read reads the data of s. It adds to s what flags such as --weights fill, and makes
// its matrix sparse if indicators are most of it.
func Read(s *spec.Spec, request Request) (*Set, error) {
	if err := AddRoles(s, request.Settings); err != nil {
		return nil, err
	}
	bindings, err := parseBindings(s, request.Data)
	if err != nil {
		return nil, err
	}
	rest, err := unbound(s, bindings, request.Settings)
	if err != nil {
		return nil, err
	}
	if slices.ContainsFunc(rest, func(d *spec.Data) bool { return groupPenalty(s, d) == nil }) {
		return nil, errUnbound(s, rest)
	}
	r := reader{Request: request, spec: s, items: map[*spec.Data]*Item{}}
	if err := r.readFiles(bindings); err != nil {
		return nil, err
	}
	if err := r.prepare(); err != nil {
		return nil, err
	}
	if !r.groupColumns(rest) {
		return nil, errUnbound(s, rest)
	}
	return New(s, r.items)
}

type reader struct {
	Request
	spec  *spec.Spec
	items map[*spec.Data]*Item
}

func (r *reader) notef(format string, args ...any) { r.Note(fmt.Sprintf(format, args...)) }

func (r *reader) readFiles(bindings []*binding) error {
	table := mainTable(bindings)
	if err := r.Settings.apply(bindings, table); err != nil {
		return err
	}
	for _, b := range bindings {
		err := r.read(b)
		if err != nil && b != table && regexp.MustCompile(`--(target|columns|drop|id|categorical)`).MatchString(err.Error()) {
			err = fmt.Errorf("%w (for this file, start the flag's value with %s=)", err, b.data[0].Name)
		}
		if err != nil {
			return err
		}
	}
	return nil
}

// prepare deals with the gaps and the levels.
func (r *reader) prepare() error {
	if err := r.dropGaps(); err != nil {
		return err
	}
	if r.Gather != nil {
		if err := r.matchShares(); err != nil {
			return err
		}
	}
	for _, d := range r.spec.Data {
		var census []Census
		if r.needsCensus(d) {
			census = r.items[d].census()
		}
		var err error
		if r.Gather != nil {
			census, err = r.censusOfAll(d, census)
		}
		if err == nil && census != nil {
			err = r.encode(d, census)
		}
		if err != nil {
			return inData(d, err)
		}
	}
	return nil
}

func (r *reader) read(b *binding) (err error) {
	d, o := b.data[0], b.options
	switch {
	case len(b.data) > 1 && b.isArchive() && o.Target == "":
		for _, d := range b.data {
			if o = b.options; len(d.Shape) != 2 {
				o.Columns, o.Drop, o.ID, o.Categorical, o.Role = nil, nil, nil, nil, nil
			}
			o.Array = d.Name
			if err := r.read(&binding{[]*spec.Data{d}, b.file, o}); err != nil {
				return err
			}
		}
		return nil
	case len(b.data) > 2:
		return usage.Errorf("--target parts %s into rows and labels, which cannot fill %d names", b.file, len(b.data))
	}
	source, err := Open(b.file, false, r.Sheets, r.Note)
	switch {
	case err != nil:
		return inData(d, err)
	case d.Type == spec.GroupsData:
		r.items[d] = &Item{File: b.file}
		r.items[d].Groups, err = readWith(source, o.Options, dataio.ReadGroups, dataio.ReadGroupsFrom)
		return inData(d, err)
	case d.Type == spec.GraphData:
		r.items[d] = &Item{File: b.file}
		o.Gaps = false
		r.items[d].Graph, err = readWith(source, o.Options, dataio.ReadGraph, dataio.ReadGraphFrom)
		return inData(d, err)
	}

	picksColumns := o.Target != "" || o.Columns != nil || o.Drop != nil || o.ID != nil || o.Role != nil
	if len(d.Shape) == 2 && d.Shape[1].IsFixed() && o.Width == 0 && !picksColumns {
		o.Width = d.Shape[1].Const // the last columns of a LIBSVM file may be empty
	}
	loneVector := len(b.data) == 1 && len(d.Shape) == 1
	if loneVector && o.Target != "" && o.Columns == nil && !b.isArchive() {
		o.Columns, o.Target = []string{o.Target}, "" // the other columns need not be numbers
	}
	if o.Categorical != nil && len(d.Shape) != 2 {
		return usage.Errorf("--categorical makes columns of a matrix, but %s has the shape %s", d.Name, d.Shape)
	}
	o.Text = len(d.Shape) == 2 && !slices.ContainsFunc(r.spec.Terms, func(t *spec.Term) bool { return t.Target != nil && t.Target.Data == d })
	t, err := source.Read(o.ForReader())
	if err != nil {
		return inData(d, err)
	}
	if len(d.Shape) == 2 {
		t.ToGrey()
	}
	for _, line := range t.Notes {
		r.Note(line)
	}
	before := maps.Clone(r.items)
	if err := r.take(b, t, &o); err != nil {
		return err
	}
	for d, item := range r.items {
		if before[d] == nil {
			item.Missing = o.Missing
		}
	}
	return nil
}

// take fills the data of b from its table.
func (r *reader) take(b *binding, t *dataio.Table, o *Options) (err error) {
	if err := r.takeRoles(t, o); err != nil {
		return err
	}
	d := b.data[0]
	loneVector := len(b.data) == 1 && len(d.Shape) == 1
	switch {
	case loneVector && t.Labels != nil && (o.Columns == nil || o.Target != ""):
		r.items[d] = labels(t)
		r.items[d].IDs, r.items[d].essential = t.IDs, false
		return nil
	case len(b.data) == 2 && t.Labels == nil:
		return usage.Errorf("%s is to fill %s and %s: say which column is %[3]s with --target%s", t.Name, d.Name, b.data[1].Name, columnsOf(t))
	case len(b.data) == 2:
		r.items[b.data[1]] = labels(t)
	}
	if t.Labels != nil {
		t.Classes = nil // they are the labels'
	}
	kind := d.Type
	if t.Levels != nil {
		kind = spec.DenseData // until it is expanded
	}
	r.items[d], err = FromTable(t, kind, len(d.Shape))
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
	item := vector(t, t.Target, t.Labels)
	item.Classes = t.Classes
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
	item := &Item{Input: in, File: t.Name, Format: t.Format, Columns: t.Columns, Classes: t.Classes, IndexBase: t.IndexBase, levels: t.Levels}
	if err == nil && item.Shape()[0] == t.Shape()[0] { // a row may have become a vector
		item.IDs = t.IDs
	}
	return item, err
}
