package main

import (
	"errors"
	"fmt"
	"math"
	"strconv"
	"time"

	"github.com/spf13/pflag"
)

// value is a flag that parses and checks its text with a function.
type value[T comparable] struct {
	into  *T
	parse func(string) (T, error)
}

func (v value[T]) Type() string { return "value" }

func (v value[T]) String() string {
	var unset T
	if *v.into == unset {
		return ""
	}
	return fmt.Sprint(*v.into)
}

func (v value[T]) Set(text string) (err error) {
	*v.into, err = v.parse(text)
	return err
}

func positive(into *float64) pflag.Value {
	return value[float64]{into, func(text string) (float64, error) {
		x, err := strconv.ParseFloat(text, 64)
		if err != nil || !(x > 0) || math.IsInf(x, 1) {
			return 0, errors.New("it must be a number above 0")
		}
		return x, nil
	}}
}

func atLeast(least int, into *int) pflag.Value {
	const most = 1_000_000
	return value[int]{into, func(text string) (int, error) {
		n, err := strconv.Atoi(text)
		if err != nil || n < least || n > most {
			return 0, fmt.Errorf("it must be a whole number from %d to %d", least, most)
		}
		return n, nil
	}}
}

// duration takes a bare number as seconds.
func duration(into *time.Duration) pflag.Value {
	return value[time.Duration]{into, func(text string) (time.Duration, error) {
		if _, err := strconv.ParseFloat(text, 64); err == nil {
			text += "s"
		}
		d, err := time.ParseDuration(text)
		if err != nil || d <= 0 {
			return 0, errors.New("it must be a time above 0, such as 500ms, 60s or 1h30m")
		}
		return d, nil
	}}
}

// setting collects the values of one of the readers' flags.
type setting struct {
	name string
	into map[string][]string
}

func (s setting) Type() string   { return "value" }
func (s setting) String() string { return "" }

func (s setting) Set(text string) error {
	s.into[s.name] = append(s.into[s.name], text)
	return nil
}
