package a64

import (
	"fmt"
	"strings"
)

// Op is an instruction on vector registers. Unless it says otherwise, it acts on two float64s.
type Op uint8

// The instructions. Their operands are in the order of Go's assembler: m, n, d gives d = n op m.
const (
	FADD Op = iota
	FSUB
	FMUL
	FDIV
	FMAX // NaN if either operand is
	FMIN
	FMAXNM // the other operand, if one is NaN
	FMINNM
	FADDP // combines the lanes of n into lane 0, and those of m into lane 1
	FMAXP
	FMINP
	FCMEQ
	FCMGE
	FCMGT
	FACGT // compares magnitudes
	FSQRT
	FNEG
	FABS
	FRINTN // rounds to the nearest
	FRINTM // rounds down
	FCVTL  // widens two float32s
	FCVTN  // narrows to two float32s
	FMLA   // d += n m
	FMLS   // d -= n m
	FMLA0  // d += n times lane 0 of m
	DUP0   // copies lane 0 to both
	ZIP1   // lane 0 of n, and lane 0 of m
	ZIP2   // the same of lane 1
	ADD    // as integers
	MOV
	AND
	ORR
	EOR
	BIC // n and not m
	MVN
	BSL // n where d is set, else m
	BIT // n where m is set, else d
	BIF // n where m is clear, else d
)

// format is how an instruction is written.
type format struct {
	name   string
	shapes string // of each operand
	bits   uint32 // the encoding with every register 0, if Go's assembler lacks the instruction
}

// formats follows the Arm Architecture Reference Manual for A-profile. It is never changed.
var formats = [...]format{
	FADD:   {"VFADD", "D2 D2 D2", 0x4e60d400},
	FSUB:   {"VFSUB", "D2 D2 D2", 0x4ee0d400},
	FMUL:   {"VFMUL", "D2 D2 D2", 0x6e60dc00},
	FDIV:   {"VFDIV", "D2 D2 D2", 0x6e60fc00},
	FMAX:   {"VFMAX", "D2 D2 D2", 0x4e60f400},
	FMIN:   {"VFMIN", "D2 D2 D2", 0x4ee0f400},
	FMAXNM: {"VFMAXNM", "D2 D2 D2", 0x4e60c400},
	FMINNM: {"VFMINNM", "D2 D2 D2", 0x4ee0c400},
	FADDP:  {"VFADDP", "D2 D2 D2", 0x6e60d400},
	FMAXP:  {"VFMAXP", "D2 D2 D2", 0x6e60f400},
	FMINP:  {"VFMINP", "D2 D2 D2", 0x6ee0f400},
	FCMEQ:  {"VFCMEQ", "D2 D2 D2", 0x4e60e400},
	FCMGE:  {"VFCMGE", "D2 D2 D2", 0x6e60e400},
	FCMGT:  {"VFCMGT", "D2 D2 D2", 0x6ee0e400},
	FACGT:  {"VFACGT", "D2 D2 D2", 0x6ee0ec00},
	FSQRT:  {"VFSQRT", "D2 D2", 0x6ee1f800},
	FNEG:   {"VFNEG", "D2 D2", 0x6ee0f800},
	FABS:   {"VFABS", "D2 D2", 0x4ee0f800},
	FRINTN: {"VFRINTN", "D2 D2", 0x4e618800},
	FRINTM: {"VFRINTM", "D2 D2", 0x4e619800},
	FCVTL:  {"VFCVTL", "S2 D2", 0x0e617800},
	FCVTN:  {"VFCVTN", "D2 S2", 0x0e616800},
	FMLA:   {"VFMLA", "D2 D2 D2", 0},
	FMLS:   {"VFMLS", "D2 D2 D2", 0},
	FMLA0:  {"VFMLA", "D[0] D2 D2", 0x4fc01000},
	DUP0:   {"VDUP", "D[0] D2", 0},
	ZIP1:   {"VZIP1", "D2 D2 D2", 0},
	ZIP2:   {"VZIP2", "D2 D2 D2", 0},
	ADD:    {"VADD", "D2 D2 D2", 0},
	MOV:    {"VMOV", "B16 B16", 0},
	AND:    {"VAND", "B16 B16 B16", 0},
	ORR:    {"VORR", "B16 B16 B16", 0},
	EOR:    {"VEOR", "B16 B16 B16", 0},
	BIC:    {"VBIC", "B16 B16 B16", 0x4e601c00},
	MVN:    {"VMVN", "B16 B16", 0x6e205800},
	BSL:    {"VBSL", "B16 B16 B16", 0},
	BIT:    {"VBIT", "B16 B16 B16", 0},
	BIF:    {"VBIF", "B16 B16 B16", 0},
}

// Vector prints an instruction: as a word with its text in a comment, if Go's assembler lacks it.
func (c *Code) Vector(op Op, operands ...V) {
	f := formats[op]
	shapes := strings.Fields(f.shapes)
	if len(operands) != len(shapes) {
		panic(fmt.Sprintf("a64: %s takes %d operands", f.name, len(shapes)))
	}
	word, fields := f.bits, []int{16, 5, 0}[3-len(operands):] // where m, n and d lie
	for i, v := range operands {
		word |= uint32(v) << fields[i]
		shapes[i] = v.String() + "." + shapes[i]
	}
	text := f.name + " " + strings.Join(shapes, ", ")
	if f.bits == 0 {
		c.Line("%s", text)
	} else {
		c.Line("WORD $0x%08x // %s", word, text)
	}
}
