package spec

import (
	"go/token"
	"path/filepath"
	"strconv"
	"strings"
	"unicode"
	"unicode/utf8"

	"golang.org/x/text/unicode/norm"
)

// What a name may hold beside letters and digits. A size has no hyphen: d-1 would look like a sum.
const (
	nameSigns = "_-."
	sizeSigns = "_"
)

// checkName reports whether n can stand in a Go comment and in a binding on the command line.
func (r *reader) checkName(n *node, what, signs string) bool {
	first, _ := utf8.DecodeRuneInString(n.text)
	_, numeric := parseNumber(n.text)
	foreign := strings.IndexFunc(n.text, func(c rune) bool {
		return !unicode.In(c, unicode.Letter, unicode.Number, unicode.Mark) && !strings.ContainsRune(signs, c)
	})
	switch {
	case n.text == "":
		r.Errorf(n.pos, "expected a name for %s, but found %s", what, n)
	case numeric:
		r.Errorf(n.pos, "%s cannot name %s: it reads as a number", n, what)
	case utf8.RuneCountInString(n.text) > maxNameLength:
		r.Errorf(n.pos, "%s cannot name %s: the limit is %d characters", n, what, maxNameLength)
	case foreign >= 0:
		c, _ := utf8.DecodeRuneInString(n.text[foreign:])
		r.Errorf(n.pos, "%s cannot name %s: it holds %q; use letters, digits and _", n, what, c)
	case !unicode.IsLetter(first) && first != '_':
		r.Errorf(n.pos, "%s cannot name %s: it must start with a letter", n, what)
	default:
		return true
	}
	return false
}

// exported turns any text into an exported Go identifier. The prefix goes
// before one that would not start with a capital.
func exported(text, prefix string) string {
	var name []rune
	startsWord := true
	for _, c := range norm.NFKC.String(text) {
		switch {
		case unicode.IsMark(c):
		case !unicode.IsLetter(c) && !unicode.IsDigit(c):
			startsWord = true
		case startsWord:
			name, startsWord = append(name, unicode.ToUpper(c)), false
		default:
			name = append(name, c)
		}
	}
	if !token.IsExported(string(name)) {
		return prefix + string(name)
	}
	return string(name)
}

// nameFromFile gives FusedLasso for specs/fused_lasso.yaml.
func nameFromFile(file string) string {
	base := filepath.Base(file)
	return exported(strings.TrimSuffix(base, filepath.Ext(base)), "Problem")
}

// goNames gives each name an exported identifier of its own. Where two would
// share one, as a and A, a name that is spelled so keeps it, or else the first;
// the others get a number.
func goNames(names []string) []string {
	result := make([]string, len(names))
	owner := map[string]int{}
	for i, name := range names {
		result[i] = exported(name, "X")
		if _, taken := owner[result[i]]; !taken || name == result[i] {
			owner[result[i]] = i
		}
	}
	last := map[string]int{}
	for i, wanted := range result {
		if owner[wanted] == i {
			continue
		}
		stem := wanted
		if c, _ := utf8.DecodeLastRuneInString(stem); unicode.IsDigit(c) {
			stem += "_"
		}
		for taken := true; taken; _, taken = owner[result[i]] {
			last[stem] = max(last[stem], 1) + 1
			result[i] = stem + strconv.Itoa(last[stem])
		}
		owner[result[i]] = i
	}
	return result
}
