package command

import (
	"slices"
	"strings"

	"github.com/proxgen/proxgen/gen"
	"github.com/proxgen/proxgen/internal/cli/dataset"
	"github.com/proxgen/proxgen/internal/order"
	"github.com/proxgen/proxgen/spec"
)

// completions offers nothing for a spec that cannot be read.
func completions(specFile string, list func(*spec.Spec) []string) []string {
	s, err := loadSpec(specFile, "")
	if err != nil {
		return nil
	}
	return slices.Compact(order.Sorted(list(s)))
}

// DataCompletions lists the beginnings of --data for a shell.
func DataCompletions(specFile string) []string {
	return completions(specFile, func(s *spec.Spec) (names []string) {
		for word := range strings.FieldsSeq(dataset.Example(s)) {
			if binding, ok := strings.CutSuffix(word, "=FILE"); ok {
				names = append(names, binding+"=")
			}
		}
		for _, d := range s.Data {
			names = append(names, d.Name+"=")
		}
		return names
	})
}

// ParamCompletions lists the params for a shell, each with a suffix.
func ParamCompletions(specFile, suffix string) []string {
	return completions(specFile, func(s *spec.Spec) (names []string) {
		for _, p := range s.Params {
			names = append(names, p.Name+suffix)
		}
		return names
	})
}

// MethodCompletions lists the algorithms that can solve a spec.
func MethodCompletions(specFile string) []string {
	return completions(specFile, func(s *spec.Spec) []string {
		names := []string{string(spec.Auto)}
		for _, m := range gen.Candidates(s, gen.Options{}) {
			names = append(names, string(m.Algorithm))
		}
		return names
	})
}
