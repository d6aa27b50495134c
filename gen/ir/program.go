package ir

import "time"

// Func is a method of the generated solver.
type Func struct {
	Name    string
	Doc     string // follows the name, as in "runs count iterations."
	Params  []*Var // scalars are Local, vectors Alias
	Results []Type
	Fails   bool // returns an error, and nothing else
	Cold    bool // runs rarely: its loops stay plain Go, in place
	Threads bool // its loops may be long enough to share among threads
	Local   bool // in a Network, it speaks of this node's rows alone
	Sets    *Var // if set, the one field that it exists to set; calls are dropped if nothing reads that
	Body    Block
}

// Program is a whole solver. The public methods are the same for all solvers,
// and call these functions; those without a body are left out.
type Program struct {
	Name    string
	Source  string   // the base name of the spec's file
	Summary []string // the objective, method and step rule, as lines of a comment
	Method  string   // as results name it
	Elem    Type     // how x is stored
	Inputs  []Input
	Params  []Param
	Stop    Stop

	Bind     *Func // in New and Update: checks the data and sets all sizes; no buffer exists yet
	Build    *Func // in New: makes the objects that depend on shapes alone
	Analyse  *Func // in New and Update: does whatever depends on the data and may allocate
	Prepare  *Func // in the first Solve on new data: the numerical set-up, on threads
	Tune     *Func // after Prepare, and when a param has changed: checks params, derives steps
	Restart  *Func // after Tune, Reset and SetStart: sets the method's state from X and Duals
	Iterate  *Func // runs as many iterations as its argument says
	Extract  *Func // sets X, Intercept and Duals from the method's state, which it leaves alone
	Check    *Func // judges X, tells the monitor, and keeps the best point
	Conclude *Func // at the end of Solve: sets the Multipliers
	Shift    *Func // in Shift, which only a problem with stages has: sets X from Best

	X, Best                  *Var
	Intercept, BestIntercept *Var // nil without an intercept; Intercept may be a scalar
	Duals                    []*Var

	Variables, Multipliers Results

	Delegate *Var // if there is one, the runtime's solver, which names conflicts and the method that found the point
	Conic    bool // the method conic runs, alone or ahead of Method

	// Brief says that Iterate does a whole solve on one thread and heeds the monitor's limits itself, so Solve needs no schedule.
	Brief bool
	// Guarded says that Prepare or Tune ask what has changed. The passes set it.
	Guarded bool

	// Basis, if set, is the basis.Change between the user's coordinates and those of X and Best.
	Basis *Var

	Network *Network // nil unless the rows are shared among nodes

	Kernels []*Kernel // filled by the passes
}

// Results are arrays that a method of the solver shows, as the fields of one struct.
type Results struct {
	Arrays []Named
	Views  *Var // the field that holds the struct; nil without Arrays
}

// Add appends an array. The struct is called after the solver and the method that returns it.
func (r *Results) Add(solver, method string, array Named) {
	if r.Arrays = append(r.Arrays, array); r.Views == nil {
		r.Views = &Var{Name: Unexported(method), Class: Derived, Type: Object, GoType: GoType{Name: solver + method}, Doc: "as " + method + " returns them"}
	}
}

// Named is an array of results that has a name of the user's.
type Named struct {
	Name, GoName string
	Values       Expr   // a View of a field
	Shape        []Expr // empty for a scalar
}

// Input is a field of the solver's data struct.
type Input struct {
	GoName, Doc string
	GoType      GoType

	// The passes set these.
	Load     *Func // does what Bind and Analyse do with this input; nil if it needs all of them
	Prepares bool  // Prepare depends on it
	Flag     bool  // Prepare or Tune ask whether it has changed
}

// Param is a field of the solver's params struct.
type Param struct {
	GoName, Doc string
	Default     float64
	Flag        bool // Tune asks whether it has changed; the passes set it

}

// Stop holds the options that a new solver starts with, where they are not 0.
type Stop struct {
	Tolerance, MaxPasses float64
	MaxTime              time.Duration
}

// Entries returns the functions that the public methods call.
func (p *Program) Entries() []*Func {
	entries := []*Func{p.Bind}
	if p.Network != nil {
		entries = append(entries, p.Network.Join)
	}
	for _, in := range p.Inputs {
		if in.Load != nil {
			entries = append(entries, in.Load)
		}
	}
	return append(entries, p.Build, p.Analyse, p.Prepare, p.Tune, p.Restart, p.Iterate, p.Extract, p.Check, p.Conclude, p.Shift)
}

// Funcs returns every function that can be reached, each before those that it invokes first.
func (p *Program) Funcs() []*Func {
	var funcs []*Func
	seen := map[*Func]bool{}
	var add func(f *Func)
	add = func(f *Func) {
		if seen[f] {
			return
		}
		seen[f] = true
		funcs = append(funcs, f)
		f.Body.Walk(func(s Stmt) {
			if call, ok := s.(*Invoke); ok {
				add(call.Func)
			}
		})
	}
	for _, f := range p.Entries() {
		add(f)
	}
	return funcs
}

// Public returns the variables that the public methods read and write.
func (p *Program) Public() []*Var {
	vars := []*Var{p.X, p.Best}
	if p.Intercept != nil {
		vars = append(vars, p.Intercept, p.BestIntercept)
	}
	for _, results := range []Results{p.Variables, p.Multipliers} {
		for _, named := range results.Arrays {
			vars = append(vars, VarOf(named.Values), results.Views)
		}
	}
	return append(vars, p.Duals...)
}

// Fields returns the fields that the solver needs, in the order of first use.
func (p *Program) Fields() []*Var {
	var fields []*Var
	seen := map[*Var]bool{}
	var visit func(e Expr) bool
	add := func(v *Var) {
		if v != nil && v.Buffer != nil {
			v = v.Buffer
		}
		if v != nil && v.IsField() && v.Class != Shell && !seen[v] {
			seen[v] = true
			fields = append(fields, v)
			Visit(v.Len, visit)
		}
	}
	visit = func(e Expr) bool {
		add(VarOf(e))
		if v, ok := e.(View); ok {
			Visit(v.Reach, visit)
		}
		return true
	}
	for _, v := range p.Public() {
		add(v)
	}
	for _, f := range p.Funcs() {
		f.Body.Visit(visit)
	}
	return fields
}
