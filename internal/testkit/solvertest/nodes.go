package solvertest

import (
	"maps"
	"reflect"

	"gonum.org/v1/gonum/mat"

	"github.com/proxgen/proxgen/runtime/network"
)

// RegisterNodes is Register for a distributed solver.
func RegisterNodes[D, S any](name string, whole func(D) (*S, error), node func(D, network.Transport) (*S, error), goNames map[string]string) {
	registry[name] = entry{constructor: reflect.ValueOf(whole), node: reflect.ValueOf(node), goNames: goNames}
}

// TryNewNode returns one node of the named solver, or the error of its constructor.
func TryNewNode(name string, share Data, transport network.Transport) (*Solver, error) {
	e := registry[name]
	return e.wrap(e.node.Call([]reflect.Value{e.fill(share), reflect.ValueOf(transport)}))
}

// Rows returns the rows from lo up to hi of the named data, which must be vectors
// or dense matrices, and the whole of the rest.
func (d Data) Rows(lo, hi int, names ...string) Data {
	share := maps.Clone(d)
	for _, name := range names {
		switch v := d[name].(type) {
		case []float64:
			share[name] = v[lo:hi]
		case *mat.Dense:
			share[name] = v.Slice(lo, hi, 0, v.RawMatrix().Cols)
		}
	}
	return share
}
