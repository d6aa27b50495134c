package ir

import "slices"

// Access is a read or a write of storage.
type Access struct {
	Var   *Var
	Place Expr // the View that is touched element by element, or nil for any part of Var
	Write bool
}

// Effects is what a statement does to storage and to the flow of control.
type Effects struct {
	Accesses []Access
	Jumps    bool // it may leave the block that holds it

	visit func(Access) // if set, it gets the accesses, and none is kept
}

// EachAccess visits what EffectsOf would list, which for a whole function may be very long.
func EachAccess(b Block, visit func(Access)) { (&Effects{visit: visit}).block(b, false) }

// OnFields returns what b reads and writes of the fields, each once and without places.
func OnFields(b Block) (e Effects) {
	known := map[*Var][2]bool{} // as read, and as written
	EachAccess(b, func(a Access) {
		if !a.Var.IsField() {
			return
		}
		seen, way := known[a.Var], 0
		if a.Write {
			way = 1
		}
		if !seen[way] {
			seen[way] = true
			known[a.Var], e.Accesses = seen, append(e.Accesses, Access{Var: a.Var, Write: a.Write})
		}
	})
	return e
}

func (e *Effects) add(a Access) {
	if e.visit != nil {
		e.visit(a)
	} else {
		e.Accesses = append(e.Accesses, a)
	}
}

// EffectsOf returns the effects of the statements, and of all that they invoke.
func EffectsOf(stmts ...Stmt) Effects {
	var e Effects
	e.block(stmts, false)
	return e
}

// Reads returns the effects of evaluating x.
func Reads(x Expr) Effects {
	var e Effects
	e.read(x)
	return e
}

func (e *Effects) statement(s Stmt, inLoop bool) {
	var written []Expr
	switch s := s.(type) {
	case *Assign:
		e.read(s.Src)
		e.write(s.Dst)
		return
	case *Apply:
		e.block(s.Body, inLoop)
		return
	case *Reduce:
		written = []Expr{s.Dst}
	case *Declare:
		written = []Expr{s.Vector}
	case *Point:
		e.point(s.Vector)
		e.read(s.Src)
		return
	case *Do:
		for _, r := range s.Results {
			e.point(r)
		}
		e.call(s.Call.(*Call))
		e.Jumps = e.Jumps || s.Checked
		return
	case *Invoke:
		written = s.Results
		for _, a := range OnFields(s.Func.Body).Accesses {
			e.add(a)
		}
		e.Jumps = e.Jumps || s.Func.Fails
	case *Launch:
		written = s.Results
	case *For:
		written, inLoop = []Expr{s.Counter}, true
	case *While:
		inLoop = true
	case *Jump:
		e.Jumps = e.Jumps || !inLoop
	case *Return, *Fail:
		e.Jumps = true
	}
	s.Places(func(x *Expr) {
		if slices.Contains(written, *x) {
			e.write(*x)
		} else {
			e.read(*x)
		}
	})
	EachBlock(s, func(b *Block) { e.block(*b, inLoop) })
}

func (e *Effects) block(b Block, inLoop bool) {
	for _, s := range b {
		e.statement(s, inLoop)
	}
}

// call records a call with effects, which may change any object of the solver's that it is given.
func (e *Effects) call(c *Call) {
	e.read(c)
	for _, x := range append([]Expr{c.Receiver}, c.Args...) {
		if v := VarOf(x); v != nil && TypeOf(x) == Object && v.Class != Borrowed {
			e.touch(v, nil, true)
		}
	}
}

// point records that a variable itself is set, as opposed to what it points at.
func (e *Effects) point(x Expr) { e.add(Access{Var: VarOf(x), Write: true}) }

func (e *Effects) touch(v *Var, place Expr, write bool) {
	e.add(Access{v, place, write})
	if v.Owner != nil && (v.Owner.Class != Borrowed) {
		e.touch(v.Owner, nil, write)
	}
}

func (e *Effects) write(x Expr) {
	switch x := x.(type) {
	case View:
		e.read(x.Offset)
		e.read(x.Len)
		e.touch(x.Var, x, true)
	case Index:
		e.read(x.At)
		e.touch(x.Var, nil, true)
	default:
		e.touch(VarOf(x), nil, true)
	}
}

func (e *Effects) read(x Expr) {
	Visit(x, func(place Expr) bool {
		switch x := place.(type) {
		case View:
			e.touch(x.Var, place, false)
		case Ref, Index:
			e.touch(VarOf(x), nil, false)
		case Address:
			e.touch(VarOf(x.Of), nil, true)
		case Output:
			e.touch(x.View.Var, x.View, true)
		case *Call:
			if !x.Each { // it sees its vectors whole, not element by element
				for _, arg := range x.Args {
					if v, ok := arg.(View); ok {
						e.touch(v.Var, nil, false)
					}
				}
			}
		}
		return true
	})
}

// Writes reports whether v may be written.
func (e Effects) Writes(v *Var) bool { return e.has(v, true) }

// Touches reports whether v may be read or written.
func (e Effects) Touches(v *Var) bool { return e.has(v, true) || e.has(v, false) }

func (e Effects) has(v *Var, write bool) bool {
	for _, a := range e.Accesses {
		if a.Var == v && a.Write == write {
			return true
		}
	}
	return false
}

// Conflicts reports whether the order of e and f matters.
func (e Effects) Conflicts(f Effects) bool { return e.Jumps || f.Jumps || e.clash(f, false) }

// Interleaves reports whether two loops of one length may run as one: each
// element that one writes, the other touches only in the same round.
func (e Effects) Interleaves(f Effects) bool { return !e.clash(f, true) }

func (e Effects) clash(f Effects, inStep bool) bool {
	for _, a := range e.Accesses {
		for _, b := range f.Accesses {
			if a.Var != b.Var || !a.Write && !b.Write {
				continue
			}
			if a.Place == nil || b.Place == nil {
				return true
			}
			if !(inStep && a.Place == b.Place) && !Disjoint(a.Place.(View), b.Place.(View)) {
				return true
			}
		}
	}
	return false
}

// Disjoint reports whether two views of one variable surely share no element.
func Disjoint(a, b View) bool {
	return SurelyAtMost(Add(a.Offset, a.Len), b.Offset) || SurelyAtMost(Add(b.Offset, b.Len), a.Offset)
}
