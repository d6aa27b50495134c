package simd

import (
	"slices"

	"github.com/mmcloughlin/avo/operand"

	"github.com/proxgen/proxgen/gen/ir"
)

// form says how a node is printed.
type form uint8

const (
	literal    form = iota // a constant, which lies in memory
	element                // whole float64 elements of a vector, which lie in memory
	carried                // a value that goes from one round of the loop to the next
	computed               // opcode lead, args, result
	fused                  // args[0]*args[1] and args[2], in whichever order spares a copy
	load                   // opcode address, args, result
	store                  // opcode args, address
	accumulate             // opcode args, accumulator
	prefetch               // opcode address
)

// bank is a kind of register.
type bank uint8

const (
	vectorBank bank = iota
	maskBank        // AVX-512 only: AVX2 keeps booleans in vectors
)

// noMemory is the memory field of an instruction that only takes registers.
const noMemory = -1

// instruction is all that makes two nodes the same. Operands are in the
// assembler's order, which is the reverse of Intel's.
type instruction struct {
	form     form
	opcode   string
	lead     operand.Op // an immediate or an address that comes first, or nil
	args     [3]*node
	memory   int  // the one of args that may be in memory
	commutes bool // args[0] and args[1] may change places
	masked   bool // it acts on the lanes of tailMask alone
	bank     bank
	half     bool // the result is float32, in half a register
	vector   int  // the index of the vector that it touches
	constant constant
	into     *accumulator
}

// node is an instruction, and its result.
type node struct {
	instruction
	varies    bool // from element to element; if not, it is computed before the loop
	statement int  // the index of the statement that first needed it
}

func (n *node) operands() []*node {
	if end := slices.Index(n.args[:], nil); end >= 0 {
		return n.args[:end]
	}
	return n.args[:]
}

func (n *node) isEffect() bool { return n.form >= store }

// accumulator is a reduction or the position. A reduction is split into parts, so
// that one copy of the body need not wait for the last.
type accumulator struct {
	kind  ir.OpKind
	parts []*node
}

func newAccumulator(kind ir.OpKind) *accumulator {
	a := &accumulator{kind: kind}
	a.split(1)
	return a
}

func (a *accumulator) split(parts int) {
	for len(a.parts) < parts {
		a.parts = append(a.parts, &node{instruction: instruction{form: carried}, varies: true})
	}
}

// graph collects nodes, each once, and each after its operands.
type graph struct {
	level      Level
	invariants []*node
	body       []*node
	known      map[instruction]*node
	statement  int
}

func (g *graph) node(in instruction) *node {
	if n := g.known[in]; n != nil {
		return n
	}
	n := &node{instruction: in, statement: g.statement}
	n.varies = in.form == element || in.form >= load ||
		slices.ContainsFunc(n.operands(), func(a *node) bool { return a.varies })
	if n.varies {
		g.body = append(g.body, n)
	} else {
		g.invariants = append(g.invariants, n)
	}
	if !n.isEffect() {
		g.known[in] = n
	}
	return n
}

// takeBody returns the body in its final form, and starts another that shares the invariants.
func (g *graph) takeBody() []*node {
	for _, n := range g.body {
		delete(g.known, n.instruction)
	}
	body, uses := needed(g.body, nil)
	g.body = nil
	for _, n := range body {
		contract(n, uses)
	}
	body, _ = needed(body, nil)
	return body
}

// needed returns the nodes that an effect or one of roots depends on, and how often each is used.
func needed(nodes, roots []*node) ([]*node, map[*node]int) {
	uses := make(map[*node]int, len(nodes))
	for _, n := range roots {
		uses[n]++
	}
	var kept []*node
	for _, n := range slices.Backward(nodes) {
		if n.isEffect() || uses[n] > 0 {
			kept = append(kept, n)
			for _, a := range n.operands() {
				uses[a]++
			}
		}
	}
	slices.Reverse(kept)
	return kept, uses
}

// contract fuses a sum with a product that nothing else uses. One that is shared
// must be rounded alike everywhere, or v - clamp(v) would not be exactly zero.
func contract(n *node, uses map[*node]int) {
	if n.opcode != "VADDPD" && n.opcode != "VSUBPD" {
		return
	}
	for i, product := range n.operands() {
		if product.opcode != "VMULPD" || !product.varies || uses[product] > 1 {
			continue
		}
		if n.form == accumulate {
			n.opcode, n.args, n.commutes = "VFMADD231PD", product.args, true
			return
		}
		opcode := "VFMADD"
		if n.opcode == "VSUBPD" {
			opcode = [...]string{"VFNMADD", "VFMSUB"}[i]
		}
		n.instruction = instruction{form: fused, opcode: opcode, args: [3]*node{product.args[0], product.args[1], n.args[1-i]}}
		return
	}
}
