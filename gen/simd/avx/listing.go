package avx

import (
	"fmt"

	"github.com/mmcloughlin/avo/operand"
)

// listing is the body of a function, in paragraphs that each start at a label or a comment.
// avo prints the operands. Its printer of whole files would bring in go/types, which takes
// longer to compile than any package of the compiler, and so delays a user's first run.
type listing struct {
	text      []byte
	paragraph []line // not yet in the text
}

type line struct {
	opcode   string
	operands []operand.Op
}

func (l *listing) label(name string) {
	l.startParagraph()
	l.text = fmt.Appendf(l.text, "%s:\n", name)
}

func (l *listing) comment(lines ...string) {
	l.startParagraph()
	for _, text := range lines {
		l.text = fmt.Appendf(l.text, "\t// %s\n", text)
	}
}

func (l *listing) startParagraph() {
	if len(l.paragraph) > 0 {
		l.text = append(l.finish(), '\n')
	}
}

// finish ends the paragraph, with its operands in a column, and returns all the text.
func (l *listing) finish() []byte {
	column := 0
	for _, in := range l.paragraph {
		if len(in.operands) > 0 {
			column = max(column, len(in.opcode)+1)
		}
	}
	for _, in := range l.paragraph {
		l.text = append(append(l.text, '\t'), in.opcode...)
		for i, op := range in.operands {
			if i == 0 {
				l.text = fmt.Appendf(l.text, "%*s%s", column-len(in.opcode), "", op.Asm())
			} else {
				l.text = append(append(l.text, ", "...), op.Asm()...)
			}
		}
		l.text = append(l.text, '\n')
	}
	l.paragraph = l.paragraph[:0]
	return l.text
}
