package dataio

import (
	"bytes"
	"regexp"
)

// lines walks the lines that are neither blank nor comments.
type lines struct {
	rest   []byte
	text   []byte // the current line, without the space around it
	number int
}

func (l *lines) next() bool {
	for len(l.rest) > 0 {
		l.text, l.rest = cutLine(l.rest)
		l.number++
		if l.text = bytes.TrimSpace(l.text); len(l.text) > 0 && !isComment(l.text) {
			return true
		}
	}
	return false
}

func cutLine(text []byte) (line, rest []byte) {
	if end := bytes.IndexByte(text, '\n'); end >= 0 {
		return text[:end], text[end+1:]
	}
	return text, nil
}

func countByte(text []byte, c byte) int { return bytes.Count(text, []byte{c}) }

// isComment reports whether text starts with #, % or //. A spreadsheet's
// error value, such as #N/A, is a cell: skipping it would lose a row.
func isComment(text []byte) bool {
	switch {
	case len(text) == 0:
		return false
	case text[0] == '#':
		return !isSheetError(text)
	}
	return text[0] == '%' || len(text) > 1 && text[0] == '/' && text[1] == '/'
}

// isSheetError knows the values by their form, which holds in most languages:
// #N/A, #NV, a row of #, or capitals that end in ! or ?.
func isSheetError(text []byte) bool {
	if end := bytes.IndexAny(text, ",;|\t "); end >= 0 {
		if end >= 4 && countByte(text[:end], '#') == end && text[end] != ' ' {
			return true
		}
		text = text[:end]
	}
	return len(text) <= 24 && sheetError.Match(text)
}

var sheetError = regexp.MustCompile(`^#(NV|NA|\p{Lu}/\p{Lu}|[\p{Lu}/0¡¿]{2,}[!?])$`)

func isBlank(c byte) bool { return c == ' ' || c == '\t' }

func skipBlanks(s []byte) []byte {
	for len(s) > 0 && isBlank(s[0]) {
		s = s[1:]
	}
	return s
}

// cutField returns the text up to the first blank, and what follows the blanks.
func cutField(s []byte) (field, rest []byte) {
	n := 0
	for n < len(s) && !isBlank(s[n]) {
		n++
	}
	return s[:n], skipBlanks(s[n:])
}
