package dataio

import (
	"errors"
	"fmt"
	"slices"
	"strconv"
	"strings"

	"golang.org/x/text/unicode/norm"
)

const lastColumn = "last"

// Where a column goes, if not to a place in the matrix.
const (
	dropped  = -1
	toLabels = -2
	vacant   = -3 // an unnamed column that must stay empty
	toIDs    = -4
)

// A selection gives each of a file's columns its place.
type selection struct {
	place  []int // by the file's column
	kept   []int // the file's column for each of the matrix's, and then for each extra one
	extra  int   // how many of those are extra
	target int   // or -1
	ids    []int
	levels []bool // by the file's column: kept, and categorical
}

// selectColumns applies the options that pick columns. Unless Columns is given it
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
	extra, err := s.setAside(c, o)
	if err != nil {
		return nil, err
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
	if err := s.markCategorical(c, o); err != nil {
		return nil, err
	}
	s.kept, s.extra = append(s.kept, extra...), len(extra)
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

// setAside takes the IDs and the extra columns out of the matrix, and returns the latter.
func (s *selection) setAside(c *columnFinder, o *Options) (extra []int, err error) {
	if s.ids, err = c.findAll("--id", o.ID); err != nil {
		return nil, err
	}
	for _, name := range o.Extra {
		first, last, err := c.find(name)
		if err != nil {
			return nil, err
		}
		if first != last {
			return nil, fmt.Errorf("%s must be one column", quote(name))
		}
		extra = append(extra, first)
	}
	taken := map[int]bool{s.target: true}
	for _, j := range slices.Concat(s.ids, extra) {
		if taken[j] {
			return nil, fmt.Errorf("column %d is given two roles; it can be only one of the target, an id, the weights and the like", j+1)
		}
		taken[j], s.place[j] = true, dropped
	}
	for _, j := range s.ids {
		s.place[j] = toIDs
	}
	return extra, nil
}

func (s *selection) markCategorical(c *columnFinder, o *Options) error {
	named, err := c.findAll("--categorical", o.Categorical)
	s.levels = make([]bool, len(s.place))
	for _, j := range named {
		s.levels[j] = s.place[j] == 0 && j != s.target
	}
	return err
}

// features returns the file's column for each of the matrix's.
func (s *selection) features() []int { return s.kept[:len(s.kept)-s.extra] }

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
