package manual

import (
	"math"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"testing"

	"github.com/proxgen/proxgen/runtime/dataio"
)

// The pages' values agree with scikit-learn (coefficients, objectives and
// predictions), scikit-image (denoising) and SciPy (the portfolios, and the controller's plans).
// The held-out errors depend on the folds, and are proxgen's own.

// reader follows pages as a new user does.
type reader struct {
	t       *testing.T
	dir     string
	env     []string
	printed []string // the lines of output that no text block has passed yet
}

// To work out a new module's requirements, Go reads go.mod files that building
// proxgen never fetches. Tests are offline, so without those the clone's requirements stand in.
const copyRequirements = `sed -n '/^require (/,/^)/p' "$CLONE/go.mod" >> go.mod; cp "$CLONE/go.sum" .; `

func (r *reader) hasModuleGraph() bool {
	graph := exec.CommandContext(r.t.Context(), "go", "mod", "graph")
	graph.Dir, graph.Env = root, r.env
	return graph.Run() == nil
}

func (r *reader) run(script string) {
	r.t.Helper()
	if resolve := "go list -mod=mod tool"; strings.Contains(script, resolve) && !r.hasModuleGraph() {
		script = strings.Replace(script, resolve, copyRequirements+resolve, 1)
	}
	shell := exec.CommandContext(r.t.Context(), "sh", "-ec", script)
	shell.Dir, shell.Env = r.dir, r.env
	output, err := shell.CombinedOutput()
	if err != nil {
		r.t.Fatalf("%s%v\n%s", script, err, output)
	}
	r.printed = append(r.printed, strings.Split(string(output), "\n")...)
}

// expect finds the lines of an excerpt, in their order, in what was printed.
func (r *reader) expect(excerpt string) {
	r.t.Helper()
	for want := range strings.Lines(excerpt) {
		i := slices.IndexFunc(r.printed, func(got string) bool {
			return slices.EqualFunc(words(got), words(want), sameWord)
		})
		if i < 0 {
			r.t.Fatalf("the line\n%sis not in\n%s", want, strings.Join(r.printed, "\n"))
		}
		r.printed = r.printed[i+1:]
	}
}

// words splits a line of text or of CSV.
func words(line string) []string { return strings.Fields(strings.ReplaceAll(line, ",", " , ")) }

// sameWord lets numbers differ as much as two solves to the default tolerance may.
func sameWord(got, want string) bool {
	a, errA := strconv.ParseFloat(got, 64)
	b, errB := strconv.ParseFloat(want, 64)
	return got == want || errA == nil && errB == nil && math.Abs(a-b) <= 2e-5*math.Abs(b)
}

// follow runs a page's sh blocks, holds its text blocks against their output,
// and saves every other block under the name that ends the sentence before it.
func (r *reader) follow(page string) {
	r.t.Helper()
	block := regexp.MustCompile("(?s)(?:as `([^`]+)`:\n\n)?```(\\w+)\n(.*?)```")
	for _, m := range block.FindAllStringSubmatch(read(r.t, root, "docs", "tutorials", page), -1) {
		switch file, language, text := m[1], m[2], m[3]; language {
		case "sh":
			r.run(text)
		case "text":
			r.expect(text)
		default:
			must(r.t, os.WriteFile(filepath.Join(r.dir, file), []byte(text), 0o644))
		}
	}
}

func (r *reader) image(file string) []float64 {
	r.t.Helper()
	table, err := dataio.ReadFile(filepath.Join(r.dir, file), dataio.Options{})
	must(r.t, err)
	return table.Array.Data
}

func distance(a, b []float64) (squares float64) {
	for i := range a {
		squares += (a[i] - b[i]) * (a[i] - b[i])
	}
	return math.Sqrt(squares / float64(len(a)))
}

func TestReadmeAndTutorials(t *testing.T) {
	if _, err := exec.LookPath("sh"); err != nil || testing.Short() {
		t.Skip("this installs proxgen, by the pages' shell commands")
	}
	clone, err := filepath.Abs(root)
	must(t, err)
	bin := t.TempDir()
	env := append(os.Environ(), "CLONE="+clone, "GOBIN="+bin, "PATH="+bin+string(os.PathListSeparator)+os.Getenv("PATH"),
		"PROXGEN_CACHE="+t.TempDir(), "GOPROXY=off", "GOSUMDB=off", "GOWORK=off", "GOFLAGS=-buildvcs=false")
	newReader := func(t *testing.T) *reader { return &reader{t: t, dir: t.TempDir(), env: env} }

	commands := blocks(t, "../README.md", "sh")
	if len(commands) != 4 {
		t.Fatalf("the README has %d blocks of commands; this test knows 4", len(commands))
	}
	solve, test, install, recipe := commands[0], commands[1], commands[2], commands[3]
	if !strings.Contains(read(t, root, ".ci", "run"), "step "+test) {
		t.Errorf(".ci/run does not run the README's %s", test) // from here, it would run itself
	}
	if !strings.HasSuffix(read(t, root, "examples", "cancer", "cancer.yaml"), blocks(t, "../README.md", "yaml")[0]) {
		t.Error("the README's spec is not the one that its command solves")
	}
	inClone := &reader{t: t, dir: clone, env: env}
	inClone.run(solve)
	inClone.expect(blocks(t, "../README.md", "text")[0])
	inClone.run(install)

	t.Run("recipe", func(t *testing.T) {
		r := newReader(t)
		r.run(recipe + "go doc -short NewLasso\ngo doc -short Lasso.Solve\n")
	})
	t.Run("regression", func(t *testing.T) {
		r := newReader(t)
		r.follow("regression.md")
		r.image("fit.png")
		r.image("path.png")
	})
	t.Run("image", func(t *testing.T) {
		r := newReader(t)
		r.follow("image.md")
		r.run(`cp "$CLONE/examples/photo/original.png" .`)
		original := r.image("original.png")
		if before, after := distance(r.image("noisy.png"), original), distance(r.image("clean.png"), original); !(after < before/2) {
			t.Errorf("the error per pixel went from %.3f only to %.3f", before, after)
		}
		if got, want := len(r.image("clean_colour.png")), len(r.image("noisy_colour.png")); got != want {
			t.Errorf("the colour image has %d values, want %d", got, want)
		}
		r.image("compare.png")
	})
	t.Run("controller", func(t *testing.T) {
		r := newReader(t)
		r.follow("controller.md")
		r.image("plan.png")
	})
	t.Run("service", func(t *testing.T) { newReader(t).follow("service.md") })
}

func TestReadmeListsEveryPage(t *testing.T) {
	readme := read(t, root, "README.md")
	for _, pattern := range []string{"docs/*.md", "docs/tutorials/*.md"} {
		pages, err := filepath.Glob(filepath.Join(root, pattern))
		must(t, err)
		for _, page := range pages {
			if name := strings.TrimPrefix(filepath.ToSlash(page), root+"/"); !strings.Contains(readme, "]("+name+") |") {
				t.Errorf("the README's table lacks %s", name)
			}
		}
	}
}
