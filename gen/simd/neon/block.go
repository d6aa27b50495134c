package neon

import (
	"slices"

	"github.com/proxgen/proxgen/gen/simd/a64"
	"github.com/proxgen/proxgen/gen/simd/vector"
)

// instructions holds the operations that are one instruction. It is never changed.
var instructions = map[vector.Op]a64.Op{
	vector.Add: a64.FADD, vector.Sub: a64.FSUB, vector.Mul: a64.FMUL, vector.Div: a64.FDIV,
	vector.Min: a64.FMIN, vector.Max: a64.FMAX, vector.Sqrt: a64.FSQRT, vector.Neg: a64.FNEG, vector.Abs: a64.FABS,
	vector.Round: a64.FRINTN, vector.Floor: a64.FRINTM, vector.Narrow: a64.FCVTN,
	vector.MulAdd: a64.FMLA, vector.MulSub: a64.FMLA, vector.SubMul: a64.FMLS,
	vector.Equal: a64.FCMEQ, vector.Less: a64.FCMGT, vector.LessEq: a64.FCMGE,
	vector.NonZero: a64.FACGT, vector.Never: a64.FCMGT, vector.Always: a64.FCMEQ,
	vector.And: a64.AND, vector.Or: a64.ORR, vector.Xor: a64.EOR, vector.Not: a64.MVN, vector.Unless: a64.BIC,
	vector.AddBits: a64.ADD,
}

// block prints straight-line code for a number of elements.
type block struct {
	*function
	*vector.Block
	elements   int
	storesLeft map[int]int  // by vector
	advanced   map[int]bool // the vectors whose pointer is past these elements
}

func newBlock(f *function, nodes []*vector.Node, elements int) *block {
	b := &block{function: f, elements: elements, storesLeft: map[int]int{}, advanced: map[int]bool{}}
	b.Block = vector.NewBlock(f.Layout, b, nodes)
	for _, n := range nodes {
		if n.Op == vector.Store {
			b.storesLeft[n.Index]++
		}
	}
	return b
}

// printInvariants computes what the loops only read, and leaves each in its place.
func (f *function) printInvariants() {
	b := newBlock(f, f.Invariants, a64.Lanes)
	for _, n := range f.Invariants {
		if register, ok := f.Pinned[n]; ok && n.Op == vector.Literal {
			f.fill(a64.V(register), n.Constant)
		}
		b.print(n)
		if offset, ok := f.Slot(n); ok {
			b.Spill(n, b.Fetch(n), offset)
		}
	}
}

// printBody prints one round, which leaves the pointers after its elements.
func (f *function) printBody(elements int) {
	b := newBlock(f, f.body, elements)
	for _, n := range f.body {
		f.explain(n)
		b.print(n)
	}
	for _, n := range f.body {
		if n.Op == vector.Prefetch && !b.advanced[n.Index] {
			b.advanced[n.Index] = true
			f.through(n.Index, true, func(pointer a64.R) { f.Line("ADD $%d, %v", elements*f.ElementSize(n.Index), pointer) })
		}
	}
}

// explain prints the statements up to that of n as comments, each once in a function.
// A store may have overtaken earlier statements, and brings only its own.
func (f *function) explain(n *vector.Node) {
	for statement := range n.Statement + 1 {
		if !f.explained[statement] && (n.Op != vector.Store || statement == n.Statement) {
			f.explained[statement] = true
			for _, line := range f.Explain(statement) {
				f.Line("// %s", line)
			}
		}
	}
}

// span returns the number of registers that hold n. What is the same for all elements takes one.
func (b *block) span(n *vector.Node) a64.V {
	if !n.Varies || n == b.Stride {
		return 1
	}
	return a64.V(a64.Registers(b.elements))
}

// at returns the register in which vector i of the round finds n, once that is fetched.
func (b *block) at(n *vector.Node, i a64.V) a64.V {
	first, _ := b.RegisterOf(n)
	return a64.V(first) + i%b.span(n)
}

// rows fetches values, and returns their registers for each vector that n spans.
func (b *block) rows(n *vector.Node, values ...*vector.Node) [][]a64.V {
	rows := make([][]a64.V, b.span(n))
	for _, a := range values {
		b.Fetch(a)
		for i := range rows {
			rows[i] = append(rows[i], b.at(a, a64.V(i)))
		}
	}
	return rows
}

// overwrite gives n the registers of the first of some operands that dies and has
// enough, and returns which that is. Failing that, n gets new ones, and it returns -1.
func (b *block) overwrite(n *vector.Node, operands ...*vector.Node) (result a64.V, which int) {
	for i, a := range operands {
		if b.span(a) == b.span(n) {
			if register, ok := b.Inherit(n, a); ok {
				return a64.V(register), i
			}
		}
	}
	return a64.V(b.Destination(n)), -1
}

func (b *block) print(n *vector.Node) {
	b.Begin(n)
	switch {
	case n.Op == vector.Literal || n.Op == vector.Element:
	case n.Into != nil:
		b.printAccumulate(n)
	case n.Op == vector.Scalar:
		v := a64.V(b.Destination(n))
		b.Line("FMOVD %s, %s", b.argument(2+len(b.Kernel.Vectors)+n.Index), v.F())
		b.Vector(a64.DUP0, v, v)
	case n.Op == vector.Load:
		b.load(a64.V(b.Destination(n)), n.Index)
	case n.Op == vector.Store:
		b.printStore(n)
	case n.Op == vector.Prefetch:
		b.through(n.Index, false, func(pointer a64.R) { b.Line("PRFM (%v), PLDL1KEEP", pointer) })
	case n.Op == vector.MulAdd || n.Op == vector.MulSub || n.Op == vector.SubMul:
		b.printFused(n)
	case n.Op == vector.Select:
		b.printSelect(n)
	default:
		b.printPlain(n)
	}
	b.Consume(n)
}

func (b *block) printPlain(n *vector.Node) {
	rows := b.rows(n, n.Operands()...)
	result, _ := b.overwrite(n, n.Operands()...)
	for _, row := range rows {
		switch n.Op {
		case vector.ToExponent:
			b.Line("VSHL $%d, %v.D2, %v.D2", vector.FractionBits, row[0], result)
		case vector.ToInteger:
			b.Line("VUSHR $%d, %v.D2, %v.D2", vector.FractionBits, row[0], result)
		case vector.Less, vector.LessEq, vector.Unless: // their instructions are the mirror images
			b.Vector(instructions[n.Op], row[1], row[0], result)
		default:
			b.Vector(instructions[n.Op], append(row, result)...)
		}
		result++
	}
}

// printFused prints a multiply-add, whose result replaces the addend or a copy of it.
func (b *block) printFused(n *vector.Node) {
	rows, addend := b.rows(n, n.Args[:]...), n.Args[2:]
	if n.Op == vector.MulSub && slices.Contains(n.Args[:2], addend[0]) {
		addend = nil // a factor must keep its sign
	}
	result, which := b.overwrite(n, addend...)
	for i, row := range rows {
		if n.Op == vector.MulSub {
			b.Vector(a64.FNEG, row[2], result+a64.V(i))
		} else if which < 0 {
			b.Vector(a64.MOV, row[2], result+a64.V(i))
		}
	}
	for i, row := range rows {
		b.Vector(instructions[n.Op], row[0], row[1], result+a64.V(i))
	}
}

// printSelect has an instruction for each operand that the result may replace.
func (b *block) printSelect(n *vector.Node) {
	rows := b.rows(n, n.Args[:]...)
	result, which := b.overwrite(n, n.Args[:]...)
	for _, row := range rows {
		cond, yes, no := row[0], row[1], row[2]
		switch which {
		case 1:
			b.Vector(a64.BIF, cond, no, result)
		case 2:
			b.Vector(a64.BIT, cond, yes, result)
		case -1:
			b.Vector(a64.MOV, cond, result)
			fallthrough
		default:
			b.Vector(a64.BSL, no, yes, result)
		}
		result++
	}
}

func (b *block) printAccumulate(n *vector.Node) {
	for i, row := range b.rows(n, n.Operands()...) {
		part, spare := n.Into.Parts[i%len(n.Into.Parts)], 0
		if _, ok := b.Slot(part); ok {
			spare = b.Vacate(vector.VectorBank)
		}
		b.update(part, a64.V(spare), func(v a64.V) {
			if len(row) == 1 {
				row = append(row, v)
			}
			b.Vector(instructions[n.Op], append(row, v)...)
		})
	}
}
