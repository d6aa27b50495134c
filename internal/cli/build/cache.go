package build

import (
	"context"
	"errors"
	"fmt"
	"maps"
	"os"
	"path/filepath"
	"runtime"
	"slices"
	"strings"
	"time"

	"github.com/proxgen/proxgen/internal/cli/digest"
	"github.com/proxgen/proxgen/internal/order"
)

// The cache's entries are named by a prefix and a digest. Nothing else in its folder is ever touched.
const (
	programPrefix = "solver-" // a program, by the digest of its sources
	recipePrefix  = "recipe-" // which program a spec, its sizes and this proxgen lead to
	sourcePrefix  = "source-" // the embedded sources of one proxgen; Go reuses their build only if they keep their place
	scratchPrefix = "build-"  // a build under way, with a random suffix
)

const (
	keepUnused   = 30 * 24 * time.Hour
	keepPrograms = 200
	inUse        = 2 * time.Hour // an entry used so recently may be about to run
)

// Cache is a folder of built programs. Entries appear by renaming, so any number
// of processes may share it without locks.
type Cache struct{ dir string }

// OpenCache opens the folder that PROXGEN_CACHE names, or else one in the user's cache.
func OpenCache() (*Cache, error) {
	dir, err := os.Getenv("PROXGEN_CACHE"), error(nil)
	if dir == "" {
		dir, err = os.UserCacheDir()
		dir = filepath.Join(dir, "proxgen")
	}
	if err == nil {
		dir, err = filepath.Abs(dir)
	}
	if err == nil {
		err = os.MkdirAll(dir, 0o700)
	}
	if err != nil {
		return nil, cacheError(err)
	}
	return &Cache{dir}, nil
}

func cacheError(err error) error {
	return fmt.Errorf("cannot use the build cache: %w; set PROXGEN_CACHE to a folder that you can write to", err)
}

func (c *Cache) programPath(content string) string {
	if runtime.GOOS == "windows" {
		content += ".exe"
	}
	return filepath.Join(c.dir, programPrefix+content)
}

// touch reports whether an entry is there, and notes that it was used.
func touch(path string) bool {
	info, err := os.Stat(path)
	if err != nil || info.Size() == 0 && !info.IsDir() {
		return false
	}
	if now := time.Now(); now.Sub(info.ModTime()) > inUse/2 {
		_ = os.Chtimes(path, now, now) // a read-only cache still serves
	}
	return true
}

func (c *Cache) recall(recipe string) (Program, bool) {
	path := filepath.Join(c.dir, recipePrefix+recipe)
	text, _ := os.ReadFile(path)
	if len(text) != 2*digest.Length {
		return Program{}, false
	}
	p := Program{Path: c.programPath(string(text[:digest.Length])), Solver: string(text[digest.Length:])}
	return p, touch(p.Path) && touch(path)
}

// remember may fail, or be read half-done: either only costs a run of the generator.
func (c *Cache) remember(recipe, content, solver string) {
	_ = os.WriteFile(filepath.Join(c.dir, recipePrefix+recipe), []byte(content+solver), 0o666)
}

// provide builds a program from its own files and the embedded sources, unless it is there, and returns its digest.
func (c *Cache) provide(ctx context.Context, tool toolchain, own tree, building Building) (string, error) {
	embedded, err := moduleFiles()
	if err != nil {
		return "", err
	}
	release, content := digest.New(), digest.New()
	embedded.addTo(release)
	content.Print(release.String(), tool.main, tool.flags, tool.env)
	own.addTo(content)
	program := c.programPath(content.String())
	if slices.Contains(tool.tags, MPI) && !touch(program) { // all ranks come at once
		defer lock(program + ".lock")()
	}
	if touch(program) {
		return content.String(), nil
	}
	building("")
	attempt := func(sources string, unchanged func() bool) error {
		files := embedded.dependent(sources)
		maps.Copy(files, own)
		return c.build(ctx, tool, files, program, building, unchanged)
	}
	err = errChanged
	if unchanged := func() bool { return embedded.liesIn(origin()) }; unchanged() {
		err = attempt(origin(), unchanged)
	}
	if err == errChanged {
		copied := filepath.Join(c.dir, sourcePrefix+release.String())
		if err := embedded.write(copied); err != nil {
			return "", cacheError(err)
		}
		touch(copied)
		err = attempt(copied, func() bool { return true })
	}
	if err != nil {
		return "", err
	}
	c.prune()
	return content.String(), nil
}

var errChanged = errors.New("the sources are not the embedded ones")

// build keeps the program only if the sources were unchanged to the end.
func (c *Cache) build(ctx context.Context, tool toolchain, files tree, program string, building Building, unchanged func() bool) error {
	scratch, err := os.MkdirTemp(c.dir, scratchPrefix)
	if err != nil {
		return cacheError(err)
	}
	defer os.RemoveAll(scratch)
	if err := files.write(scratch); err != nil {
		return cacheError(err)
	}
	built := filepath.Join(scratch, filepath.Base(program))
	if err := tool.build(ctx, scratch, built, building); !unchanged() {
		return errChanged
	} else if err != nil {
		return err
	}
	if f, err := os.Open(built); err == nil {
		_ = f.Sync() // so that a power cut leaves no half-written program
		f.Close()
	}
	if err := os.Rename(built, program); err != nil && !touch(program) { // another run may have won
		return cacheError(err)
	}
	return nil
}

// prune removes what has long been unused, the oldest programs beyond a limit,
// and the remains of killed builds.
func (c *Cache) prune() {
	entries, _ := os.ReadDir(c.dir)
	var infos []os.FileInfo
	for _, e := range entries {
		if info, err := e.Info(); err == nil {
			infos = append(infos, info)
		}
	}
	order.By(infos, func(a, b os.FileInfo) int { return b.ModTime().Compare(a.ModTime()) })
	programs := 0
	for _, info := range infos {
		keep, name := keepUnused, strings.TrimSuffix(info.Name(), ".exe")
		switch {
		case isEntry(name, programPrefix, digest.Length):
			if programs++; programs > keepPrograms {
				keep = inUse
			}
		case isEntry(name, recipePrefix, digest.Length), isEntry(name, sourcePrefix, digest.Length):
		case isEntry(name, scratchPrefix, 1) && c.holdsBuild(name):
			keep = inUse
		default:
			continue
		}
		if time.Since(info.ModTime()) > keep {
			_ = os.RemoveAll(filepath.Join(c.dir, info.Name())) // the next build tries again
		}
	}
}

func isEntry(name, prefix string, digits int) bool {
	rest, ok := strings.CutPrefix(name, prefix)
	return ok && len(rest) >= digits && strings.Trim(rest, "0123456789abcdef") == ""
}

func (c *Cache) holdsBuild(name string) bool {
	text, _ := os.ReadFile(filepath.Join(c.dir, name, "go.mod"))
	return strings.HasPrefix(string(text), "module "+module)
}
