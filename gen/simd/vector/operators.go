package vector

func (g *graph) constant(c Constant) *Node { return g.node(Operation{Op: Literal, Constant: c}) }
func (g *graph) number(x float64) *Node    { return g.constant(Number(x)) }

func (g *graph) unary(op Op, a *Node) *Node { return g.node(Operation{Op: op, Args: [3]*Node{a}}) }

// binary returns "a op b".
func (g *graph) binary(op Op, a, b *Node) *Node {
	return g.node(Operation{Op: op, Args: [3]*Node{b, a}})
}

func (g *graph) commutative(op Op, a, b *Node) *Node {
	if n := g.known[Operation{Op: op, Args: [3]*Node{a, b}}]; n != nil {
		return n
	}
	return g.binary(op, a, b)
}

func (g *graph) add(a, b *Node) *Node { return g.commutative(Add, a, b) }
func (g *graph) mul(a, b *Node) *Node { return g.commutative(Mul, a, b) }
func (g *graph) sub(a, b *Node) *Node { return g.binary(Sub, a, b) }
func (g *graph) div(a, b *Node) *Node { return g.binary(Div, a, b) }

// mulAdd returns a*b + c, rounded once.
func (g *graph) mulAdd(a, b, c *Node) *Node {
	return g.node(Operation{Op: MulAdd, Args: [3]*Node{a, b, c}})
}

// subMul returns c - a*b, rounded once.
func (g *graph) subMul(c, a, b *Node) *Node {
	return g.node(Operation{Op: SubMul, Args: [3]*Node{a, b, c}})
}

// extreme is Min or Max. These may give b if either is NaN, so a bound that is
// the same for all elements goes first, and a NaN in the data comes through.
func (g *graph) extreme(op Op, a, b *Node) *Node {
	if a.Varies && !b.Varies {
		a, b = b, a
	}
	return g.binary(op, a, b)
}

func (g *graph) neg(a *Node) *Node {
	if g.Signs {
		return g.unary(Neg, a)
	}
	return g.commutative(Xor, a, g.constant(Constant{"signBit", 1 << 63}))
}

func (g *graph) abs(a *Node) *Node {
	if g.Signs {
		return g.unary(Abs, a)
	}
	return g.commutative(And, a, g.constant(Constant{"magnitudeBits", 1<<63 - 1}))
}

// booleans returns the bank that holds them.
func (g *graph) booleans() Bank {
	if len(g.Masks) > 0 {
		return MaskBank
	}
	return VectorBank
}

func (g *graph) compare(a *Node, op Op, b *Node) *Node {
	return g.node(Operation{Op: op, Args: [3]*Node{b, a}, Bank: g.booleans()})
}

func (g *graph) boolean(value bool) *Node {
	if value {
		return g.compare(g.number(0), Always, g.number(0))
	}
	return g.compare(g.number(0), Never, g.number(0))
}

// logic applies And, Or or Xor to booleans.
func (g *graph) logic(op Op, a, b *Node) *Node {
	if g.booleans() == VectorBank {
		return g.commutative(op, a, b)
	}
	return g.node(Operation{Op: op, Args: [3]*Node{b, a}, Bank: MaskBank})
}

func (g *graph) not(a *Node) *Node {
	if g.booleans() == VectorBank && !g.Signs {
		return g.logic(Xor, a, g.constant(Constant{"allBits", 1<<64 - 1}))
	}
	return g.node(Operation{Op: Not, Args: [3]*Node{a}, Bank: g.booleans()})
}

// choose returns the float a where cond holds, else b.
func (g *graph) choose(cond, a, b *Node) *Node {
	isZero := func(n *Node) bool { return n.Op == Literal && n.Constant.Bits == 0 }
	switch {
	case cond.Bank == MaskBank:
		return g.node(Operation{Op: Blend, Args: [3]*Node{a, b, cond}})
	case isZero(b):
		return g.logic(And, cond, a)
	case isZero(a):
		return g.binary(Unless, cond, b)
	}
	return g.node(Operation{Op: Select, Args: [3]*Node{cond, a, b}})
}
