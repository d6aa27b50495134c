// Package lift writes a sum of convex terms as a program for package conic, and
// carries the solution back to each term.
//
// Generated code describes its terms to a Model, in affine functions of the unknowns
// and cones that hold them. It does so once to plan, when only the pattern counts, and
// again whenever a number has changed. The calls are the same each time, so all
// but the first description reuse its memory.
//
// This package is for generated code.
package lift

import (
	"math"
	"math/rand/v2"

	"github.com/proxgen/proxgen/runtime/conic"
)

// Model is a conic program under description, and then its solver.
//
// Its columns are the unknowns, the auxiliaries, and one for each element of a
// term's argument. Terms are written in their arguments' columns, so that the
// derivative of the Lagrangian by such a column is the term's dual. The program
// has the definition of the argument in its place.
type Model struct {
	unknowns, columns int
	planning          bool
	admitted          uint64 // the lists of numbers that have been replaced while planning
	entries           int    // of all the functions made so far
	tooLarge          bool

	arguments []argument
	ranges    []interval
	cones     []coneRows
	costs     []*Affine
	products  []product

	pool []*Affine
	used int
	sum  accumulator

	assembly
	search
}

// argument is a run of columns, and the function of the unknowns that they stand for.
type argument struct {
	name       string // of the term
	first      int
	definition *Affine

	// While a conflict is narrowed: whether its intervals are left out, and whether that has been tried.
	relaxed, tried bool
}

// interval is the constraint that each row lies from lower to upper.
type interval struct {
	term         int
	rows         *Affine
	lower, upper *Affine // constants
	equation     bool    // lower and upper are always equal
	listed       bool    // the bounds are data, and so known while planning
	domain       bool    // a function is infinite outside
	symmetry     bool    // the rows are likely to cancel, and so do not count as a use
}

type coneRows struct {
	rows     *Affine
	kind     conic.Kind
	exponent float64
}

// product is half the inner product of two functions, which must be a symmetric form.
type product struct{ left, right *Affine }

// mostEntries bounds a description, which takes 12 bytes for each.
const mostEntries = 1 << 26

// New returns an empty model of so many unknowns.
func New(unknowns int) *Model { return &Model{unknowns: unknowns} }

// Begin starts a description. While planning, Numbers may hold anything; those of bounds serve as hints.
func (m *Model) Begin(planning bool) {
	m.planning, m.admitted = planning, 0
	m.columns, m.entries, m.used, m.tooLarge = m.unknowns, 0, 0, false
	m.arguments, m.ranges, m.cones, m.costs, m.products = m.arguments[:0], m.ranges[:0], m.cones[:0], m.costs[:0], m.products[:0]
}

// Unknowns returns n of the unknowns, from first on.
func (m *Model) Unknowns(first, n int) *Affine {
	return m.build(n, nil, func(a *Affine, i int) { a.put(int32(first+i), 1) })
}

// Auxiliary returns n new unknowns.
func (m *Model) Auxiliary(n int) *Affine {
	m.columns += n
	return m.Unknowns(m.columns-n, n)
}

// AuxiliaryLike returns a new unknown for each row of like, in the same groups.
func (m *Model) AuxiliaryLike(like *Affine) *Affine {
	a := m.Auxiliary(like.Len())
	a.runs = like.runs
	return a
}

// Argument starts the next term, whose argument is the given function of the unknowns.
// The name is for the report of a conflict.
func (m *Model) Argument(name string, definition *Affine) *Affine {
	m.arguments = append(m.arguments, argument{name: name, first: m.columns, definition: definition})
	return m.Auxiliary(definition.Len())
}

// Constant returns n rows that hold numbers alone.
func (m *Model) Constant(n int, values Numbers) *Affine { return m.numbers(n, m.admit(values)) }

func (m *Model) numbers(n int, values Numbers) *Affine {
	return m.build(n, nil, func(a *Affine, i int) { a.constant[i] = values.at(i) })
}

// Minimize adds the sum of the rows to the objective.
func (m *Model) Minimize(rows *Affine) { m.costs = append(m.costs, rows) }

// MinimizeProduct adds half the inner product of left and right to the objective.
// Right must be a symmetric positive semidefinite matrix times left.
func (m *Model) MinimizeProduct(left, right *Affine) {
	m.products = append(m.products, product{left, right})
}

// Between keeps each row from lower to upper, which may be infinite or equal.
func (m *Model) Between(rows *Affine, lower, upper Numbers) {
	m.ranges = append(m.ranges, interval{
		term: len(m.arguments) - 1, rows: rows, lower: m.numbers(rows.Len(), lower), upper: m.numbers(rows.Len(), upper), listed: lower.each != nil,
	})
}

// Equal keeps each row at its value.
func (m *Model) Equal(rows *Affine, values Numbers) {
	m.Between(rows, values, values)
	m.ranges[len(m.ranges)-1].equation = true
}

// Nonnegative keeps each row at or above 0.
func (m *Model) Nonnegative(rows *Affine) { m.Between(rows, All(0), All(math.Inf(1))) }

// Domain keeps each row at or above lower, where the objective is infinite if it is not.
func (m *Model) Domain(rows *Affine, lower Numbers) {
	m.Between(rows, lower, All(math.Inf(1)))
	m.ranges[len(m.ranges)-1].domain = true
}

// Numbers is one number, or a list that repeats as often as needed.
type Numbers struct {
	all  float64
	each []float64
	list uint64 // if not 0, stand-ins of this list take the place of each
}

// All returns the same number for each row.
func All(value float64) Numbers { return Numbers{all: value} }

// Each returns a number for each row. The slice is read within the call that takes it.
func Each(values []float64) Numbers { return Numbers{each: values} }

func (n Numbers) at(i int) float64 {
	switch {
	case n.each == nil:
		return n.all
	case n.list != 0:
		return standIn(n.list, i%len(n.each))
	}
	return n.each[i%len(n.each)]
}

// admit replaces numbers, while planning, by ones that cancel only where any would.
func (m *Model) admit(n Numbers) Numbers {
	if !m.planning {
		return n
	}
	m.admitted++
	return Numbers{all: standIn(m.admitted, 0), each: n.each, list: m.admitted}
}

// standIn returns a number from 1 to 2 for each place in each list. They are as good as
// random, so no sum or product of some equals that of others.
func standIn(list uint64, place int) float64 {
	var source rand.PCG
	source.Seed(list, uint64(place))
	return 1 + float64(source.Uint64()>>11)*0x1p-53
}
