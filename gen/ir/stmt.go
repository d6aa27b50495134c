package ir

// Stmt is one of the pointer types in this file.
type Stmt interface {
	// Places calls f with the place of each of the statement's own expressions.
	Places(f func(*Expr))
}

// Block is a list of statements.
type Block []Stmt

// Assign stores Src in a Ref, Index, Member or View. With a View it is a loop,
// and Src must not read other elements of what it writes.
type Assign struct{ Dst, Src Expr }

// Reduce sets the Ref Dst to the sum, maximum or minimum of the vector Src.
type Reduce struct {
	Dst  Expr
	Kind OpKind
	Src  Expr
}

// Prefetch asks for a View to be brought into the cache. It joins a loop of its length.
type Prefetch struct{ View Expr }

// Declare starts the life of a temporary, whose contents are then arbitrary.
type Declare struct{ Vector Expr }

// Do makes a *Call for its effects, and stores its results in Refs or whole aliases.
type Do struct {
	Call    Expr
	Results []Expr
	Checked bool // the call's last result is an error, which is returned
}

// Point makes the whole of an Alias or Borrowed vector stand for the slice Src.
type Point struct{ Vector, Src Expr }

// Apply is Dst = Operator Src, or its adjoint, where Dst is a whole temporary and
// Src a View. Body computes it; the node lets passes see that the map is linear.
type Apply struct {
	Operator *Operator
	Adjoint  bool
	Dst, Src Expr
	Body     Block
}

// Operator is the identity of a linear map, which must not change between restarts.
type Operator struct{ Name string }

// Invoke calls another function of the solver.
type Invoke struct {
	Func    *Func
	Args    []Expr
	Results []Expr

	// Shared calls it on threads, with each number below a count as its one argument.
	// Args are then the support.Task, the pool and the count.
	Shared bool
}

// If runs one of two blocks.
type If struct {
	Cond       Expr
	Then, Else Block
}

// For runs Body with the Ref Counter going from From up to, but not including, To.
type For struct {
	Counter, From, To Expr
	Body              Block
}

// While runs Body for as long as Cond holds.
type While struct {
	Cond Expr
	Body Block
}

// Jump leaves the innermost loop, or goes on to its next round.
type Jump struct{ Continue bool }

// Return leaves the function. In one that can fail, it returns no error.
type Return struct{ Values []Expr }

// Fail returns the error Err.
type Fail struct{ Err Expr }

// Comment is printed above the next statement.
type Comment struct{ Text string }

// Sweep is one loop over Len elements that does several Assigns, Reduces and
// Prefetches. An Assign to a Ref within it keeps a value for the current element.
type Sweep struct {
	Len      Expr
	Body     Block
	Formulas Block // the same as it was written, for the reader
}

// Launch runs a Kernel over Len elements.
type Launch struct {
	Kernel   *Kernel
	Len      Expr
	Vectors  []Expr // Views, wrapped in Output where they are written
	Scalars  []Expr
	Results  []Expr
	Threaded bool
	Formulas Block // what it computes, for the reader

	// Threaded launches may run as a pipeline. The earlier ones only take their
	// arguments, and the last runs all, each Lag elements behind the one before.
	Deferred      bool
	Follows       []*Launch
	Lag, Pipeline Expr // Pipeline is a parallel.Pipeline, for two launches, or with a Round a parallel.Wavefront
	Round         Expr // if set, the launch is only queued, at this place
}

func places(f func(*Expr), lists ...[]Expr) {
	for _, list := range lists {
		for i := range list {
			f(&list[i])
		}
	}
}

func (s *Assign) Places(f func(*Expr))   { f(&s.Src); f(&s.Dst) }
func (s *Reduce) Places(f func(*Expr))   { f(&s.Src); f(&s.Dst) }
func (s *Prefetch) Places(f func(*Expr)) { f(&s.View) }
func (s *Declare) Places(f func(*Expr))  { f(&s.Vector) }
func (s *Do) Places(f func(*Expr))       { places(f, s.Results); f(&s.Call) }
func (s *Point) Places(f func(*Expr))    { f(&s.Src); f(&s.Vector) }
func (s *Apply) Places(f func(*Expr))    { f(&s.Src); f(&s.Dst) }
func (s *Invoke) Places(f func(*Expr))   { places(f, s.Args, s.Results) }
func (s *If) Places(f func(*Expr))       { f(&s.Cond) }
func (s *For) Places(f func(*Expr))      { f(&s.From); f(&s.To); f(&s.Counter) }
func (s *While) Places(f func(*Expr))    { f(&s.Cond) }
func (s *Jump) Places(func(*Expr))       {}
func (s *Return) Places(f func(*Expr))   { places(f, s.Values) }
func (s *Fail) Places(f func(*Expr))     { f(&s.Err) }
func (s *Comment) Places(func(*Expr))    {}
func (s *Sweep) Places(f func(*Expr))    { f(&s.Len) }

func (s *Launch) Places(f func(*Expr)) {
	places(f, s.Vectors, s.Scalars, s.Results)
	f(&s.Len)
	if s.Follows != nil {
		f(&s.Lag)
		f(&s.Pipeline)
	}
	if s.Round != nil {
		f(&s.Round)
	}
}

// EachBlock calls f on the blocks that s holds.
func EachBlock(s Stmt, f func(*Block)) {
	switch s := s.(type) {
	case *If:
		f(&s.Then)
		f(&s.Else)
	case *Apply:
		f(&s.Body)
	case *For:
		f(&s.Body)
	case *While:
		f(&s.Body)
	case *Sweep:
		f(&s.Body)
	}
}

// ResultsOf returns where a call that cannot fail stores its results, or nil if s is no such call.
func ResultsOf(s Stmt) []Expr {
	switch s := s.(type) {
	case *Do:
		if !s.Checked {
			return s.Results
		}
	case *Invoke:
		return s.Results
	case *Launch:
		return s.Results
	}
	return nil
}

// Walk calls f on every statement of b, outer ones first.
func (b Block) Walk(f func(Stmt)) {
	for _, s := range b {
		f(s)
		EachBlock(s, func(inner *Block) { inner.Walk(f) })
	}
}

// Transform replaces b and every block within it by what f makes of it, inner ones first.
func (b *Block) Transform(f func(Block) Block) {
	for _, s := range *b {
		EachBlock(s, func(inner *Block) { inner.Transform(f) })
	}
	*b = f(*b)
}

// Rewrite applies the function of the same name to every expression in b.
func (b Block) Rewrite(replace func(Expr) Expr) {
	rewrite := func(e *Expr) { *e = Rewrite(*e, replace) }
	b.Walk(func(s Stmt) { s.Places(rewrite) })
}

// Visit applies the function of the same name to every expression in b.
func (b Block) Visit(f func(Expr) bool) {
	visit := func(e *Expr) { Visit(*e, f) }
	b.Walk(func(s Stmt) { s.Places(visit) })
}
