package programfile

import (
	"fmt"
	"math"
	"strconv"
	"strings"
)

// domain holds some consecutive variables or rows in one of the format's cones.
type domain struct {
	kind        string
	weights     []float64 // of a power cone or a geometric mean; they sum to 1
	first, size int
}

func (c *cbf) readWeights(kind string) {
	f := c.record(2, "the numbers of cones and of their weights")
	cones, claimed, on, total := c.size(f[0], "the number of cones"), c.size(f[1], "the number of weights"), c.line, 0
	for k := 0; k < cones && c.err == nil; k++ {
		var weights []float64
		sum := 0.0
		c.each(1, "a weight", func(f []string) {
			w := c.number(f[0])
			if weights, sum = append(weights, w), sum+w; w <= 0 {
				c.fail("a weight must be above 0, not %g", w)
			}
		})
		for i := range weights {
			if weights[i] /= sum; weights[i] < leastWeight {
				c.fail("a weight of cone %d is lost beside the others", k)
			}
		}
		if total += len(weights); weights == nil {
			c.fail("cone %d has no weights", k)
		}
		c.weights[kind] = append(c.weights[kind], weights)
	}
	if total != claimed {
		c.failAt(on, "the cones have %d weights, not %d", total, claimed)
	}
}

// leastWeight keeps the exponents of a power cone apart from 0 and 1.
const leastWeight = 1e-15

func (c *cbf) readDomains() (domains []domain, total int) {
	f := c.record(2, "the numbers of elements and of cones")
	claimed, cones, on := c.size(f[0], "the number of elements"), c.size(f[1], "the number of cones"), c.line
	c.add(&c.lines, float64(claimed), float64(claimed))
	for k := 0; k < cones && c.err == nil && total <= claimed; k++ {
		f := c.record(2, "a cone and its size")
		d := domain{kind: f[0], first: total, size: c.size(f[1], "the cone's size")}
		c.checkDomain(&d)
		domains, total = append(domains, d), total+d.size
	}
	if total != claimed {
		c.failAt(on, "the sizes of the cones add up to %d, not %d", total, claimed)
	}
	return domains, total
}

// checkDomain finds a cone's weights, and holds its size against its kind.
func (c *cbf) checkDomain(d *domain) {
	if number, kind, found := strings.Cut(strings.TrimPrefix(d.kind, "@"), ":"); found && (kind == "POW" || kind == "POW*") {
		k := c.whole(number, "the number of the "+kind+" cone", 0, len(c.weights[kind])-1)
		if c.err != nil {
			return
		}
		d.kind, d.weights = kind, c.weights[kind][k]
	}
	least, most := 1, math.MaxInt32
	switch d.kind {
	case "F", "L+", "L-", "L=":
		least = 0
	case "Q":
	case "QR", "GMEANABS", "GMEANABS*":
		least = 2
	case "EXP", "EXP*":
		least, most = 3, 3
	case "SVECPSD":
		if order := orderOf(d.size); order*(order+1)/2 != d.size {
			c.fail("%d elements are not the triangle of a matrix", d.size)
		}
	default:
		if least = len(d.weights); least == 0 {
			c.fail("%s is not a cone; there are F, L+, L-, L=, Q, QR, EXP, EXP*, @k:POW, @k:POW*, GMEANABS, GMEANABS* and SVECPSD", quote(d.kind))
		}
	}
	switch {
	case least == most && d.size != least:
		c.fail("the cone %s has %d elements, not %d", d.kind, least, d.size)
	case d.size < least:
		c.fail("the cone %s needs at least %d elements, not %d", d.kind, least, d.size)
	}
}

// orderOf returns the order of the largest matrix whose triangle fits in so many elements.
func orderOf(elements int) int { return int((math.Sqrt(float64(8*elements+1)) - 1) / 2) }

// interval returns the bounds of a cone that acts on each element alone.
func (d domain) interval() (lower, upper float64, ok bool) {
	switch inf := math.Inf(1); d.kind {
	case "F":
		return -inf, inf, true
	case "L+":
		return 0, inf, true
	case "L-":
		return -inf, 0, true
	}
	return 0, 0, d.kind == "L="
}

func (c *cbf) restrictVariables(d domain) {
	if lower, upper, ok := d.interval(); ok {
		for j := d.first; j < d.first+d.size; j++ {
			c.Program.Lower[j], c.Program.Upper[j] = lower, upper
		}
		return
	}
	v := make([]affine, d.size)
	for k := range v {
		v[k] = variableValue(d.first + k)
	}
	c.restrict(fmt.Sprintf("%s(x%d to x%d)", d.kind, d.first, d.first+d.size-1), d, v)
}

func (c *cbf) restrictRows(d domain) {
	if d.kind == "F" {
		return
	}
	v := make([]affine, d.size)
	for k := range v {
		v[k] = affine{terms: c.a0.inRow(d.first + k), fileRow: d.first + k, factor: 1}
		for _, e := range c.b0.inRow(d.first + k) {
			v[k].constant = e.value
		}
	}
	lower, upper, ok := d.interval()
	if !ok {
		c.restrict(fmt.Sprintf("%s(row%d to row%d)", d.kind, d.first, d.first+d.size-1), d, v)
		return
	}
	for _, value := range v {
		i := c.addRow("row"+strconv.Itoa(value.fileRow), lower-value.constant, upper-value.constant)
		for _, e := range value.terms {
			c.a.add(i, int(e.col), e.value, 0)
		}
		c.fromRows.add(value.fileRow, i, 1, 0)
	}
}
