package dataset

import (
	"slices"
	"strings"

	"github.com/proxgen/proxgen/internal/cli/usage"
	"github.com/proxgen/proxgen/internal/order"
	"github.com/proxgen/proxgen/spec"
)

// binding is one --data: a file and the data that it fills.
type binding struct {
	data    []*spec.Data
	file    string
	options Options
}

func (b *binding) binds(name string) bool {
	return slices.ContainsFunc(b.data, func(d *spec.Data) bool { return d.Name == name })
}

func isArray(d *spec.Data) bool { return d.Type != spec.GroupsData && d.Type != spec.GraphData }

// parseBindings reads the values of --data, which may fill each of the spec's data once.
func parseBindings(s *spec.Spec, values []string) ([]*binding, error) {
	var bindings []*binding
	bound, stdin := map[*spec.Data]bool{}, false
	for _, value := range values {
		names, file, ok := strings.Cut(value, "=")
		if !ok || names == "" || file == "" {
			return nil, usage.Errorf("--data %s is not of the form NAME=FILE; this spec takes %s", value, Example(s))
		}
		if file == "-" && stdin {
			return nil, usage.Errorf("--data %s: only one file can come from standard input", value)
		}
		stdin = stdin || file == "-"
		b := &binding{file: file}
		for name := range strings.SplitSeq(names, ",") {
			i := slices.IndexFunc(s.Data, func(d *spec.Data) bool { return d.Name == strings.TrimSpace(name) })
			switch {
			case i < 0:
				return nil, usage.Errorf("--data %s: the spec has no data called %q; it takes %s", value, name, Example(s))
			case bound[s.Data[i]]:
				return nil, usage.Errorf("--data %s: %s is given twice", value, name)
			}
			b.data, bound[s.Data[i]] = append(b.data, s.Data[i]), true
		}
		if len(b.data) > 1 && !b.isArchive() {
			order.By(b.data, func(x, y *spec.Data) int { return len(y.Shape) - len(x.Shape) })
			if len(b.data) > 2 || !isArray(b.data[0]) || !isArray(b.data[1]) || len(b.data[1].Shape) != 1 {
				return nil, usage.Errorf("--data %s: one file holds at most rows and a vector of labels; give each a --data of its own, and pick its columns with --columns NAME=COLUMNS", value)
			}
		}
		bindings = append(bindings, b)
	}
	return bindings, nil
}

// unbound returns the data that neither a file nor a flag such as --weights fills.
func unbound(s *spec.Spec, bindings []*binding, settings Settings) ([]*spec.Data, error) {
	rest := slices.DeleteFunc(slices.Clone(s.Data), func(d *spec.Data) bool {
		return slices.ContainsFunc(bindings, func(b *binding) bool { return b.binds(d.Name) })
	})
	for _, role := range Roles() {
		if settings[string(role)] == nil {
			continue
		}
		d := role.data(LossTerm(s))
		i := slices.Index(rest, d)
		if i < 0 {
			return nil, usage.Errorf("--%s fills the data %s, and so does --data; give only one of them", role, d.Name)
		}
		rest = slices.Delete(rest, i, i+1)
	}
	return rest, nil
}

func errUnbound(s *spec.Spec, data []*spec.Data) error {
	var names []string
	for _, d := range data {
		names = append(names, d.Name)
	}
	return usage.Errorf("no file is given for the data %s; this spec takes %s", strings.Join(names, ", "), Example(s))
}

// isArchive reports whether the file holds arrays by name.
func (b *binding) isArchive() bool {
	return strings.HasSuffix(strings.TrimSuffix(strings.ToLower(b.file), ".gz"), ".npz")
}

// mainTable returns the file that --target, --columns and --drop concern: the
// first with rows and labels, else the first matrix, else the first array.
func mainTable(bindings []*binding) *binding {
	for _, suits := range []func(*binding) bool{
		func(b *binding) bool { return len(b.data) > 1 },
		func(b *binding) bool { return len(b.data[0].Shape) == 2 },
		func(b *binding) bool { return isArray(b.data[0]) },
	} {
		if i := slices.IndexFunc(bindings, suits); i >= 0 {
			return bindings[i]
		}
	}
	return nil
}

// Example returns the --data flags that s needs, with stand-ins for the files.
func Example(s *spec.Spec) string {
	var flags []string
	paired := map[*spec.Data]bool{}
	for _, t := range s.Terms {
		if len(t.Operator) != 1 || t.Target == nil {
			continue
		}
		if a, b := t.Operator[0].Matrix, t.Target.Data; a != nil && b != nil && len(b.Shape) == 1 && !paired[a] && !paired[b] {
			flags, paired[a], paired[b] = append(flags, "--data "+a.Name+","+b.Name+"=FILE"), true, true
		}
	}
	for _, d := range s.Data {
		if !paired[d] {
			flags = append(flags, "--data "+d.Name+"=FILE")
		}
	}
	if flags == nil {
		return "no --data"
	}
	return strings.Join(flags, " ")
}
