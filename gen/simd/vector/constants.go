package vector

import (
	"math"
	"strconv"
	"strings"
)

// Constant is a word of read-only data. Equal names stand for equal bits.
type Constant struct {
	Name string
	Bits uint64
}

func named(name string, x float64) Constant { return Constant{name, math.Float64bits(x)} }

// Number names a constant after its value: -0.5 is f_m0p5.
func Number(x float64) Constant {
	digits := strings.Map(func(r rune) rune {
		switch r {
		case '+':
			return -1
		case '-':
			return 'm'
		case '.':
			return 'p'
		}
		return r
	}, strconv.FormatFloat(x, 'g', -1, 64))
	return named("f_"+digits, x)
}
