// Package memory tells how much memory this process may use. Go cannot recover
// from a failed allocation, so whatever may be large is held against that first.
package memory

import (
	"math"
	"sync"
)

// unknown stands in where the system does not tell: it only rules out what no machine has.
const unknown = 1 << 46

// Limit returns the least, in bytes, of the machine's memory and swap, the limits of
// the process's control groups, and the limit on its address space. It asks once.
func Limit() float64 { return limit() }

var limit = sync.OnceValue(func() float64 { return min(systemLimit(), math.MaxInt) })
