package programfile

import (
	"fmt"
	"math"
	"strconv"
	"strings"

	"github.com/proxgen/proxgen/runtime/conic"
)

// cbf reads the Conic Benchmark Format (Friberg, CBLIB 2014), versions 1 to 4.
type cbf struct {
	builder
	lines
	claims

	seen               map[string]int         // the line of each keyword
	weights            map[string][][]float64 // of the cones POW and POW*
	variables, rows    []domain
	variableOrders     []int
	constraintOrders   []int
	laidOut            bool    // the data have begun, so sizes are final
	costs, a0, b0      entries // as the file gives them, with matrix variables as columns
	matrixA, constants entries // of the matrix constraints
}

// newestCBF is the last version of the format that this reader knows.
const newestCBF = 4

func parseCBF(text string) (*File, error) {
	c := cbf{
		lines: lines{rest: text, comments: "#"}, claims: claims{fileLength: len(text)},
		seen: map[string]int{}, weights: map[string][][]float64{},
	}
	for c.next() {
		keyword := strings.Join(c.fields, " ")
		if keyword == "CHANGE" {
			c.note("line %d: CHANGE starts a further program, and only the first is solved", c.line)
			break
		}
		switch earlier := c.seen[keyword]; {
		case len(c.seen) == 0 && keyword != "VER":
			c.fail("a CBF file starts with VER, not %s", quote(keyword))
		case earlier != 0:
			c.fail("%s was already given on line %d", keyword, earlier)
		}
		c.seen[keyword] = c.line
		if c.structure(keyword) && c.laidOut {
			c.failAt(c.seen[keyword], "%s must come before the coefficients", keyword)
		}
	}
	if c.seen["OBJSENSE"] == 0 {
		c.fail("the file ends without OBJSENSE")
	}
	if c.layOut(); c.err == nil {
		c.assemble()
	}
	return c.finish(&c.lines)
}

// record returns the next line's fields, or else as many empty ones.
func (c *cbf) record(count int, what string) []string {
	if c.need(what) && len(c.fields) != count {
		c.fail("%s should be here, not %s", what, quote(strings.TrimSpace(c.text)))
	}
	if c.err != nil {
		return make([]string, count)
	}
	return c.fields
}

func (c *cbf) size(field, what string) int { return c.whole(field, what, 0, math.MaxInt32) }

// each reads a count and then so many lines. Nothing is allocated for the count itself.
func (c *cbf) each(fields int, what string, take func(f []string)) {
	count, on := c.size(c.record(1, "the number of entries")[0], "the number of entries"), c.line
	what = fmt.Sprintf("one of the %d entries that line %d announces (%s)", count, on, what)
	for range count {
		f := c.record(fields, what)
		if c.err != nil {
			return
		}
		take(f)
	}
}

// structure reads a keyword's part, and reports whether it concerned the sizes.
func (c *cbf) structure(keyword string) bool {
	switch keyword {
	case "VER":
		c.whole(c.record(1, "the version")[0], "the version", 1, newestCBF)
	case "OBJSENSE":
		sense := c.record(1, "MIN or MAX")[0]
		if c.Maximize = sense == "MAX"; !c.Maximize && sense != "MIN" {
			c.fail("the objective's sense is %s, but must be MIN or MAX", quote(sense))
		}
		return false
	case "POWCONES", "POW*CONES":
		c.readWeights(strings.TrimSuffix(keyword, "CONES"))
	case "VAR":
		c.variables, c.Columns = c.readDomains()
	case "CON":
		c.rows, c.fileRows = c.readDomains()
	case "PSDVAR":
		c.variableOrders = c.readOrders()
	case "PSDCON":
		c.constraintOrders = c.readOrders()
	case "INT":
		c.each(1, "a variable", func(f []string) { c.Integers = append(c.Integers, c.variable(f[0])) })
		return false
	default:
		c.layOut()
		c.coefficients(keyword)
		return false
	}
	return true
}

func (c *cbf) readOrders() (orders []int) {
	c.each(1, "the order of a matrix", func(f []string) {
		if order := c.whole(f[0], "the order", 1, math.MaxInt32); c.addMatrix(&c.lines, order) {
			orders = append(orders, order)
		}
	})
	return orders
}

// layOut gives the variables and the matrix constraints their places.
func (c *cbf) layOut() {
	if c.laidOut || c.err != nil {
		return
	}
	c.laidOut = true
	c.addVariables(c.Columns)
	for k, order := range c.variableOrders {
		cone, name := conic.Cone{Kind: conic.Semidefinite, Size: order}, "X"+strconv.Itoa(k)
		column, row := c.addVariables(cone.Rows()), c.addCone(name, cone)
		for place := range cone.Rows() {
			c.g.add(row+place, column+place, 1, 0)
		}
		c.matrices = append(c.matrices, block{name: name, order: order, first: column})
	}
	for k, order := range c.constraintOrders {
		name := "block" + strconv.Itoa(k)
		c.blocks = append(c.blocks, block{name: name, order: order, first: c.addCone(name, conic.Cone{Kind: conic.Semidefinite, Size: order})})
	}
}

func (c *cbf) variable(field string) int { return c.whole(field, "the variable", 0, c.Columns-1) }
func (c *cbf) row(field string) int      { return c.whole(field, "the row", 0, c.fileRows-1) }

// element reads which matrix, and then the row, the column and the value in f.
func (c *cbf) element(blocks []block, which string, f []string) (place int, value float64) {
	k := c.whole(which, "the matrix", 0, len(blocks)-1)
	if c.err != nil {
		return 0, 0
	}
	last := blocks[k].order - 1
	place, factor := triangle(c.whole(f[0], "the matrix's row", 0, last), c.whole(f[1], "the matrix's column", 0, last))
	return blocks[k].first + place, factor * c.number(f[2])
}

func (c *cbf) coefficients(keyword string) {
	switch keyword {
	case "OBJACOORD":
		c.each(2, "a variable and a value", func(f []string) { c.costs.add(0, c.variable(f[0]), c.number(f[1]), c.line) })
	case "OBJBCOORD":
		c.Program.Constant = c.number(c.record(1, "the objective's constant")[0])
	case "OBJFCOORD":
		c.each(4, "a matrix variable, two indices and a value", func(f []string) {
			j, value := c.element(c.matrices, f[0], f[1:])
			c.costs.add(0, j, value, c.line)
		})
	case "ACOORD":
		c.each(3, "a row, a variable and a value", func(f []string) { c.a0.add(c.row(f[0]), c.variable(f[1]), c.number(f[2]), c.line) })
	case "BCOORD":
		c.each(2, "a row and a value", func(f []string) { c.b0.add(c.row(f[0]), 0, c.number(f[1]), c.line) })
	case "FCOORD":
		c.each(5, "a row, a matrix variable, two indices and a value", func(f []string) {
			j, value := c.element(c.matrices, f[1], f[2:])
			c.a0.add(c.row(f[0]), j, value, c.line)
		})
	case "HCOORD":
		c.each(5, "a matrix constraint, a variable, two indices and a value", func(f []string) {
			i, value := c.element(c.blocks, f[0], f[2:])
			c.matrixA.add(i, c.variable(f[1]), value, c.line)
		})
	case "DCOORD":
		c.each(4, "a matrix constraint, two indices and a value", func(f []string) {
			i, value := c.element(c.blocks, f[0], f[1:])
			c.constants.add(i, 0, value, c.line)
		})
	default:
		c.fail("%s is not a keyword of a CBF file; if it is an entry, the count before it is too small", quote(keyword))
	}
}

func (c *cbf) assemble() {
	for _, given := range []entries{c.costs, c.a0, c.b0, c.matrixA, c.constants} {
		given.refuseRepeats(&c.lines, "")
	}
	for _, e := range c.costs {
		c.Program.Q[e.col] = e.value
	}
	for _, e := range c.constants {
		c.Program.H[e.row] = e.value
	}
	c.g = append(c.g, c.matrixA...)
	for _, d := range c.variables {
		c.restrictVariables(d)
	}
	for _, d := range c.rows {
		c.restrictRows(d)
	}
}
