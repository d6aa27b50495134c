package dataset

import (
	"encoding/csv"
	"errors"
	"slices"
	"strconv"
	"strings"
	"unicode/utf8"

	"github.com/proxgen/proxgen/internal/cli/usage"
	"github.com/proxgen/proxgen/runtime/dataio"
)

// Flag is an option of the file readers, as the command line spells it.
type Flag struct {
	Name, Help string
	Choices    []string // for completion
	selects    bool     // picks columns, and so concerns one file only
	set        func(o *Options, value string) error
}

// Options are those of one file.
type Options struct {
	dataio.Options
	Missing Missing
	Role    map[Role]string // the column of each
}

// Roles returns those that have a column, in the order of a table's extra columns.
func (o *Options) Roles() []Role {
	return slices.DeleteFunc(Roles(), func(r Role) bool { return o.Role[r] == "" })
}

// ForReader returns the options as the reader takes them.
func (o *Options) ForReader() dataio.Options {
	options := o.Options
	for _, role := range o.Roles() {
		options.Extra = append(options.Extra, o.Role[role])
	}
	return options
}

func (r Role) flag(help string) Flag {
	return Flag{Name: string(r), Help: help, selects: true, set: func(o *Options, v string) error {
		if o.Role == nil {
			o.Role = map[Role]string{}
		}
		if o.Role[r] = v; v == "" {
			return errors.New("it must name a column")
		}
		return nil
	}}
}

// Flags lists the readers' options.
func Flags() []Flag {
	return []Flag{
		{Name: "target", Help: "the `COLUMN` that holds the labels: a name, a number from 1, or last", selects: true,
			set: func(o *Options, v string) error { o.Target = v; return nil }},
		{Name: "columns", Help: "use only these `COLUMNS`, as in age,height or 2-5", selects: true,
			set: func(o *Options, v string) error { return appendList(&o.Columns, v) }},
		{Name: "drop", Help: "leave out these `COLUMNS`", selects: true,
			set: func(o *Options, v string) error { return appendList(&o.Drop, v) }},
		{Name: "id", Help: "carry these `COLUMNS` along as text, to predict and --out", selects: true,
			set: func(o *Options, v string) error { return appendList(&o.ID, v) }},
		{Name: "categorical", Help: "take the values of these `COLUMNS` as levels, even if they are numbers", selects: true,
			set: func(o *Options, v string) error { return appendList(&o.Categorical, v) }},
		{Name: "missing", Help: "leave out rows with gaps, or fill these in: `drop|mean`", Choices: []string{string(Drop), string(Mean)},
			set: func(o *Options, v string) error {
				if o.Missing, o.Gaps = Missing(strings.ToLower(v)), true; o.Missing != Drop && o.Missing != Mean {
					return errors.New("it must be drop or mean")
				}
				return nil
			}},
		Weights.flag("the `COLUMN` that says how much each row counts"),
		Exposure.flag("the `COLUMN`, such as years at risk, that multiplies each row's expected count"),
		Event.flag("for cox, the `COLUMN` that is 1 if the time is that of an event, and 0 if it is censored"),
		{Name: "format", Help: "the file's `FORMAT`, if its name and content do not tell",
			Choices: []string{"csv", "tsv", "text", "libsvm", "mtx", "npy", "npz", "png", "jpeg"},
			set:     func(o *Options, v string) error { return o.Format.Set(v) }},
		{Name: "header", Help: "whether the first row names the columns: `yes|no`", Choices: []string{"yes", "no", "auto"},
			set: func(o *Options, v string) error { return o.Header.Set(v) }},
		{Name: "delimiter", Help: "the `CHARACTER` between cells, or tab or space",
			set: func(o *Options, v string) error { return setRune(&o.Delimiter, v) }},
		{Name: "decimal", Help: "the decimal `MARK`, . or ,", Choices: []string{".", ","},
			set: func(o *Options, v string) error { return setRune(&o.Decimal, v) }},
		{Name: "encoding", Help: "the `CHARSET`, as in windows-1251",
			set: func(o *Options, v string) error { o.Encoding = v; return nil }},
		{Name: "index-base", Help: "what a LIBSVM, graph or groups file counts from: `0|1`", Choices: []string{"0", "1", "auto"},
			set: func(o *Options, v string) error { return o.IndexBase.Set(v) }},
		{Name: "width", Help: "the `NUMBER` of columns of a LIBSVM file",
			set: func(o *Options, v string) (err error) {
				if o.Width, err = strconv.Atoi(v); err != nil || o.Width < 1 {
					return errors.New("it must be a whole number above 0")
				}
				return nil
			}},
		{Name: "array", Help: "the `MEMBER` of an .npz file",
			set: func(o *Options, v string) error { o.Array = v; return nil }},
	}
}

// Settings holds the values given for each Flag, by its name. A value that
// starts with NAME= concerns only the file of that data.
type Settings map[string][]string

// Options returns the readers' options for a command that reads one file.
func (s Settings) Options() (Options, error) {
	only := &binding{}
	err := s.apply([]*binding{only}, only)
	return only.options, err
}

func (s Settings) apply(bindings []*binding, table *binding) error {
	for _, scoped := range []bool{false, true} { // so that one file's option overrides that for all
		for _, flag := range Flags() {
			for _, given := range s[flag.Name] {
				name, value, _ := strings.Cut(given, "=")
				i := slices.IndexFunc(bindings, func(b *binding) bool { return b.binds(name) && name != given })
				targets := bindings
				switch {
				case scoped != (i >= 0):
					continue
				case scoped:
					targets = bindings[i : i+1]
				case flag.selects && table == nil:
					return usage.Errorf("--%s picks columns, but no --data names a table", flag.Name)
				case flag.selects:
					value, targets = given, []*binding{table}
				default:
					value = given
				}
				for _, b := range targets {
					if err := flag.set(&b.options, value); err != nil {
						return usage.Errorf("--%s %s: %w", flag.Name, given, err)
					}
				}
			}
		}
	}
	return nil
}

// appendList splits at commas; a name that holds one is put in double quotes.
func appendList(list *[]string, value string) error {
	r := csv.NewReader(strings.NewReader(value))
	r.LazyQuotes, r.TrimLeadingSpace = true, true
	items, err := r.Read()
	if err != nil {
		return errors.New("it must be a list of columns, parted by commas")
	}
	*list = append(*list, items...)
	return nil
}

func setRune(r *rune, value string) error {
	switch {
	case value == "tab" || value == `\t`:
		*r = '\t'
	case value == "space":
		*r = ' '
	case utf8.RuneCountInString(value) == 1:
		*r, _ = utf8.DecodeRuneInString(value)
	default:
		return errors.New("it must be one character")
	}
	return nil
}
