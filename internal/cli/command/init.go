package command

import (
	"cmp"
	"embed"
	"fmt"
	"io/fs"
	"os"
	"path"
	"path/filepath"
	"regexp"
	"slices"
	"strings"

	"github.com/proxgen/proxgen/gen"
	"github.com/proxgen/proxgen/generated"
	"github.com/proxgen/proxgen/internal/cli/dataset"
	"github.com/proxgen/proxgen/internal/cli/generate"
	"github.com/proxgen/proxgen/internal/cli/result"
	"github.com/proxgen/proxgen/internal/cli/usage"
	"github.com/proxgen/proxgen/internal/order"
)

// Init is proxgen init.
type Init struct {
	Kind         string // empty to list the kinds
	Dir, Package string
}

// Kind is an entry of the gallery.
type Kind struct {
	Name, Summary string
	source        []byte
}

//go:embed models/*.yaml
var moreModels embed.FS

// Kinds lists the gallery and a few more models: first the models, then the entries that show a method.
func Kinds() []Kind {
	var models, methods []Kind
	files, _ := fs.Glob(moreModels, "models/*") // embedded
	for _, file := range files {
		source, _ := moreModels.ReadFile(file)
		models = append(models, Kind{strings.TrimSuffix(path.Base(file), ".yaml"), firstSentence(string(source)), source})
	}
	folders, _ := fs.ReadDir(generated.Templates(), ".") // embedded
	for _, folder := range folders {
		source, err := fs.ReadFile(generated.Templates(), path.Join(folder.Name(), folder.Name()+".yaml"))
		kind := Kind{folder.Name(), firstSentence(string(source)), source}
		switch {
		case err != nil:
		case strings.Contains(string(source), "\nmethod:"):
			methods = append(methods, kind)
		default:
			models = append(models, kind)
		}
	}
	order.By(models, func(a, b Kind) int { return cmp.Compare(a.Name, b.Name) })
	return append(models, methods...)
}

// firstSentence reads the comment with which a spec opens.
func firstSentence(source string) string {
	var words []string
	for line := range strings.Lines(source) {
		comment, ok := strings.CutPrefix(line, "#")
		if !ok {
			break
		}
		words = append(words, strings.Fields(comment)...)
	}
	sentence, _, _ := strings.Cut(strings.Join(words, " ")+" ", ". ")
	return strings.TrimSpace(sentence)
}

// Run writes a spec, and a Go file with its go:generate line.
func (o *Init) Run(c *Console) error {
	kinds := Kinds()
	var names []string
	list := result.NewTable(c.Out)
	for _, k := range kinds {
		names = append(names, k.Name)
		fmt.Fprintf(list, "%s\t%s\n", k.Name, k.Summary)
	}
	if o.Kind == "" {
		return list.Flush()
	}
	i := slices.Index(names, strings.ReplaceAll(strings.ToLower(o.Kind), "-", "_"))
	if i < 0 {
		return usage.Errorf("there is no kind %q; the kinds are %s", o.Kind, strings.Join(names, ", "))
	}
	kind, specName := kinds[i], kinds[i].Name+".yaml"
	s, err := gen.Parse(filepath.Join(o.Dir, specName), kind.source)
	if err != nil {
		return err
	}
	pkg, err := generate.Package(o.Dir, o.Package)
	if err != nil {
		return err
	}
	changes := []generate.Change{
		{Path: s.File, Content: kind.source},
		{Path: filepath.Join(o.Dir, kind.Name+"_generate.go"), Content: fmt.Appendf(nil, "package %s\n\n//go:generate go tool proxgen generate %s\n", pkg, specName)},
	}
	if content, err := fs.ReadFile(generated.Templates(), kind.Name+"/functions.go"); err == nil {
		content = regexp.MustCompile(`(?m)^package \w+$`).ReplaceAllLiteral(content, []byte("package "+pkg))
		changes = append(changes, generate.Change{Path: filepath.Join(o.Dir, "functions.go"), Content: content})
	}
	var written []string
	for _, change := range changes {
		if _, err := os.Lstat(change.Path); err == nil {
			return fmt.Errorf("%s exists, and is not overwritten; move it, or name another folder with -o", change.Path)
		}
		written = append(written, change.Path)
	}
	if err := generate.Apply(changes); err != nil {
		return err
	}
	example, advice := dataset.Example(s), ""
	if strings.Contains(example, ",") {
		advice = "    For a table with a column of labels, add --target COLUMN.\n"
	}
	_, err = fmt.Fprintf(c.Out, "Wrote %s.\n\nTo solve it on your data:\n    proxgen solve %s %s\n%s\nTo call it from Go, in a module that has proxgen as a tool:\n    go generate ./...\n",
		strings.Join(written, ", "), s.File, strings.TrimPrefix(example, "no --data"), advice)
	return err
}
