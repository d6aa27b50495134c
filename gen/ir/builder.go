package ir

// Builder appends statements to a function. The methods that templates call hundreds
// of times are not inlined, since the copies make proxgen itself slow to compile.
type Builder struct {
	Func  *Func
	Elem  Type // how the temporaries that it makes are stored
	block *Block
}

// NewBuilder returns a builder at the end of f.
func NewBuilder(f *Func, elem Type) *Builder { return &Builder{Func: f, Elem: elem, block: &f.Body} }

// Emit appends s.
//
//go:noinline
func (b *Builder) Emit(s Stmt) { *b.block = append(*b.block, s) }

// Nested returns the statements that body makes, without appending them.
func (b *Builder) Nested(body func()) Block {
	var inner Block
	outer := b.block
	b.block = &inner
	body()
	b.block = outer
	return inner
}

// Param adds a scalar parameter to the function.
func (b *Builder) Param(name string, t Type) Expr {
	v := &Var{Name: name, Type: t}
	b.Func.Params = append(b.Func.Params, v)
	return v.Expr()
}

// VectorParam adds a vector parameter. Arguments must not overlap each other, or
// fields that the function uses, if either is written.
func (b *Builder) VectorParam(name string, t Type, n Expr) Expr {
	v := &Var{Name: name, Class: Alias, Type: t, Len: n}
	b.Func.Params = append(b.Func.Params, v)
	return v.Expr()
}

// Let stores e in a new local, scalar or vector as e is, and returns the local.
// It may be set again.
func (b *Builder) Let(name string, e Expr) Expr {
	v := &Var{Name: name, Type: TypeOf(e), Len: LenOf(e)}
	if v.Len != nil && v.Type == Float {
		v.Type = b.Elem
	}
	b.Set(v.Expr(), e)
	return v.Expr()
}

// Temp returns a new temporary of n floats, with arbitrary contents.
func (b *Builder) Temp(name string, n Expr) Expr { return b.TempOf(name, b.Elem, n) }

// TempOf is Temp for another type of element.
func (b *Builder) TempOf(name string, t Type, n Expr) Expr {
	v := (&Var{Name: name, Type: t, Len: n}).Expr()
	b.Emit(&Declare{v})
	return v
}

// Set stores src in dst. A scalar src fills a vector dst.
func (b *Builder) Set(dst, src Expr) {
	if TypeOf(dst) == Float {
		src = ToFloat(src)
	}
	b.Emit(&Assign{dst, src})
}

// Add adds src to dst.
func (b *Builder) Add(dst, src Expr) { b.Set(dst, Add(dst, src)) }

// Sum returns the sum of the elements of e. A scalar counts as one element.
func (b *Builder) Sum(name string, e Expr) Expr { return b.reduce(name, OpAdd, e) }

// Max returns the greatest element of e.
func (b *Builder) Max(name string, e Expr) Expr { return b.reduce(name, OpMax, e) }

// Min returns the least element of e.
func (b *Builder) Min(name string, e Expr) Expr { return b.reduce(name, OpMin, e) }

func (b *Builder) reduce(name string, kind OpKind, e Expr) Expr {
	if _, ok := e.(Const); ok {
		return e
	}
	if LenOf(e) == nil {
		return b.Let(name, e)
	}
	result := Ref{&Var{Name: name}}
	b.Emit(&Reduce{result, kind, e})
	return result
}

// Prefetch asks for the View v, which is needed soon, to be brought into the cache.
func (b *Builder) Prefetch(v Expr) { b.Emit(&Prefetch{v}) }

// Do makes a call for its effects. It stores the results in the given Refs and aliases.
//
//go:noinline
func (b *Builder) Do(call *Call, results ...Expr) { b.Emit(&Do{Call: call, Results: results}) }

// Try is Do for a call whose last result is an error, in a function that can fail.
//
//go:noinline
func (b *Builder) Try(call *Call, results ...Expr) {
	b.Emit(&Do{Call: call, Results: results, Checked: true})
}

// Get makes a call that has effects, and returns its one result.
//
//go:noinline
func (b *Builder) Get(name string, call *Call) Expr {
	result := NewLocal(name, call.Type)
	b.Do(call, result)
	return result
}

// NewLocal returns a scalar local that a call or a later statement sets.
func NewLocal(name string, t Type) Expr { return Ref{&Var{Name: name, Type: t}} }

// NewAlias returns a local slice of n elements that a call sets, and that lies
// within the object or vector owner. If n is nil, the slice's own length is used.
func NewAlias(name string, t Type, n, owner Expr) Expr {
	v := &Var{Name: name, Class: Alias, Type: t, Len: n, Owner: VarOf(owner)}
	if n == nil {
		v.Len = &Call{Name: "len", Args: []Expr{Ref{v}}, Type: Int}
	}
	return v.Expr()
}

// Alias returns the slice field of an object as a vector; see NewAlias.
func (b *Builder) Alias(name string, t Type, n, object Expr, field string) Expr {
	v := NewAlias(name, t, n, object)
	b.Emit(&Point{v, Member{object, field, Object}})
	return v
}

// Invoke calls f, and returns its results. Pass a vector that f writes through Out.
func (b *Builder) Invoke(f *Func, args ...Expr) []Expr {
	results := make([]Expr, len(f.Results))
	for i, t := range f.Results {
		results[i] = NewLocal(resultName(f, i), t)
	}
	b.Emit(&Invoke{Func: f, Args: args, Results: append([]Expr(nil), results...)})
	return results
}

// resultName returns what f calls one of its results, or else the name of f.
func resultName(f *Func, i int) string {
	name := f.Name
	f.Body.Walk(func(s Stmt) {
		if leave, ok := s.(*Return); ok && i < len(leave.Values) {
			if local, named := leave.Values[i].(Ref); named && !local.Var.IsField() {
				name = local.Var.Name
			}
		}
	})
	return name
}

// If runs then when cond holds.
func (b *Builder) If(cond Expr, then func()) { b.IfElse(cond, then, func() {}) }

// IfElse runs then when cond holds, and otherwise when it does not.
func (b *Builder) IfElse(cond Expr, then, otherwise func()) {
	switch cond {
	case B(true):
		then()
	case B(false):
		otherwise()
	default:
		b.Emit(&If{cond, b.Nested(then), b.Nested(otherwise)})
	}
}

// For runs body for a counter from from up to, but not including, to. The body
// must change neither the counter nor to.
func (b *Builder) For(name string, from, to Expr, body func(i Expr)) {
	i := NewLocal(name, Int)
	b.Emit(&For{i, from, to, b.Nested(func() { body(i) })})
}

// While runs body for as long as cond holds.
func (b *Builder) While(cond Expr, body func()) { b.Emit(&While{cond, b.Nested(body)}) }

// Break leaves the innermost loop.
func (b *Builder) Break() { b.Emit(&Jump{}) }

// Continue goes on to the next round of the innermost loop.
func (b *Builder) Continue() { b.Emit(&Jump{Continue: true}) }

// Return leaves the function, and so says what types its results have.
func (b *Builder) Return(values ...Expr) {
	b.Func.Results = nil
	for _, v := range values {
		b.Func.Results = append(b.Func.Results, TypeOf(v))
	}
	b.Emit(&Return{values})
}

// Require fails, with a message in the manner of fmt.Errorf, unless cond holds.
func (b *Builder) Require(cond Expr, format string, args ...Expr) {
	err := Package("errors").Call("New", Text(format))
	if len(args) > 0 {
		err = Package("fmt").Call("Errorf", append([]Expr{Text(format)}, args...)...)
	}
	b.If(Not(cond), func() { b.Emit(&Fail{err}) })
}

// Comment explains the statements that follow.
func (b *Builder) Comment(text string) { b.Emit(&Comment{text}) }
