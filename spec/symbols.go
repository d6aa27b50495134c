package spec

import "fmt"

// symbol is a name under data, params or operators. One of data, param and operator is set.
type symbol struct {
	name     string
	pos      Pos
	data     *Data
	param    *Param
	operator *node
	checked  bool // the operator's definition has been read on its own
	broken   bool // an error was reported for it, so its uses keep quiet
}

// sort describes s, to follow "is".
func (s *symbol) sort() string {
	switch {
	case s.param != nil:
		return "a param"
	case s.operator != nil:
		return "an operator"
	case s.data.Shape == nil || s.data.Type == GroupsData || s.data.Type == GraphData:
		return fmt.Sprintf("%s data", s.data.Type)
	}
	return fmt.Sprintf("%s data of shape %s", s.data.Type, s.data.Shape)
}

func (s *symbol) isData(t DataType) bool { return s.data != nil && s.data.Type == t }
func (s *symbol) isParam() bool          { return s.param != nil }
func (s *symbol) isArray() bool          { return s.isData(VectorData) || s.isData(DenseData) }
func (s *symbol) isVector() bool         { return s.isArray() && len(s.data.Shape) == 1 }
func (s *symbol) isGraph() bool          { return s.isData(GraphData) }
func (s *symbol) isGroups() bool         { return s.isData(GroupsData) }

func (s *symbol) isMatrix() bool {
	return s.isData(SparseData) || s.isData(DenseData) && len(s.data.Shape) == 2
}

// declare enters s under the name that n gives.
func (r *reader) declare(n *node, what string, s *symbol) {
	s.name, s.pos = n.text, n.pos
	if !r.checkName(n, what, nameSigns) {
		s.broken = true
	}
	if other := r.symbols[s.name]; other != nil {
		first, second := other.pos, s.pos
		if first.compare(second) > 0 {
			first, second = second, first
		}
		r.Errorf(second, "%s is already declared on line %d; data, params and operators share their names", n, first.Line)
		other.broken = true
		return
	}
	r.symbols[s.name] = s
	r.declared = append(r.declared, s)
}

// lookup returns the symbol that n names if it fits, and otherwise nil after an
// error. The error reads "what must be wanted".
func (r *reader) lookup(n *node, what, wanted string, fits func(*symbol) bool) *symbol {
	_, numeric := parseNumber(n.text)
	switch s := r.symbols[n.text]; {
	case s != nil && s.broken:
		r.faults++
	case n.text == "" || numeric || numberAdvice(n.text) != "":
		hint := ""
		if !numeric {
			hint = numberAdvice(n.text)
		}
		r.Errorf(n.pos, "%s must be %s, but found %s%s", what, wanted, n, hint)
	case s == nil && r.lostNames:
		r.faults++
	case s == nil && r.arithmeticAdvice(n.text) != "":
		r.Errorf(n.pos, "%s must be %s, but found %s%s", what, wanted, n, r.arithmeticAdvice(n.text))
	case s == nil:
		if meant := closest(n.text, r.namesThat(fits)); meant != "" {
			r.Errorf(n.pos, "undefined name %s; did you mean %q?", n, meant)
		} else {
			r.Errorf(n.pos, "undefined name %s; %s must be %s", n, what, wanted)
		}
	case !fits(s):
		r.Errorf(n.pos, "%s must be %s, but %s is %s", what, wanted, n, s.sort())
	default:
		return s
	}
	return nil
}

// namesThat lists the names to suggest. Errors that will not be printed are spared the search.
func (r *reader) namesThat(fits func(*symbol) bool) []string {
	if len(r.errs) > maxErrors {
		return nil
	}
	var names []string
	for _, s := range r.declared {
		if fits(s) {
			names = append(names, s.name)
		}
	}
	return names
}

// data returns the data that n names, or nil after an error.
func (r *reader) data(n *node, what, wanted string, fits func(*symbol) bool) *Data {
	if s := r.lookup(n, what, wanted, fits); s != nil {
		return s.data
	}
	return nil
}

// number reads a literal, a param or, if arrays are allowed, vector or dense data of any shape.
func (r *reader) number(n *node, what string, allowed Range, arrays bool) Number {
	number := Number{Pos: n.pos}
	if _, ok := parseNumber(n.text); ok {
		number.Literal, _ = r.literal(n, what, allowed)
		return number
	}
	wanted := "a number or a param"
	if arrays {
		wanted = "a number, a param, or vector or dense data"
	}
	if s := r.lookup(n, what, wanted, func(s *symbol) bool { return s.isParam() || arrays && s.isArray() }); s != nil {
		number.Param, number.Data = s.param, s.data
	}
	if p := number.Param; p != nil && !allowed.Contains(p.Default) {
		r.Errorf(n.pos, "%s must be %s, but the param %s is %s (line %d)", what, allowed.demand(p.Default), n, formatNumber(p.Default), p.Pos.Line)
	}
	return number
}
