// Package input checks the data that is handed to a generated solver, and binds
// its sizes. Every error names the input and the place; places count from 0.
//
// This package is for generated code.
package input

import (
	"fmt"
	"strconv"
)

// Axis is what a spec says about one axis of an input.
type Axis struct {
	name, source string
	size         *int
	fixed        int
}

// Size is an axis whose size has a name. The input called source binds it; it is
// 0 until then.
func Size(name string, size *int, source string) Axis {
	return Axis{name: name, source: source, size: size}
}

// Fixed is an axis whose size the spec gives.
func Fixed(size int) Axis { return Axis{fixed: size} }

// bindShape holds the shape of the input called name against its axes.
func bindShape(name string, axes []Axis, shape ...int) error {
	if len(shape) != len(axes) {
		return fmt.Errorf("data %s has %d axes, but the spec gives it %d", name, len(shape), len(axes))
	}
	for i, axis := range axes {
		got := shape[i]
		has := func() string { return "data " + name + " has " + strconv.Itoa(got) + " " + unit(i, len(axes)) }
		switch {
		case got < 1:
			return fmt.Errorf("data %s is empty: it has %d %s", name, got, unit(i, len(axes)))
		case axis.size == nil && got != axis.fixed:
			return fmt.Errorf("%s, but the spec says %d", has(), axis.fixed)
		case axis.size == nil:
		case *axis.size == 0:
			*axis.size = got
		case *axis.size != got && axis.source == name:
			return fmt.Errorf("%s, but %s is %d", has(), axis.name, *axis.size)
		case *axis.size != got:
			return fmt.Errorf("%s, but %s is %d, as in %s", has(), axis.name, *axis.size, axis.source)
		}
	}
	return nil
}

func unit(axis, axes int) string {
	switch axes {
	case 1:
		return "elements"
	case 2:
		return [...]string{"rows", "columns"}[axis]
	}
	return "elements along axis " + strconv.Itoa(axis)
}

// Count binds the number of groups or edges.
func Count(name string, count int, axis Axis) error { return bindShape(name, []Axis{axis}, count) }

// Named puts the name of an input before an error about it.
func Named(name string, err error) error {
	if err == nil {
		return nil
	}
	return fmt.Errorf("data %s: %w", name, err)
}
