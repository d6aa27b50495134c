package vector

import "slices"

// Operation is all that makes two nodes the same.
type Operation struct {
	Op       Op
	Args     [3]*Node
	Bank     Bank
	Masked   bool // it acts on the lanes of the tail alone
	Index    int  // of the vector or scalar that it touches
	Constant Constant
	Into     *Accumulator // if set, this is the last operand, and takes the result
}

// Node is an operation, and its result.
type Node struct {
	Operation
	Varies    bool // from element to element; if not, it is computed before the loop
	Statement int  // the index of the statement that first needed it
}

// Operands returns those of Args that are set.
func (n *Node) Operands() []*Node {
	if end := slices.Index(n.Args[:], nil); end >= 0 {
		return n.Args[:end]
	}
	return n.Args[:]
}

func (n *Node) isEffect() bool { return n.Op == Store || n.Op == Prefetch || n.Into != nil }

// Accumulator is a reduction or the position. It is split into parts, so that one
// copy of the body need not wait for the last.
type Accumulator struct {
	Op    Op // Add, Max or Min
	Start float64
	Parts []*Node
}

func newAccumulator(op Op, start float64) *Accumulator {
	a := &Accumulator{Op: op, Start: start}
	a.Split(1)
	return a
}

// Split raises the number of parts.
func (a *Accumulator) Split(parts int) {
	for len(a.Parts) < parts {
		a.Parts = append(a.Parts, &Node{Operation: Operation{Op: Carried}, Varies: true})
	}
}

// graph collects nodes, each once, and each after its operands.
type graph struct {
	Machine
	invariants []*Node
	body       []*Node
	known      map[Operation]*Node
	statement  int
}

func (g *graph) node(o Operation) *Node {
	if n := g.known[o]; n != nil {
		return n
	}
	n := &Node{Operation: o, Statement: g.statement}
	n.Varies = o.Op == Element || o.Op == LaneMask || o.Op == Load || n.isEffect() ||
		slices.ContainsFunc(n.Operands(), func(a *Node) bool { return a.Varies })
	if n.Varies {
		g.body = append(g.body, n)
	} else {
		g.invariants = append(g.invariants, n)
	}
	if !n.isEffect() {
		g.known[o] = n
	}
	return n
}

// takeBody returns the body in its final form, and starts another that shares the invariants.
func (g *graph) takeBody() []*Node {
	for _, n := range g.body {
		delete(g.known, n.Operation)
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
func needed(nodes, roots []*Node) ([]*Node, map[*Node]int) {
	uses := make(map[*Node]int, len(nodes))
	for _, n := range roots {
		uses[n]++
	}
	var kept []*Node
	for _, n := range slices.Backward(nodes) {
		if n.isEffect() || uses[n] > 0 {
			kept = append(kept, n)
			for _, a := range n.Operands() {
				uses[a]++
			}
		}
	}
	slices.Reverse(kept)
	return kept, uses
}

// contract fuses a sum with a product that nothing else uses. One that is shared
// must be rounded alike everywhere, or v - clamp(v) would not be exactly zero.
func contract(n *Node, uses map[*Node]int) {
	if n.Op != Add && n.Op != Sub {
		return
	}
	for i, product := range n.Operands() {
		if product.Op != Mul || !product.Varies || uses[product] > 1 {
			continue
		}
		op := MulAdd
		if n.Op == Sub {
			op = [...]Op{SubMul, MulSub}[i]
		}
		n.Op, n.Args = op, [3]*Node{product.Args[0], product.Args[1], n.Args[1-i]}
		return
	}
}

// StoreEarly returns a body in which each store follows its value at once. That
// frees registers sooner, and spares a copy where an instruction overwrites its operand.
func StoreEarly(body []*Node) []*Node {
	order := make([]*Node, 0, len(body))
	for _, n := range body {
		place := len(order)
		for n.Op == Store && place > 0 && !mustPrecede(order[place-1], n) {
			place--
		}
		order = slices.Insert(order, place, n)
	}
	return order
}

func mustPrecede(n, store *Node) bool {
	touches := n.Op == Element || n.Op == Load || n.Op == Store
	return touches && n.Index == store.Index || slices.Contains(store.Operands(), n) ||
		store.Args[0].Op == Carried
}

// StoreLate returns a body in which the stores come after all that is read. A processor takes
// addresses that are a multiple of 4096 apart for the same, and makes a read wait for such a store.
// Large vectors all begin on a page, so otherwise most reads would wait.
func StoreLate(body []*Node) []*Node {
	var early, late []*Node
	for _, n := range body {
		if n.Op == Store && n.Args[0].Op != Carried {
			late = append(late, n)
		} else {
			early = append(early, n)
		}
	}
	return append(early, late...)
}
