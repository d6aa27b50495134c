// Package simd prints fused loops as Go assembly for AVX2 and AVX-512.
//
// A kernel is lowered to a graph of instructions on one vector of elements
// (lower.go). What does not change from element to element leaves the loop and
// is given a place (layout.go). The rest is printed once for each copy that the
// loops need (loop.go), and gets its registers on the way (block.go).
//
// Results differ from plain Go's by rounding: sums are taken in another order, a
// product that is used once is fused with its sum, and exp, log, log1p and
// quotients by square roots are right to a few units in the last place. In a
// maximum over elements a NaN counts as +Inf, and in a minimum as -Inf, so that
// it is never lost.
package simd

import (
	"bytes"
	"fmt"

	avo "github.com/mmcloughlin/avo/ir"
	"github.com/mmcloughlin/avo/printer"

	"github.com/proxgen/proxgen/gen/ir"
)

// Level is a set of vector instructions.
type Level uint8

// The levels, in rising order.
const (
	AVX2   Level = iota // AVX2 and FMA
	AVX512              // AVX-512 F, DQ and VL, and BMI2
)

// Levels returns the levels that Print prints every kernel for.
func Levels() []Level { return []Level{AVX2, AVX512} }

func (l Level) String() string { return [...]string{"AVX2", "AVX512"}[l] }

// lanes returns the number of elements in a vector register.
func (l Level) lanes() int { return 4 << l }

// registers returns the number of vector registers.
func (l Level) registers() int { return 16 << l }

// Symbol returns the name of the function that runs k at level l. Its signature is
//
//	func(lo, hi int, vectors ...*float64 or *float32, scalars ...float64) (results ...float64)
//
// with the names that ArgumentNames gives. The pointers are to element 0. Only the
// elements from lo up to hi are read and written, and there may be none.
func Symbol(k *ir.Kernel, l Level) string { return k.Name + l.String() }

// Print returns an assembly file, from its #include line on, that holds each
// kernel at each level.
func Print(kernels []*ir.Kernel) ([]byte, error) {
	file := &avo.File{Includes: []string{"textflag.h"}}
	var data constants
	for _, k := range kernels {
		for _, l := range Levels() {
			f, err := compile(k, l, &data)
			if err != nil {
				return nil, fmt.Errorf("kernel %s: %w", k.Name, err)
			}
			file.AddSection(f)
		}
	}
	for _, g := range data.globals {
		file.AddSection(g)
	}
	text, err := printer.NewGoAsm(printer.Config{}).Print(file)
	if err != nil {
		return nil, err
	}
	return text[bytes.Index(text, []byte("#include")):], nil
}
