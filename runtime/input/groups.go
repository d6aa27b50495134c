package input

import (
	"github.com/proxgen/proxgen/runtime/groups"
	"github.com/proxgen/proxgen/runtime/matrix"
)

// Groups checks groups of the elements of a vector of the given size.
func Groups(name string, lists matrix.Groups, size int) (*groups.Layout, error) {
	layout, err := groups.FromLists(lists, size)
	return layout, Named(name, err)
}
