package dataio

import (
	"errors"
	"fmt"
	"io"
	"math"
	"slices"

	"github.com/proxgen/proxgen/runtime/matrix"
)

// ReadGraph reads an edge list: "i j" on each line, counted from 0 unless
// o.IndexBase says otherwise. Any table of two columns will do, and so will a
// sparse adjacency matrix. The path "-" is standard input.
func ReadGraph(path string, o Options) (matrix.Graph, error) {
	return withFile(path, o, ReadGraphFrom)
}

// ReadGraphFrom is ReadGraph for a stream.
func ReadGraphFrom(r io.Reader, name string, o Options) (matrix.Graph, error) {
	return withSource(r, name, o, readGraph)
}

func readGraph(s *source, o *Options) (matrix.Graph, error) {
	if o.Decimal == 0 {
		o.Decimal = '.' // "0,1" is an edge
	}
	t, err := readChecked(s, o, o.checkIndex)
	if err != nil {
		return nil, err
	}
	if t.Format == LIBSVM || t.isImage() {
		return nil, fmt.Errorf("the file is %s data, not an edge list or an adjacency matrix", t.Format)
	}
	if t.Sparse != nil {
		return edgesOf(t.Sparse)
	}
	if shape := t.Shape(); len(shape) != 2 || shape[1] != 2 {
		return nil, fmt.Errorf("an edge list has two columns, not the shape %v; edges have no weights, and --columns 1,2 leaves further columns out", shape)
	}
	nodes, err := o.indices(t.Array)
	if err != nil {
		return nil, err
	}
	graph := make(matrix.Graph, len(nodes)/2)
	for k := range graph {
		graph[k] = [2]int(nodes[2*k:])
	}
	if first := t.Array.Data; t.Format.isDelimited() && t.Columns == nil && o.Header == DetectHeader &&
		len(graph) > 3 && int(first[1]) == len(graph)-1 && slices.Max(first[2:]) <= first[0] {
		return nil, fmt.Errorf("the first row, %v %v, may be an edge or the numbers of nodes and edges; state --header no or --header yes", first[0], first[1])
	}
	return graph, nil
}

// edgesOf lists an adjacency matrix's edges, once for a pair of mirrored entries.
func edgesOf(a *matrix.Sparse[float64]) (matrix.Graph, error) {
	if a.Rows != a.Cols {
		return nil, fmt.Errorf("an adjacency matrix must be square, not %d by %d", a.Rows, a.Cols)
	}
	var graph matrix.Graph
	for i := range a.Rows {
		cols, values := a.Row(i)
		for k, j := range cols {
			if int(j) == i || values[k] == 0 {
				continue
			}
			if values[k] != 1 {
				return nil, fmt.Errorf("the edge from node %d to %d has the weight %v, but edges have no weights; save the matrix's pattern", i, j, values[k])
			}
			back, weights := a.Row(int(j))
			if at, mirrored := slices.BinarySearch(back, int32(i)); i < int(j) || !mirrored || weights[at] == 0 {
				graph = append(graph, [2]int{i, int(j)})
			}
		}
	}
	if len(graph) == 0 {
		return nil, errors.New("the adjacency matrix has no edges")
	}
	return graph, nil
}

func (o *Options) base() int {
	if o.IndexBase == FromOne {
		return 1
	}
	return 0
}

func (o *Options) checkIndex(v float64) error {
	switch {
	case v != math.Trunc(v):
		return fmt.Errorf("%v is not a whole number, as an index is; if it is a weight, leave it out with --columns 1,2", v)
	case v < float64(o.base()):
		return fmt.Errorf("the index %v is below the first, which is %d; see --index-base", v, o.base())
	case v >= maxAxis:
		return fmt.Errorf("the index %.0f is beyond the limit of %d", v, maxAxis-1)
	}
	return nil
}

// indices returns a matrix's values as indices counted from 0.
func (o *Options) indices(a *matrix.Array[float64]) ([]int, error) {
	indices := make([]int, len(a.Data))
	for k, v := range a.Data {
		if err := o.checkIndex(v); err != nil {
			return nil, fmt.Errorf("at [%d, %d]: %w", k/a.Shape[1], k%a.Shape[1], err)
		}
		indices[k] = int(v) - o.base()
	}
	return indices, nil
}
