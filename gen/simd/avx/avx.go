// Package avx prints fused loops for amd64, with AVX2 and with AVX-512.
package avx

import (
	"slices"

	"github.com/proxgen/proxgen/gen/simd/vector"
)

// AVX2 describes AVX2 with FMA.
func AVX2() vector.Machine { return vector.Machine{Lanes: 4, Registers: 16, Tail: vector.MaskOperand} }

// AVX512 describes AVX-512 F, DQ and VL, with BMI2.
func AVX512() vector.Machine {
	return vector.Machine{Lanes: 8, Registers: 32, Masks: []int{2, 3, 4, 5, 6, 7}, Tail: vector.MaskFlag, Exponents: true}
}

// File is an assembly file. Its zero value is empty.
type File struct {
	functions []byte
	data      constants
}

// Add prints a loop that was lowered for AVX2 or AVX512.
func (f *File) Add(symbol string, l *vector.Loop) {
	f.functions = append(f.functions, compile(symbol, l, &f.data)...)
}

// Text returns the file from its #include line on.
func (f *File) Text() []byte {
	return slices.Concat([]byte("#include \"textflag.h\"\n"), f.functions, f.data.text())
}
