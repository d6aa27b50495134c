// Package simd prints fused loops as Go assembly: AVX2 and AVX-512 for amd64, and NEON for arm64.
//
// Package vector does all that needs no knowledge of a processor. The back ends,
// avx and neon, choose the instructions and the shape of the loops.
//
// Results differ from plain Go's by rounding: sums are taken in another order, a
// product that is used once is fused with its sum, and exp, log, log1p and
// quotients by square roots are right to a few units in the last place. In a
// maximum over elements a NaN counts as +Inf, and in a minimum as -Inf, so that
// it is never lost.
package simd

import (
	"fmt"

	"github.com/proxgen/proxgen/gen/ir"
	"github.com/proxgen/proxgen/gen/simd/avx"
	"github.com/proxgen/proxgen/gen/simd/neon"
	"github.com/proxgen/proxgen/gen/simd/vector"
)

// Arch is a family of processors, by its GOARCH.
type Arch string

// The families that have vector code.
const (
	AMD64 Arch = "amd64"
	ARM64 Arch = "arm64"
)

// Archs returns the families that have vector code.
func Archs() []Arch { return []Arch{AMD64, ARM64} }

// Level is a set of vector instructions, by its name in package isa.
type Level string

// The levels.
const (
	AVX2   Level = "AVX2"
	AVX512 Level = "AVX512"
	NEON   Level = "NEON"
)

// Levels returns the levels that Print prints every kernel for, in rising order.
func (a Arch) Levels() []Level {
	return map[Arch][]Level{AMD64: {AVX2, AVX512}, ARM64: {NEON}}[a]
}

func (l Level) machine() vector.Machine {
	return map[Level]func() vector.Machine{AVX2: avx.AVX2, AVX512: avx.AVX512, NEON: neon.Machine}[l]()
}

// backEnd collects the functions of an assembly file.
type backEnd interface {
	Add(symbol string, l *vector.Loop)
	Text() []byte
}

// Symbol returns the name of the function that runs k at level l. Its signature is
//
//	func(lo, hi int, vectors ...*float64 or *float32, scalars ...float64) (results ...float64)
//
// with the names that ArgumentNames gives. The pointers are to element 0. Only the
// elements from lo up to hi are read and written, and there may be none.
func Symbol(k *ir.Kernel, l Level) string { return k.Name + string(l) }

// ArgumentNames returns the names of k.Vectors, k.Scalars and k.Results in that signature.
func ArgumentNames(k *ir.Kernel) (vectors, scalars, results []string) { return vector.ArgumentNames(k) }

// Print returns an assembly file, from its #include line on, that holds each
// kernel at each level of one of Archs.
func Print(kernels []*ir.Kernel, a Arch) ([]byte, error) {
	file := map[Arch]backEnd{AMD64: &avx.File{}, ARM64: &neon.File{}}[a]
	for _, k := range kernels {
		for _, l := range a.Levels() {
			loop, err := vector.Lower(k, l.machine())
			if err != nil {
				return nil, fmt.Errorf("kernel %s: %w", k.Name, err)
			}
			file.Add(Symbol(k, l), loop)
		}
	}
	return file.Text(), nil
}
