// Package tenancy holds how much of the process the runtime may treat as its own. Package solver documents it.
package tenancy

import "sync/atomic"

// Kind is one of the constants below.
type Kind uint32

// The kinds.
const (
	Sharing Kind = iota
	Guest
	Owner
)

// It belongs to the process, as the heap and the processors do, and must hold before any solver exists.
var current atomic.Uint32

// Current returns the kind that was last set.
func Current() Kind { return Kind(current.Load()) }

// Set sets the kind.
func Set(k Kind) { current.Store(uint32(k)) }
