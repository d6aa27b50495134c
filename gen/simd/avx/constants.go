package avx

import (
	"fmt"
	"math"

	"github.com/mmcloughlin/avo/operand"

	"github.com/proxgen/proxgen/gen/simd/vector"
)

// constants is the data of one file.
type constants struct {
	names []string // in the order of first use
	words map[string][]uint64
}

// table returns the address of at least n words, of which word gives each.
func (c *constants) table(name string, n int, word func(i int) uint64) operand.Mem {
	if c.words == nil {
		c.words = map[string][]uint64{}
	}
	if c.words[name] == nil {
		c.names = append(c.names, name)
	}
	for i := len(c.words[name]); i < n; i++ {
		c.words[name] = append(c.words[name], word(i))
	}
	return operand.NewDataAddr(operand.NewStaticSymbol(name), 0)
}

func (c *constants) text() (text []byte) {
	for _, name := range c.names {
		symbol, words := operand.NewStaticSymbol(name), c.words[name]
		text = append(text, '\n')
		for i, word := range words {
			text = fmt.Appendf(text, "DATA %s/8, %s\n", operand.NewDataAddr(symbol, 8*i).Asm(), operand.U64(word).Asm())
		}
		text = fmt.Appendf(text, "GLOBL %s(SB), RODATA|NOPTR, $%d\n", symbol, 8*len(words))
	}
	return text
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
