package dataio

import (
	"fmt"
	"math"

	"github.com/proxgen/proxgen/runtime/internal/memory"
)

const (
	// maxAxis bounds every index and the length of every axis, since
	// matrix.Sparse holds its columns in 32 bits.
	maxAxis = math.MaxInt32
	// maxColumns bounds a row of a table of text.
	maxColumns = 1 << 22
	// maxEmptyRows bounds the rows that a sparse file claims beyond its entries:
	// they take memory, and no bytes vouch for them.
	maxEmptyRows = 1 << 25
	// Beyond freelyExpanded bytes, gzipped text may be at most maxExpansion times its
	// stored size. Otherwise a tiny file could fill the memory before it is refused.
	freelyExpanded, maxExpansion = 256 << 20, 250
)

// checkMemory refuses what the machine could never hold, since Go cannot
// recover from a failed allocation. Sizes are floats so that they cannot wrap.
func checkMemory(what string, bytes float64) error {
	if have := memory.Limit(); bytes > have {
		return fmt.Errorf("%s needs %.4g GB of memory, and this machine has %.3g GB", what, bytes/1e9, have/1e9)
	}
	return nil
}

// elements returns the size of a float64 array of this shape, if one can exist.
func elements(shape ...int) (int, error) {
	n := 1.0
	for _, length := range shape {
		if length < 0 || length > maxAxis {
			return 0, fmt.Errorf("an axis of length %d is outside the limit of 0 to %d", length, maxAxis)
		}
		n *= float64(length)
	}
	if err := checkMemory(fmt.Sprintf("a dense array of shape %v", shape), 8*n); err != nil {
		return 0, err
	}
	return int(n), nil
}
