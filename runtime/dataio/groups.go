package dataio

import (
	"bytes"
	"errors"
	"fmt"
	"io"
	"slices"
	"unicode"

	"github.com/proxgen/proxgen/runtime/dataio/internal/number"
	"github.com/proxgen/proxgen/runtime/matrix"
)

// ReadGroups reads one group from each line of text or each row of a dense
// matrix: its members, counted from 0 unless o.IndexBase says otherwise. The
// path "-" is standard input.
func ReadGroups(path string, o Options) (matrix.Groups, error) {
	return withFile(path, o, ReadGroupsFrom)
}

// ReadGroupsFrom is ReadGroups for a stream.
func ReadGroupsFrom(r io.Reader, name string, o Options) (matrix.Groups, error) {
	return withSource(r, name, o, readGroups)
}

func readGroups(s *source, o *Options) (matrix.Groups, error) {
	if head, _ := s.head(); s.format.isBinary() || formatOfText(head, s.format) == MatrixMarket {
		return groupsOfMatrix(s, o)
	}
	if o.selectsColumns() {
		return nil, errors.New("a groups file has no columns for --target, --columns or --drop")
	}
	text, err := s.text(o.Encoding, &Table{})
	if err != nil {
		return nil, err
	}
	separates := func(c rune) bool { return unicode.IsSpace(c) || c == ',' || c == ';' || c == '"' || c == o.Delimiter }
	var groups matrix.Groups
	for l, header := (lines{rest: text}), o.Header == WithHeader; l.next(); header = false {
		line, _, _ := bytes.Cut(l.text, []byte(" #"))
		cells := bytes.FieldsFunc(line, separates)
		isTitle := len(groups) == 0 && o.Header != NoHeader && slices.ContainsFunc(cells, isName) && !slices.ContainsFunc(cells, number.Is)
		if header || isTitle || len(cells) == 0 {
			continue
		}
		group, err := o.group(cells, l.number)
		if err != nil {
			return nil, err
		}
		groups = append(groups, group)
	}
	if len(groups) == 0 {
		return nil, errNoData
	}
	return groups, nil
}

func (o *Options) group(cells [][]byte, line int) ([]int, error) {
	group := make([]int, len(cells))
	for j, cell := range cells {
		v, n := number.Scan(cell, '.')
		if n < len(cell) || v != float64(int64(v)) {
			return nil, errorAt(line, j+1, "%s is not an index; a line lists a group's members as whole numbers, under a header only with --header yes", quote(cell))
		}
		if err := o.checkIndex(v); err != nil {
			return nil, errorAt(line, j+1, "%w", err)
		}
		group[j] = int(v) - o.base()
	}
	sorted := slices.Sorted(slices.Values(group))
	for k := 1; k < len(sorted); k++ {
		if sorted[k] == sorted[k-1] {
			return nil, errorAt(line, 0, "the group lists %d twice; a line holds one group's members, not each variable's group", sorted[k]+o.base())
		}
	}
	return group, nil
}

func groupsOfMatrix(s *source, o *Options) (matrix.Groups, error) {
	t, err := readTable(s, o)
	if err != nil {
		return nil, err
	}
	if t.Array == nil || len(t.Array.Shape) != 2 || t.isImage() {
		return nil, fmt.Errorf("groups are text or a dense matrix with one group in each row, not %s data of shape %v", t.Format, t.Shape())
	}
	members, err := o.indices(t.Array)
	return slices.Collect(slices.Chunk(members, t.Array.Shape[1])), err
}
