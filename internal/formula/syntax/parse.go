package syntax

import (
	"fmt"
	"slices"
	"strconv"
	"strings"
)

// Parse returns the tree of a formula.
func Parse(text string) (*Expr, *Error) {
	if len(text) > MaxLength {
		return nil, &Error{Message: fmt.Sprintf("this formula has %d bytes, and the limit is %d", len(text), MaxLength)}
	}
	tokens, err := scan(text)
	if err != nil {
		return nil, err
	}
	p := &parser{tokens: tokens}
	e := p.comparison()
	if p.peek().kind != endToken {
		p.stray("an operator")
	}
	if p.err != nil {
		return nil, p.err
	}
	return e, nil
}

// parser descends by precedence. After its first error it sees only the end of the text.
type parser struct {
	tokens []token
	next   int
	depth  int
	err    *Error
}

func (p *parser) peek() token { return p.tokens[p.next] }

func (p *parser) take() token {
	t := p.peek()
	p.next = min(p.next+1, len(p.tokens)-1)
	return t
}

func (p *parser) sees(signs ...string) bool {
	return p.peek().kind == signToken && slices.Contains(signs, p.peek().text)
}

func (p *parser) skip(sign string) bool {
	found := p.sees(sign)
	if found {
		p.take()
	}
	return found
}

func (p *parser) fail(at int, format string, args ...any) {
	if p.err == nil {
		p.err = &Error{At: at, Message: fmt.Sprintf(format, args...), Cut: p.peek().kind == endToken}
	}
	p.next = len(p.tokens) - 1
}

// stray reports the next token, which follows a whole value.
func (p *parser) stray(expected string) {
	switch t := p.peek(); {
	case p.sees("="):
		p.fail(t.start, "write == for an equation")
	case p.sees(")", "]", "}") && expected == "an operator":
		p.fail(t.start, "this %s closes nothing", t.text)
	case t.text == "for":
		p.fail(t.start, "formulas have no loops; take slices, as in x[1:] - x[:-1], and sum along an axis")
	case t.text == "and":
		p.fail(t.start, "write each constraint as an entry of its own, or chain them, as in a <= x <= b")
	case t.kind == nameToken || t.kind == numberToken || p.sees("("):
		p.fail(t.start, "expected an operator before %v; a product needs * or @", t)
	default:
		p.fail(t.start, "expected %s, but found %v", expected, t)
	}
}

// span completes e, which ends with the last token taken.
func (p *parser) span(e Expr, start int) *Expr {
	e.Start, e.End, e.At = start, max(start, p.tokens[max(p.next-1, 0)].end), max(e.At, start)
	return &e
}

func (p *parser) comparison() *Expr {
	start := p.peek().start
	e := Expr{Kind: Comparison, Args: []*Expr{p.sum()}, At: p.peek().start}
	for p.sees("==", "<=", ">=", ">>", "<<") {
		e.Relations = append(e.Relations, p.take().text)
		e.Args = append(e.Args, p.sum())
	}
	if len(e.Args) == 1 {
		return e.Args[0]
	}
	return p.span(e, start)
}

func (p *parser) sum() *Expr     { return p.chain(p.product, "+", "-") }
func (p *parser) product() *Expr { return p.chain(p.signed, "*", "/", "//", "@") }

func (p *parser) chain(operand func() *Expr, signs ...string) *Expr {
	start := p.peek().start
	left := operand()
	for p.sees(signs...) {
		sign := p.take()
		left = p.span(Expr{Kind: Binary, Text: sign.text, At: sign.start, Args: []*Expr{left, operand()}}, start)
	}
	return left
}

func (p *parser) signed() *Expr {
	start := p.peek().start
	p.depth++
	defer func() { p.depth-- }()
	switch {
	case p.depth > MaxDepth:
		p.fail(start, "this is nested more than %d deep, which is the limit", MaxDepth)
	case p.skip("+"):
		return p.signed()
	case p.skip("-"):
		return p.span(Expr{Kind: Negation, Args: []*Expr{p.signed()}}, start)
	}
	base := p.suffixed()
	if at := p.peek().start; p.skip("**") {
		return p.span(Expr{Kind: Binary, Text: "**", At: at, Args: []*Expr{base, p.signed()}}, start)
	}
	return base
}

func (p *parser) suffixed() *Expr {
	start := p.peek().start
	e := p.operand()
	for {
		switch open := p.peek(); {
		case p.skip("."):
			name := p.take()
			if name.kind != nameToken {
				p.fail(open.start, "expected T after this dot")
			}
			e = p.span(Expr{Kind: Attribute, Text: name.text, At: name.start, Args: []*Expr{e}}, start)
			if p.sees("(") {
				p.fail(name.start, "functions stand alone: write %[1]s(x), not x.%[1]s() or np.%[1]s(x)", name.text)
			}
		case p.skip("["):
			index := Expr{Kind: Index, At: open.start, Args: []*Expr{e}}
			p.items(open, "]", func() { index.Args = append(index.Args, p.subscript()) })
			e = p.span(index, start)
		case e.Kind == Name && p.skip("("):
			call := Expr{Kind: Call, Text: e.Text}
			p.items(open, ")", func() { p.argument(&call) })
			e = p.span(call, start)
		default:
			return e
		}
	}
}

// items reads what stands between commas, up to the closing bracket, and reports whether there was a comma.
func (p *parser) items(open token, closing string, item func()) (comma bool) {
	for more := true; !p.skip(closing); {
		switch {
		case p.peek().kind == endToken:
			p.fail(open.start, "this %s is never closed", open.text)
			return comma
		case !more:
			p.stray("a comma or " + closing)
		default:
			item()
			more = p.skip(",")
			comma = comma || more
		}
	}
	return comma
}

func (p *parser) argument(call *Expr) {
	switch name := p.peek(); {
	case name.kind == nameToken && p.tokens[p.next+1].text == "=":
		p.next += 2
		call.Keywords = append(call.Keywords, Keyword{name.text, name.start, p.comparison()})
	case len(call.Keywords) > 0:
		p.fail(name.start, "an argument without a name cannot follow one with a name")
	default:
		call.Args = append(call.Args, p.comparison())
	}
}

func (p *parser) subscript() *Expr {
	start := p.peek().start
	if p.skip("...") {
		return p.span(Expr{Kind: Ellipsis}, start)
	}
	parts := make([]*Expr, 3)
	for i := range parts {
		if !p.sees(":") && (i == 0 || !p.sees(",", "]") && p.peek().kind != endToken) {
			parts[i] = p.comparison()
		}
		if i == 0 && !p.sees(":") {
			return parts[0]
		}
		if i == 2 || !p.skip(":") {
			break
		}
	}
	return p.span(Expr{Kind: Range, Args: parts}, start)
}

func (p *parser) operand() *Expr {
	t := p.peek()
	var e Expr
	switch {
	case t.kind == numberToken:
		value, err := strconv.ParseFloat(strings.ReplaceAll(p.take().text, "_", ""), 64)
		if err != nil {
			p.fail(t.start, "float64 cannot hold %v", t)
		}
		e = Expr{Kind: Number, Value: value}
	case t.kind == nameToken:
		e = Expr{Kind: Name, Text: p.take().text}
	case t.kind == stringToken:
		e = Expr{Kind: String, Text: p.take().text[1 : len(t.text)-1]}
	case p.skip("["):
		e.Kind = List
		p.items(t, "]", func() { e.Args = append(e.Args, p.comparison()) })
	case p.skip("("):
		e.Kind = List
		if comma := p.items(t, ")", func() { e.Args = append(e.Args, p.comparison()) }); !comma && len(e.Args) == 1 {
			return e.Args[0]
		}
	case p.skip("{"):
		e.Kind = Mapping
		p.items(t, "}", func() {
			key := p.take()
			if key.kind != nameToken && key.kind != stringToken || !p.skip(":") {
				p.fail(key.start, "expected a key and a colon, as in {size: 5}")
			}
			e.Keywords = append(e.Keywords, Keyword{strings.Trim(key.text, `"'`), key.start, p.comparison()})
		})
	default:
		p.fail(t.start, "expected a value, but found %v", t)
	}
	return p.span(e, t.start)
}
