// Package kernel holds the inner loops of the runtime's linear algebra, each in
// plain Go and, where it pays, in assembly for AVX2, AVX-512 and NEON.
//
// Assembly cannot be preempted, so it is called on bounded chunks. It checks no
// bounds, so the Go function before it does.
package kernel

import (
	"unsafe"

	"github.com/proxgen/proxgen/runtime/isa"
	"github.com/proxgen/proxgen/runtime/num"
)

//go:generate go run ../../../internal/kernelgen

// chunk is about the most elements that one call of assembly covers.
const chunk = 1 << 16

func plain() bool { return isa.Active() == isa.Go }

// variant returns the first argument of an assembly function whose operands are
// stored as P and Q.
func variant[P, Q num.Float]() int {
	formats := int(unsafe.Sizeof(P(0))&4>>1) | int(unsafe.Sizeof(Q(0))&4)
	if isa.Active() == isa.AVX512 {
		return formats | 1
	}
	return formats
}

func start[T any](v []T) *byte { return (*byte)(unsafe.Pointer(unsafe.SliceData(v))) }

// prefetchBytes is as much as Prefetch requests: the processor follows a longer
// stream by itself.
const prefetchBytes = 2048

// Prefetch asks for the start of v to be loaded into the cache.
func Prefetch[T any](v []T) {
	if !plain() && len(v) > 0 {
		prefetchAsm(start(v), min(len(v)*int(unsafe.Sizeof(v[0])), prefetchBytes))
	}
}
