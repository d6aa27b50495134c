// Package neon prints fused loops for arm64.
//
// A register holds only two elements, so a value takes up to four registers in a
// row. One instruction loads or stores them all and moves the pointer on, and each
// operation is printed for all of them in turn, which keeps the pipelines full.
// There are no masks: the last elements go through the same body one by one.
package neon

import (
	"fmt"
	"slices"

	"github.com/proxgen/proxgen/gen/simd/a64"
	"github.com/proxgen/proxgen/gen/simd/vector"
)

// Machine describes NEON, which every arm64 processor has.
func Machine() vector.Machine {
	return vector.Machine{Lanes: a64.Lanes, Registers: 32, Tail: vector.OneByOne, Signs: true, KeepsNaN: true}
}

// vectorSize is the size of a vector register in bytes.
const vectorSize = 8 * a64.Lanes

// File is an assembly file. Its zero value is empty.
type File struct {
	code      a64.Code
	constants []constant // the rows of one table, in the order of first use
}

type constant struct {
	name  string
	lanes [a64.Lanes]uint64
}

// Add prints a loop that was lowered for Machine.
func (f *File) Add(symbol string, l *vector.Loop) { compile(symbol, l, f) }

// offset returns the place of c in the table.
func (f *File) offset(c constant) int {
	row := slices.Index(f.constants, c)
	if row < 0 {
		row, f.constants = len(f.constants), append(f.constants, c)
	}
	return row * vectorSize
}

// Text returns the file from its #include line on.
func (f *File) Text() []byte {
	text := fmt.Appendf(nil, "#include \"textflag.h\"\n%s", f.code.Bytes())
	if len(f.constants) == 0 {
		return text
	}
	text = append(text, '\n')
	for row, c := range f.constants {
		for lane, bits := range c.lanes {
			text = fmt.Appendf(text, "DATA constants<>+%d(SB)/8, $0x%016x // %s\n", row*vectorSize+8*lane, bits, c.name)
		}
	}
	return fmt.Appendf(text, "GLOBL constants<>(SB), RODATA|NOPTR, $%d\n", len(f.constants)*vectorSize)
}
