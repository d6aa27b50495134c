package programfile

import (
	"fmt"
	"math"
	"strconv"
	"strings"

	"github.com/proxgen/proxgen/runtime/conic"
)

// sdpa reads the sparse SDPA format: minimise c'x with the sum of F_i x_i - F_0 semidefinite.
type sdpa struct {
	builder
	lines
	claims
}

func parseSDPA(text string) (*File, error) {
	plain := strings.NewReplacer(",", " ", "(", " ", ")", " ", "{", " ", "}", " ", "=", " = ").Replace(text)
	s := sdpa{lines: lines{rest: plain, comments: `"*`}, claims: claims{fileLength: len(text)}}
	s.firstIndex = 1
	n, count := s.size("the number of variables"), s.size("the number of blocks")
	s.list(count, "block sizes", s.addBlock)
	s.list(n, "costs", func(field string) { s.Program.Q[s.addVariables(1)] = s.number(field) })
	s.Columns = n
	s.comments = `"`
	s.readEntries()
	return s.finish(&s.lines)
}

// size reads a line that starts with a count. Any text may follow.
func (s *sdpa) size(what string) int {
	if !s.need(what) {
		return 0
	}
	return s.whole(s.fields[0], what, 1, math.MaxInt32)
}

// list reads count fields, on as many lines as they take. Text may follow the last.
func (s *sdpa) list(count int, what string, take func(field string)) {
	for read := 0; read < count && s.need(fmt.Sprintf("the rest of the %d %s", count, what)); {
		for _, field := range s.fields {
			if read++; read <= count {
				take(field)
			} else if _, err := strconv.ParseFloat(field, 64); err == nil {
				s.fail("there should be %d %s, but they do not end with a line", count, what)
			} else {
				break
			}
		}
	}
}

func (s *sdpa) addBlock(field string) {
	size, number := s.whole(field, "the size of a block", -math.MaxInt32, math.MaxInt32), len(s.blocks)+1
	b := block{name: "block" + strconv.Itoa(number), order: max(size, -size), diagonal: size <= 1}
	switch {
	case s.err != nil:
	case size == 0:
		s.fail("block %d has the size 0", number)
	case b.diagonal && s.add(&s.lines, float64(b.order), float64(b.order)):
		b.first = len(s.rowNames)
		for i := range b.order {
			s.addRow(fmt.Sprintf("%s[%d]", b.name, i+1), 0, math.Inf(1))
		}
	case !b.diagonal && s.addMatrix(&s.lines, b.order):
		b.first = s.addCone(b.name, conic.Cone{Kind: conic.Semidefinite, Size: b.order})
	}
	s.blocks = append(s.blocks, b)
}

func (s *sdpa) readEntries() {
	var given entries // the rows of A count downwards from -1, and F_0 is column 0
	for integers := false; s.next(); {
		if rest, comment := strings.CutPrefix(s.fields[0], "*"); comment {
			integers = s.readComment(rest, integers)
			continue
		}
		f := s.fields
		if len(f) < 5 || len(f) > 5 && !strings.ContainsAny(f[5][:1], `*"`) {
			s.fail("an entry needs a matrix, a block, a row, a column and a value, but the line has %d fields", len(f))
			return
		}
		k := s.whole(f[0], "the matrix", 0, s.Columns)
		b := s.blocks[s.whole(f[1], "the block", 1, len(s.blocks))-1]
		i, j := s.whole(f[2], "the row", 1, b.order)-1, s.whole(f[3], "the column", 1, b.order)-1
		place, factor := triangle(i, j)
		switch {
		case !b.diagonal:
			given.add(b.first+place, k, factor*s.number(f[4]), s.line)
		case i == j:
			given.add(-1-b.first-i, k, s.number(f[4]), s.line)
		default:
			s.fail("%s is diagonal, but the entry is at row %d and column %d", b.name, i+1, j+1)
		}
	}
	if len(given) == 0 {
		s.fail("the file ends before its first entry; it may be cut short")
	}
	given.refuseRepeats(&s.lines, "; give one triangle only")
	for _, e := range given {
		switch row, j := int(e.row), int(e.col)-1; {
		case row < 0 && j < 0:
			s.Program.RowLower[-1-row] = e.value
		case row < 0:
			s.a.add(-1-row, j, e.value, 0)
		case j < 0:
			s.Program.H[row] = -e.value
		default:
			s.g.add(row, j, e.value, 0)
		}
	}
}

// readComment finds the integer variables that SCIP-SDP lists in comments, after
// *INTEGER. It returns whether that list goes on.
func (s *sdpa) readComment(word string, integers bool) bool {
	if _, err := strconv.Atoi(word); err == nil && integers {
		s.Integers = append(s.Integers, s.whole(word, "the integer variable", 1, s.Columns)-1)
		return true
	}
	if word == "RANK1" {
		s.fail("a constraint on the rank is not convex")
	}
	return strings.HasPrefix(word, "INTEGER")
}
