package a64

import (
	"encoding/binary"
	"fmt"
	"strings"
	"testing"

	"golang.org/x/arch/arm64/arm64asm"
)

// Every word, with every choice of registers, must be the instruction that its comment names.
func TestWordsAgreeWithDisassembler(t *testing.T) {
	for op, f := range formats {
		if f.bits == 0 {
			continue
		}
		for i := range V(32 * 32) {
			var c Code
			c.Vector(Op(op), []V{i % 32, i / 32, (i + i/32*7) % 32}[:len(strings.Fields(f.shapes))]...)
			code, comment, _ := strings.Cut(strings.TrimSpace(c.String()), " // ")
			var word uint32
			if _, err := fmt.Sscanf(code, "WORD $0x%x", &word); err != nil {
				t.Fatalf("%q: %v", c.String(), err)
			}
			instruction, err := arm64asm.Decode(binary.LittleEndian.AppendUint32(nil, word))
			if err != nil {
				t.Fatalf("%s: %v", comment, err)
			}
			// The disassembler leaves the V out of some names.
			got := "V" + strings.TrimPrefix(arm64asm.GoSyntax(instruction, 0, nil, nil), "V")
			if got != comment {
				t.Errorf("%s is %s, not %s", code, got, comment)
				break
			}
		}
	}
}
