package syntax

import (
	"fmt"
	"regexp"
	"strings"
	"unicode"
	"unicode/utf8"
)

type tokenKind uint8

const (
	endToken tokenKind = iota
	numberToken
	nameToken
	stringToken
	signToken
)

type token struct {
	kind       tokenKind
	text       string
	start, end int
}

func (t token) String() string {
	if t.kind == endToken {
		return "the end of the formula"
	}
	const most = 40
	if runes := []rune(t.text); len(runes) > most {
		return fmt.Sprintf("%q", string(runes[:most])+"...")
	}
	return fmt.Sprintf("%q", t.text)
}

var (
	numberPattern = regexp.MustCompile(`^([0-9]+(_[0-9]+)*(\.([0-9]+(_[0-9]+)*)?)?|\.[0-9]+(_[0-9]+)*)([eE][-+]?[0-9]+)?`)
	namePattern   = regexp.MustCompile(`^[\pL_][\pL\p{Nd}\pM_]*`)
	signPattern   = regexp.MustCompile(`^(\*\*|//|==|<=|>=|>>|<<|\.\.\.|[-+*/@()\[\]{},:=.])`)
)

// slips are spellings of other languages and of print, longest first.
var slips = []struct{ text, advice string }{
	{"=<", "write <= for at most"},
	{"=>", "write >= for at least"},
	{"!=", "!= does not give a convex set; a constraint is ==, <=, >= or >>"},
	{"&&", "write each constraint as an entry of its own"},
	{".*", "write * for the product by element"},
	{"./", "write / for the quotient by element"},
	{".^", "write ** for a power"},
	{"^T", "write .T for a transpose, as in A.T"},
	{"^", "write ** for a power, as in x**2"},
	{"²", "write **2 for a square"},
	{"≤", "write <= for at most"},
	{"≥", "write >= for at least"},
	{"−", "this is a typographic minus; write -"},
	{"–", "this is a dash; write -"},
	{"×", "write * for the product by element, or @ for the matrix product"},
	{"·", "write * for the product by element, or @ for the matrix product"},
	{"|", "write abs(x) or norm(x) in place of bars"},
	{"‖", "write norm(x) in place of bars"},
	{";", "write each formula as an entry of its own"},
	{"&", "write each constraint as an entry of its own"},
}

// scan returns the tokens of text, the last of which is an endToken.
func scan(text string) ([]token, *Error) {
	var tokens []token
	last := 0 // where the last token ends
	for at := 0; at < len(text); {
		c, width := utf8.DecodeRuneInString(text[at:])
		switch {
		case unicode.IsSpace(c):
			at += width
		case c == '#': // YAML leaves comments in block scalars
			line, _, _ := strings.Cut(text[at:], "\n")
			at += len(line)
		default:
			next, err := scanToken(text, at, len(tokens) > 0 && last == at && endsValue(tokens[len(tokens)-1]))
			if err != nil {
				return nil, err
			}
			tokens, at, last = append(tokens, next), next.end, next.end
		}
	}
	return append(tokens, token{start: last, end: last}), nil
}

func endsValue(t token) bool { return t.kind == nameToken || t.text == ")" || t.text == "]" }

func scanToken(text string, at int, afterValue bool) (token, *Error) {
	rest := text[at:]
	take := func(kind tokenKind, n int) (token, *Error) { return token{kind, rest[:n], at, at + n}, nil }
	refuse := func(format string, args ...any) (token, *Error) {
		return token{}, &Error{At: at, Message: fmt.Sprintf(format, args...)}
	}
	for _, slip := range slips {
		if strings.HasPrefix(rest, slip.text) {
			return refuse("%s", slip.advice)
		}
	}
	if number := numberPattern.FindString(rest); number != "" {
		return take(numberToken, len(number))
	}
	if name := namePattern.FindString(rest); name != "" {
		return take(nameToken, len(name))
	}
	if sign := signPattern.FindString(rest); sign != "" {
		return take(signToken, len(sign))
	}
	switch c, _ := utf8.DecodeRuneInString(rest); {
	case (c == '\'' || c == '’') && afterValue:
		return refuse("write .T for a transpose, as in A.T")
	case c == '\'' || c == '"':
		length := strings.IndexRune(rest[1:], c)
		if length < 0 {
			return refuse("this quotation is never closed")
		}
		return take(stringToken, length+2)
	case c == '<' || c == '>':
		return refuse("a strict inequality need have no optimum; write %c=, with a margin if you need one", c)
	default:
		return refuse("%q has no meaning in a formula", c)
	}
}
