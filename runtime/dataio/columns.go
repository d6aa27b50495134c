package dataio

import (
	"errors"
	"fmt"
	"slices"
	"strconv"
	"strings"

	"golang.org/x/text/unicode/norm"

	"github.com/proxgen/proxgen/runtime/matrix"
)

const lastColumn = "last"

// Where a column goes, if not to a place in the matrix.
const (
	dropped  = -1
	toLabels = -2
	vacant   = -3 // an unnamed column that must stay empty
)

// A selection gives each of a file's columns its place.
type selection struct {
	place  []int // by the file's column
	kept   []int // the file's column for each of the matrix's
	target int   // or -1
}

// selectColumns applies Target, Columns and Drop. Unless Columns is given it
// keeps what unused, if not nil, does not mark as dropped or vacant.
func selectColumns(width int, names []string, unused []int, o *Options) (*selection, error) {
	c := newColumnFinder(width, names)
	s := &selection{place: make([]int, width), target: -1}
	copy(s.place, unused)
	order, err := c.findAll("--columns", o.Columns)
	if err != nil {
		return nil, err
	}
	for _, j := range order {
		s.place[j] = 0
	}
	drop, err := c.findAll("--drop", o.Drop)
	if err != nil {
		return nil, err
	}
	for _, j := range drop {
		s.place[j] = dropped
	}
	if o.Target != "" {
		target, err := c.findAll("--target", []string{o.Target})
		if err != nil {
			return nil, err
		}
		if s.target = target[0]; len(target) > 1 || slices.Contains(drop, s.target) {
			return nil, fmt.Errorf("--target %s must be one column, and not a dropped one", quote(o.Target))
		}
	}
	if order == nil {
		for j := range width {
			order = append(order, j)
		}
	}
	for _, j := range order {
		if s.place[j] == 0 && j != s.target {
			s.kept = append(s.kept, j)
		}
	}
	if len(s.kept) == 0 {
		return nil, errors.New("no column is left for the matrix; check --target, --columns and --drop")
	}
	for j, place := range s.place {
		s.place[j] = min(place, dropped)
	}
	for k, j := range s.kept {
		s.place[j] = k
	}
	if s.target >= 0 {
		s.place[s.target] = toLabels
	}
	return s, nil
}

type columnFinder struct {
	width         int
	names         []string
	exact, folded map[string][]int
}

func newColumnFinder(width int, names []string) *columnFinder {
	c := &columnFinder{width, names, map[string][]int{}, map[string][]int{}}
	for j, name := range names {
		c.exact[name] = append(c.exact[name], j)
		c.folded[foldName(name)] = append(c.folded[foldName(name)], j)
	}
	return c
}

// foldName ignores letter case, spacing and how an accent is composed.
func foldName(name string) string {
	return strings.ToLower(strings.Join(strings.Fields(norm.NFC.String(name)), " "))
}

func (c *columnFinder) findAll(flag string, wanted []string) (columns []int, err error) {
	seen := map[int]bool{}
	for _, name := range wanted {
		first, last, err := c.find(name)
		if err != nil {
			return nil, fmt.Errorf("%s: %w", flag, err)
		}
		for j := first; j <= last; j++ {
			if seen[j] {
				return nil, fmt.Errorf("%s gives column %d twice", flag, j+1)
			}
			columns, seen[j] = append(columns, j), true
		}
	}
	return columns, nil
}

// find takes a name before a number, and returns a range counted from 0.
func (c *columnFinder) find(name string) (first, last int, err error) {
	matches := c.exact[name]
	if matches == nil {
		matches = c.folded[foldName(name)]
	}
	switch {
	case len(matches) == 1:
		return matches[0], matches[0], nil
	case len(matches) > 1:
		return 0, 0, fmt.Errorf("columns %d and %d are both called %s; give the number instead", matches[0]+1, matches[1]+1, quote(name))
	}
	from, to, isRange := strings.Cut(strings.ReplaceAll(name, lastColumn, strconv.Itoa(c.width)), "-")
	if !isRange {
		to = from
	}
	first, fromErr := strconv.Atoi(strings.TrimSpace(from))
	last, toErr := strconv.Atoi(strings.TrimSpace(to))
	switch isNumber := fromErr == nil && toErr == nil; {
	case isNumber && 1 <= first && first <= last && last <= c.width:
		return first - 1, last - 1, nil
	case isNumber:
		return 0, 0, fmt.Errorf("%s is not within the columns, which count from 1 to %d", name, c.width)
	case c.names == nil:
		return 0, 0, fmt.Errorf("no column is called %s, since the file has no header; give a number from 1 to %d, or %s", quote(name), c.width, lastColumn)
	}
	return 0, 0, fmt.Errorf("no column is called %s; the columns are %s", quote(name), listNames(c.names))
}

// keepColumns applies the selection to a matrix that has been read whole.
func (t *Table) keepColumns(o *Options) error {
	if !o.selectsColumns() {
		return nil
	}
	shape := t.Shape()
	if len(shape) != 2 {
		return fmt.Errorf("--target, --columns and --drop need a matrix, but the data has shape %v", shape)
	}
	rows := shape[0]
	if err := checkMemory("choosing among the columns", 100*float64(shape[1])); err != nil {
		return err
	}
	s, err := selectColumns(shape[1], nil, nil, o)
	if err != nil {
		return err
	}
	if s.target >= 0 {
		t.Labels = make([]float64, rows)
	}
	if t.Sparse != nil {
		t.keepSparse(s)
		return nil
	}
	// No kept row is longer than its source, so the array can shrink in place.
	data, row := t.Array.Data, make([]float64, shape[1])
	for i := range rows {
		copy(row, data[i*len(row):])
		for k, j := range s.kept {
			data[i*len(s.kept)+k] = row[j]
		}
		if s.target >= 0 {
			t.Labels[i] = row[s.target]
		}
	}
	t.Array = &matrix.Array[float64]{Shape: []int{rows, len(s.kept)}, Data: data[:rows*len(s.kept)]}
	return nil
}

func (t *Table) keepSparse(s *selection) {
	a := newSparse(t.Sparse.Rows, len(t.Sparse.Val))
	a.Rows, a.Cols = t.Sparse.Rows, len(s.kept)
	for i := range a.Rows {
		cols, values := t.Sparse.Row(i)
		for k, j := range cols {
			if place := s.place[j]; place >= 0 {
				a.Col, a.Val = append(a.Col, int32(place)), append(a.Val, values[k])
			} else if place == toLabels {
				t.Labels[i] = values[k]
			}
		}
		a.RowStart = append(a.RowStart, len(a.Col))
		sortRow(a.Row(i))
	}
	t.Sparse = a
}
