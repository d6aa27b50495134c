package build

import (
	"context"
	"errors"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"runtime"
	"runtime/debug"
	"slices"
	"strings"
	"time"
)

// toolchain is how go build is run. The flags and the environment override
// whatever the user has set up for other work, such as cross-compiling.
type toolchain struct{ flags, env []string }

func newToolchain(tags []string) toolchain {
	env := []string{
		"GOFLAGS=-mod=readonly", "GOWORK=off", "GO111MODULE=on", "CGO_ENABLED=0",
		"GOOS=" + runtime.GOOS, "GOARCH=" + runtime.GOARCH,
	}
	if slices.Contains(tags, MPI) {
		env = append(env, "CGO_ENABLED=1")
	}
	// The solver must run wherever this proxgen does.
	if info, ok := debug.ReadBuildInfo(); ok {
		for _, s := range info.Settings {
			switch {
			case s.Key == "GO"+strings.ToUpper(runtime.GOARCH):
				env = append(env, s.Key+"="+s.Value)
			case s.Key == "-tags" && slices.Contains(strings.Split(s.Value, ","), "purego"):
				tags = append(slices.Clip(tags), "purego")
			}
		}
	}
	return toolchain{[]string{"-trimpath", "-buildvcs=false", "-ldflags=-s -w", "-tags=" + strings.Join(tags, ",")}, env}
}

func findGo() (string, error) {
	path, err := exec.LookPath("go")
	if root := os.Getenv("GOROOT"); err != nil && root != "" {
		path, err = exec.LookPath(filepath.Join(root, "bin", "go"))
	}
	if err != nil {
		return "", errors.New("the solver is compiled with Go, but no go command is on the PATH; install Go 1.26 or later from https://go.dev/dl/")
	}
	return path, nil
}

func (t toolchain) build(ctx context.Context, dir, program string) error {
	goCommand, err := findGo()
	if err != nil {
		return err
	}
	cmd := exec.CommandContext(ctx, goCommand, slices.Concat([]string{"build"}, t.flags, []string{"-o", program, "./" + mainPackage})...)
	cmd.Dir, cmd.WaitDelay = dir, time.Second
	cmd.Env = slices.Concat(cmd.Environ(), t.env, []string{"GOTMPDIR=" + dir}) // so that an interrupted build leaves nothing
	output, err := cmd.CombinedOutput()
	switch {
	case err == nil:
		return nil
	case ctx.Err() != nil:
		return errors.New("interrupted while the solver was being built")
	}
	if m := regexp.MustCompile(`(\S+) (?:no required module provides|cannot find module providing) package ([^\s;:]+)`).FindSubmatch(output); m != nil {
		return fmt.Errorf("%s custom functions need %s, but here they can import only the standard library, gonum and proxgen's runtime; use proxgen generate in your own module", filepath.Base(string(m[1])), m[2])
	}
	if regexp.MustCompile(`pkg-config|ompi-c|C compiler`).Match(output) {
		return fmt.Errorf("--mpi needs a C compiler, pkg-config and Open MPI's headers; on Debian, install gcc, pkg-config and libopenmpi-dev\n%s", strings.TrimSpace(string(output)))
	}
	var lines []string
	for line := range strings.Lines(string(output)) {
		if !strings.HasPrefix(line, "# ") {
			lines = append(lines, strings.TrimPrefix(line, problemPackage+string(filepath.Separator)))
		}
	}
	return fmt.Errorf("the solver does not build (go build: %w)\n%s", err, strings.TrimSpace(strings.Join(lines, "")))
}
