// Package a64 writes Go assembly for arm64, with the NEON instructions that Go's
// assembler lacks. It serves both fused loops and the runtime's kernels.
package a64

import (
	"bytes"
	"fmt"
	"strconv"
	"strings"
)

// V is a vector register.
type V int

func (v V) String() string { return "V" + strconv.Itoa(int(v)) }

// F returns the name that scalar instructions, and loads with an offset, know v by.
func (v V) F() string { return "F" + strconv.Itoa(int(v)) }

// R is a general register.
type R int

func (r R) String() string { return "R" + strconv.Itoa(int(r)) }

// Free returns the general registers that an assembly function may change. The
// system keeps R18, and Go and its assembler keep those from R27 on.
func Free() (free []R) {
	for r := range R(27) {
		if r != 18 {
			free = append(free, r)
		}
	}
	return free
}

const (
	// Lanes is the number of float64s in a vector register.
	Lanes = 2
	// MostInRow is the most vector registers that one load or store moves.
	MostInRow = 4
)

// Code is the text of a file, or of part of one.
type Code struct{ bytes.Buffer }

// Line prints an instruction or a comment.
func (c *Code) Line(format string, args ...any) {
	c.WriteByte('\t')
	fmt.Fprintf(c, format, args...)
	c.WriteByte('\n')
}

// Label prints a label.
func (c *Code) Label(name string) { fmt.Fprintf(c, "\n%s:\n", name) }

// Function prints a function that calls no other. Its declaration is given in Go,
// and its frame and arguments by their sizes in bytes.
func (c *Code) Function(name, declaration string, frame, arguments int, body *Code) {
	flags := ""
	if frame == 0 {
		flags = "NOSPLIT, "
	}
	fmt.Fprintf(c, "\n// %s\nTEXT ·%s(SB), %s$%d-%d\n", declaration, name, flags, frame, arguments)
	c.Write(body.Bytes())
}

// Zero clears a register.
func (c *Code) Zero(v V) { c.Line("VMOVI $0, %v.B16", v) }

// Run is elements that lie together in memory, and the registers for them: two
// elements in each, from First on. Float32s take the lower half of a register.
type Run struct {
	First    V
	Elements int // 1, or an even number up to Lanes*MostInRow
	Size     int // of an element, in bytes
	Base     R
	Advance  bool // Base then moves past the run
}

// Registers returns how many hold so many elements.
func Registers(elements int) int { return (elements + Lanes - 1) / Lanes }

// Load reads a run as float64. After a single element, the other lane is zero.
func (c *Code) Load(r Run) {
	opcode, memory, registers := r.operands("VLD1")
	c.Line("%s %s, %s", opcode, memory, registers)
	for i := range V(Registers(r.Elements)) {
		if r.Size == 4 {
			c.Vector(FCVTL, r.First+i, r.First+i)
		}
	}
}

// Store writes a run, which is narrowed already if it is float32.
func (c *Code) Store(r Run) {
	opcode, memory, registers := r.operands("VST1")
	c.Line("%s %s, %s", opcode, registers, memory)
}

func (r Run) operands(opcode string) (_, memory, registers string) {
	scalar, shape := "FMOVD", ".D2"
	if r.Size == 4 {
		scalar, shape = "FMOVS", ".S2"
	}
	var list []string
	for i := range V(Registers(r.Elements)) {
		list = append(list, (r.First+i).String()+shape)
	}
	memory, registers = "("+r.Base.String()+")", "["+strings.Join(list, ", ")+"]"
	if r.Elements == 1 {
		opcode, registers = scalar, r.First.F()
	}
	if r.Advance {
		return opcode + ".P", strconv.Itoa(r.Elements*r.Size) + memory, registers
	}
	return opcode, memory, registers
}
