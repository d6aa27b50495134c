package programfile

import (
	"math"
	"slices"
	"strings"

	"github.com/proxgen/proxgen/runtime/conic"
)

// affine is factor times a variable, or times one of the file's rows.
type affine struct {
	terms    entries
	constant float64
	factor   float64
	fileRow  int // -1 for a variable
}

func variableValue(j int) affine {
	return affine{terms: entries{{col: int32(j), value: 1}}, factor: 1, fileRow: -1}
}

func (v affine) times(factor float64) affine {
	v.factor *= factor
	return v
}

// put adds v to a row of G x + H.
func (c *cbf) put(row int, v affine) {
	for _, e := range v.terms {
		c.g.add(row, int(e.col), v.factor*e.value, 0)
	}
	c.Program.H[row] += v.factor * v.constant
	if v.fileRow >= 0 {
		c.fromCone.add(v.fileRow, row, -v.factor, 0)
	}
}

// putCone adds a cone that starts with the values v, and returns its first row.
func (c *cbf) putCone(name string, cone conic.Cone, v ...affine) int {
	first := c.addCone(name, cone)
	for k := range v {
		c.put(first+k, v[k])
	}
	return first
}

// restrict keeps v in the domain, by means of the solver's cones.
func (c *cbf) restrict(name string, d domain, v []affine) {
	secondOrder, exponential := conic.Cone{Kind: conic.SecondOrder, Size: len(v)}, conic.Cone{Kind: conic.Exponential, Size: 3}
	switch d.kind {
	case "Q":
		c.putCone(name, secondOrder, v...)
	case "QR": // 2 p q >= |w|² is (p + q)/√2 >= |((p - q)/√2, w)|
		p, q := v[0].times(1/math.Sqrt2), v[1].times(1/math.Sqrt2)
		v[0], v[1] = p, p
		first := c.putCone(name, secondOrder, v...)
		c.put(first, q)
		c.put(first+1, q.times(-1))
	case "EXP": // t >= s exp(r/s), in the order t, s, r
		c.putCone(name, exponential, v[2], v[1], v[0])
	case "EXP*": // t >= -r exp((r - s)/-r)
		first := c.putCone(name, exponential, v[2], v[2].times(-1), v[0])
		c.put(first, v[1].times(-1))
	case "SVECPSD": // the lower triangle, column by column
		order := orderOf(len(v))
		first := c.addCone(name, conic.Cone{Kind: conic.Semidefinite, Size: order})
		for j := range order {
			for i := j; i < order; i++ {
				place, _ := triangle(i, j)
				c.put(first+place, v[0])
				v = v[1:]
			}
		}
	default:
		if d.weights == nil { // a geometric mean
			d.weights = slices.Repeat([]float64{1 / float64(len(v)-1)}, len(v)-1)
		}
		if strings.HasSuffix(d.kind, "*") {
			for k, w := range d.weights {
				v[k] = v[k].times(1 / w)
			}
		}
		c.restrictPower(name, d.weights, v[:len(d.weights)], v[len(d.weights):])
	}
}

// restrictPower keeps the weighted geometric mean of the bases above the norm of
// rest. A new variable stands below the mean of each longer run of the bases.
func (c *cbf) restrictPower(name string, weights []float64, bases, rest []affine) {
	mean, weight := bases[0], weights[0]
	for k := 1; k < len(bases); k++ {
		cone := conic.Cone{Kind: conic.Power, Size: 3, Exponent: weight / (weight + weights[k])}
		if k == len(bases)-1 && len(rest) == 1 {
			c.putCone(name, cone, mean, bases[k], rest[0])
			return
		}
		next := variableValue(c.addVariables(1))
		c.putCone(name, cone, mean, bases[k], next)
		mean, weight = next, weight+weights[k]
	}
	c.putCone(name, conic.Cone{Kind: conic.SecondOrder, Size: 1 + len(rest)}, append([]affine{mean}, rest...)...)
}
