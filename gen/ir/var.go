// Package ir is the compiler's intermediate representation: scalar and vector
// expressions, statements, and the state that they act on.
//
// One expression type serves scalars and vectors. An expression that holds a
// View is a vector, its scalar parts are broadcast, and assigning it is an
// element-wise loop. Expressions are immutable values: == compares structure.
package ir

// Type is the type of a scalar, or of a vector's elements.
type Type uint8

// The types. Float32 and Int32 only describe storage: an element is widened to
// Float or Int when it is read.
const (
	Float Type = iota
	Float32
	Int
	Int32
	Bool
	Object // a Go value that only calls and members touch
)

// Widened returns the type of the value that is read from storage of type t.
func (t Type) Widened() Type {
	switch t {
	case Float32:
		return Float
	case Int32:
		return Int
	}
	return t
}

// Class says where a variable lives and who fills it.
type Class uint8

// The classes.
const (
	// Local lives in one function. A local vector is a temporary: it gets a
	// shared buffer, unless fusion leaves no need for one.
	Local Class = iota
	// Alias is a local slice of storage that something else owns: a function's
	// argument, or a call's result.
	Alias
	// State is a field that carries the iteration forward, and goes into checkpoints.
	State
	// Derived is a field that follows from the data and params, or is workspace.
	Derived
	// Borrowed is a field that holds the user's data. It is never written through.
	Borrowed
	// Shell is a field that every solver has; its Name is its path, as in "params.L1".
	Shell
)

// Var is a scalar, vector or object variable. Names need not be distinct.
type Var struct {
	Name   string
	Doc    string
	Class  Class
	Type   Type
	Len    Expr   // nil unless a vector; of fields and temporaries, it may only depend on fields
	GoType GoType // of an Object
	Owner  *Var   // of an Alias: what a write through it changes, if that is known
	Buffer *Var   // of a temporary, once buffers are assigned
	// Scratch marks such a buffer. Its name is that of the first temporary in it.
	Scratch bool
	// Stateless marks an object whose products leave it as Analyse has set it up.
	Stateless bool
}

// IsField reports whether v outlives a call.
func (v *Var) IsField() bool { return v.Class != Local && v.Class != Alias }

// IsTemporary reports whether v is a local vector.
func (v *Var) IsTemporary() bool { return v.Class == Local && v.Len != nil }

// Expr returns the whole of v: a View of a vector, or else a Ref.
//
//go:noinline
func (v *Var) Expr() Expr {
	if v.Len == nil {
		return Ref{v}
	}
	return View{Var: v, Offset: Const{Type: Int}, Len: v.Len}
}

// GoType names a Go type.
type GoType struct {
	Pkg, Name string // Pkg is empty for a predeclared type
	Args      []GoType
	Pointer   bool
	Slice     bool
}

// RuntimePath is the import path under which the runtime's packages lie.
const RuntimePath = "github.com/proxgen/proxgen/runtime/"

// Package is an import path, or empty for the package of the generated code.
type Package string

// Runtime returns a package of the runtime.
func Runtime(name string) Package { return Package(RuntimePath + name) }

// Type returns the type of that name, with its type arguments.
func (p Package) Type(name string, args ...Type) GoType {
	t := GoType{Pkg: string(p), Name: name}
	for _, a := range args {
		t.Args = append(t.Args, a.GoType())
	}
	return t
}

// Pointer returns a pointer to the type of that name.
func (p Package) Pointer(name string, args ...Type) GoType {
	t := p.Type(name, args...)
	t.Pointer = true
	return t
}

// GoType returns the predeclared type that stores t.
func (t Type) GoType() GoType {
	return GoType{Name: [...]string{"float64", "float32", "int", "int32", "bool", "?"}[t]}
}

// SliceType returns the type of a vector of t.
func (t Type) SliceType() GoType { return GoType{Name: t.GoType().Name, Slice: true} }

// Bytes returns the size of one element of type t.
func (t Type) Bytes() int {
	return [...]int{Float: 8, Float32: 4, Int: 8, Int32: 4, Bool: 1, Object: 0}[t]
}
