package dataio

import (
	"bytes"
	"io"

	"github.com/proxgen/proxgen/runtime/dataio/internal/number"
	"github.com/proxgen/proxgen/runtime/matrix"
)

// ReadGraph reads an edge list: "i j" on each line, counted from 0 unless
// o.IndexBase says otherwise. The path "-" is standard input.
func ReadGraph(path string, o Options) (matrix.Graph, error) {
	return withFile(path, o, ReadGraphFrom)
}

// ReadGraphFrom is ReadGraph for a stream.
func ReadGraphFrom(r io.Reader, name string, o Options) (matrix.Graph, error) {
	groups, err := ReadGroupsFrom(r, name, o)
	var graph matrix.Graph
	for _, g := range groups {
		if len(g) != 2 {
			return nil, inFile(name, errorAt(0, 0, "%v is not an edge", g))
		}
		graph = append(graph, [2]int(g))
	}
	return graph, err
}

// ReadGroups reads one group from each line: its members, counted from 0
// unless o.IndexBase says otherwise. The path "-" is standard input.
func ReadGroups(path string, o Options) (matrix.Groups, error) {
	return withFile(path, o, ReadGroupsFrom)
}

// ReadGroupsFrom is ReadGroups for a stream.
func ReadGroupsFrom(r io.Reader, name string, o Options) (matrix.Groups, error) {
	return withSource(r, name, o, func(s *source, o *Options) (groups matrix.Groups, err error) {
		text, err := s.text(o.Encoding, &Table{})
		for l := (lines{rest: text}); l.next(); {
			var group []int
			for j, cell := range bytes.Fields(l.text) {
				v, n := number.Index(cell)
				if n != len(cell) || v >= maxAxis {
					return nil, errorAt(l.number, j+1, "%s is not an index", quote(cell))
				}
				group = append(group, int(v))
			}
			groups = append(groups, group)
		}
		return groups, err
	})
}
