package ir

// Rewrite rebuilds e from the top. Where replace returns an expression, that
// stands for the node; where it returns nil, the node's children are rewritten.
func Rewrite(e Expr, replace func(Expr) Expr) Expr {
	e, _ = rewrite(e, replace)
	return e
}

// rewrite keeps the nodes that do not change, so that those which were shared stay so.
func rewrite(e Expr, replace func(Expr) Expr) (_ Expr, changed bool) {
	if e == nil {
		return nil, false
	}
	if r := replace(e); r != nil {
		return r, r != e
	}
	child := func(e Expr) Expr {
		e, differs := rewrite(e, replace)
		changed = changed || differs
		return e
	}
	switch x := e.(type) {
	case View:
		if x.Offset, x.Len = child(x.Offset), child(x.Len); changed {
			e = x
		}
	case Index:
		if x.At = child(x.At); changed {
			e = x
		}
	case Member:
		if x.Of = child(x.Of); changed {
			e = x
		}
	case Address:
		if x.Of = child(x.Of); changed {
			e = x
		}
	case Output:
		if view := child(x.View); changed {
			e = Out(view)
		}
	case Op:
		args := x.Operands()
		for i, a := range args {
			args[i] = child(a)
		}
		if changed {
			e = Make(x.Kind, args...)
		}
	case *Call:
		c := *x
		c.Receiver, c.Args = child(x.Receiver), make([]Expr, len(x.Args))
		for i, a := range x.Args {
			c.Args[i] = child(a)
		}
		if changed {
			e = new(c)
		}
	}
	return e, changed
}

// Visit calls f on e and, where f returns true, on its children.
func Visit(e Expr, f func(Expr) bool) {
	if e == nil || !f(e) {
		return
	}
	switch e := e.(type) {
	case View:
		Visit(e.Offset, f)
		Visit(e.Len, f)
	case Position:
		Visit(e.Len, f)
	case Index:
		Visit(e.At, f)
	case Member:
		Visit(e.Of, f)
	case Address:
		Visit(e.Of, f)
	case Output:
		Visit(e.View, f)
	case Op:
		for _, a := range e.Args {
			Visit(a, f)
		}
	case *Call:
		Visit(e.Receiver, f)
		for _, a := range e.Args {
			Visit(a, f)
		}
	}
}

// Substitute returns e with each key of values replaced by its value.
func Substitute(e Expr, values map[Expr]Expr) Expr {
	return Rewrite(e, func(e Expr) Expr { return values[e] })
}

// At returns element i of the vector expression e. A scalar is its own element.
func At(e, i Expr) Expr {
	return mapLeaves(e, func(v View) Expr { return Index{v.Var, Add(v.Offset, i)} }, ToFloat(i))
}

// Slice returns n elements of the vector expression e, from start on. A scalar stays as it is.
func Slice(e, start, n Expr) Expr {
	return mapLeaves(e, func(v View) Expr { return View{v.Var, Add(v.Offset, start), n, v.Reach, nil} }, Add(Position{n}, start))
}

// Shift returns n elements of the View v, from start on, where that may lie up
// to reach elements outside v. The variable must be a temporary, state or derived.
func Shift(v, start, n, reach Expr) Expr {
	shifted := Slice(v, start, n).(View)
	if shifted.Reach = reach; n == LenOf(v) {
		shifted.Moved = start
	}
	return shifted
}

func mapLeaves(e Expr, view func(View) Expr, position Expr) Expr {
	return Rewrite(e, func(e Expr) Expr {
		switch leaf := e.(type) {
		case View:
			return view(leaf)
		case Position:
			return position
		}
		if LenOf(e) == nil {
			return e
		}
		return nil
	})
}

// VarOf returns the variable that a Ref, View, Index or Member touches, or nil.
func VarOf(e Expr) *Var {
	switch e := e.(type) {
	case Ref:
		return e.Var
	case View:
		return e.Var
	case Index:
		return e.Var
	case Member:
		return VarOf(e.Of)
	}
	return nil
}
