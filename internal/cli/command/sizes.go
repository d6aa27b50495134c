package command

import (
	"slices"
	"strconv"
	"strings"

	"github.com/proxgen/proxgen/gen"
	"github.com/proxgen/proxgen/internal/cli/usage"
	"github.com/proxgen/proxgen/internal/formula"
	"github.com/proxgen/proxgen/spec"
)

// withSizes applies the values of --set that are sizes, and returns the spec that results with the other values.
// A size is compiled in, so it is changed in the text, which is then read anew.
func withSizes(s *spec.Spec, settings []string) (*spec.Spec, []string, error) {
	if s.Formulas == nil {
		return s, settings, nil
	}
	var others []string
	for _, list := range settings {
		for setting := range strings.SplitSeq(list, ",") {
			name, text, _ := strings.Cut(setting, "=")
			i := slices.IndexFunc(s.Formulas.Settings, func(size formula.Setting) bool { return size.Name == strings.TrimSpace(name) })
			if i < 0 {
				others = append(others, setting)
				continue
			}
			value, err := strconv.Atoi(strings.TrimSpace(text))
			if err != nil || value < 1 {
				return nil, nil, usage.Errorf("--set %s: %s is a size, so it must be a whole number above 0", setting, name)
			}
			source, ok := replaced(s.Source, s.Formulas.Settings[i].Source, strconv.Itoa(value))
			if !ok {
				return nil, nil, usage.Errorf("--set %s: the spec must give %s as a plain number, not by an alias", setting, name)
			}
			if s, err = gen.Parse(s.File, source); err != nil {
				return nil, nil, err
			}
		}
	}
	return s, others, nil
}

// replaced returns source with text in place of old, and whether old was there.
func replaced(source []byte, old formula.Source, text string) ([]byte, bool) {
	lines := strings.SplitAfter(strings.NewReplacer("\r\n", "\n", "\r", "\n").Replace(string(source)), "\n")
	if old.Pos.Line > len(lines) {
		return nil, false
	}
	line := []rune(lines[old.Pos.Line-1])
	at := min(old.Pos.Column-1, len(line))
	rest := strings.TrimLeft(string(line[at:]), `"'`)
	after, ok := strings.CutPrefix(rest, old.Text)
	lines[old.Pos.Line-1] = strings.TrimSuffix(string(line), rest) + text + after
	return []byte(strings.Join(lines, "")), ok
}
