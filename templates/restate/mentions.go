package restate

import "github.com/proxgen/proxgen/spec"

// mentions counts the places at which the terms of s name d.
func mentions(s *spec.Spec, d *spec.Data) int {
	c := counter{data: d}
	for _, t := range s.Terms {
		c.product(t.Operator)
		c.maps(t.Maps)
		c.args(t.Args)
		c.numbers(t.Offset, t.Target, t.Weights)
		if bound := t.AtMost; bound != nil {
			c.product(bound.Operator)
			c.maps(bound.Maps)
			c.numbers(bound.Offset)
		}
	}
	return c.count
}

type counter struct {
	data  *spec.Data
	count int
}

func (c *counter) note(d *spec.Data) {
	if d == c.data {
		c.count++
	}
}

func (c *counter) numbers(numbers ...*spec.Number) {
	for _, n := range numbers {
		if n != nil {
			c.note(n.Data)
		}
	}
}

func (c *counter) maps(maps []spec.Map) {
	for _, m := range maps {
		c.product(m.Operator)
	}
}

func (c *counter) product(operators []*spec.Operator) {
	for _, op := range operators {
		c.note(op.Matrix)
		c.args(op.Args)
	}
}

func (c *counter) args(args spec.Args) {
	for _, arg := range args {
		c.note(arg.Data)
		c.note(arg.Number.Data)
		for _, n := range arg.Numbers {
			c.note(n.Data)
		}
		for _, product := range arg.Operators {
			c.product(product)
		}
	}
}
