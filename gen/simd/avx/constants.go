package avx

import (
	"math"

	"github.com/mmcloughlin/avo/attr"
	avo "github.com/mmcloughlin/avo/ir"
	"github.com/mmcloughlin/avo/operand"

	"github.com/proxgen/proxgen/gen/simd/vector"
)

// constants is the data of one file, in the order of first use.
type constants struct {
	globals []*avo.Global
	byName  map[string]*avo.Global
}

// table returns the address of at least n words, of which word gives each.
func (c *constants) table(name string, n int, word func(i int) uint64) operand.Mem {
	g := c.byName[name]
	if g == nil {
		g = avo.NewStaticGlobal(name)
		g.Attributes = attr.RODATA | attr.NOPTR
		if c.byName == nil {
			c.byName = map[string]*avo.Global{}
		}
		c.byName[name], c.globals = g, append(c.globals, g)
	}
	for i := len(g.Data); i < n; i++ {
		g.Append(operand.U64(word(i)))
	}
	return g.Base()
}

// repeated returns the address of n copies of k.
func (c *constants) repeated(k vector.Constant, n int) operand.Mem {
	return c.table(k.Name, n, func(int) uint64 { return k.Bits })
}

// laneNumbers returns the address of the floats 0, 1, ..., n-1.
func (c *constants) laneNumbers(n int) operand.Mem {
	return c.table("laneNumbers", n, func(i int) uint64 { return math.Float64bits(float64(i)) })
}

// tailMasks returns the address that follows three words of ones, and at which
// three of zeros start. The vector that starts n words before it selects n lanes.
func (c *constants) tailMasks() operand.Mem {
	const ones = 3
	return c.table("tailMasks", 2*ones, func(i int) uint64 {
		if i < ones {
			return math.MaxUint64
		}
		return 0
	}).Offset(8 * ones)
}
