// Package syntax parses the text of a formula, whose grammar is that of Python's expressions.
package syntax

import "fmt"

// The limits lie far above real use.
const (
	MaxLength = 100_000 // of one formula, in bytes
	MaxDepth  = 100     // of brackets, calls, signs and powers within each other
)

// Kind says what an Expr is, and so what its fields hold.
type Kind uint8

// The kinds.
const (
	Number     Kind = iota // Value
	Name                   // Text
	String                 // Text, without its quotes
	List                   // Args, in square or round brackets
	Mapping                // Keywords, in braces
	Negation               // Args[0]
	Binary                 // Args[0] Text Args[1]
	Comparison             // Args, with Relations between them
	Attribute              // Args[0].Text
	Call                   // Text(Args, Keywords)
	Index                  // Args[0][Args[1:]]
	Range                  // Args[0]:Args[1]:Args[2] within an index; each may be nil
	Ellipsis
)

// Expr is a part of a formula.
type Expr struct {
	Kind       Kind
	Start, End int // offsets in the text
	At         int // of the operator, or else Start
	Text       string
	Value      float64
	Args       []*Expr
	Relations  []string
	Keywords   []Keyword
}

// Keyword is an argument that is given by its name.
type Keyword struct {
	Name  string
	At    int
	Value *Expr
}

// Error is the first place at which a text stops being a formula.
type Error struct {
	At      int
	Message string
	Cut     bool // the text ends too early
}

func (e *Error) Error() string { return fmt.Sprintf("at byte %d: %s", e.At, e.Message) }
