package build

import (
	"bytes"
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
type toolchain struct {
	what, main       string // the program in a message, and its package
	tags, flags, env []string
}

func newToolchain(what, main string, tags []string) toolchain {
	flags := []string{"-buildvcs=false", "-ldflags=-s -w", "-gcflags=" + solverModule + "/...=-dwarf=false"}
	env := []string{
		"GOFLAGS=-mod=readonly", "GOWORK=off", "GO111MODULE=on", "CGO_ENABLED=0",
		"GOOS=" + runtime.GOOS, "GOARCH=" + runtime.GOARCH,
	}
	if slices.Contains(tags, MPI) {
		env = append(env, "CGO_ENABLED=1")
	}
	// The program must run wherever this proxgen does. And with the flags that proxgen was
	// built with, Go has the standard library and gonum in its cache already.
	if info, ok := debug.ReadBuildInfo(); ok {
		for _, s := range info.Settings {
			switch {
			case s.Key == "GO"+strings.ToUpper(runtime.GOARCH):
				env = append(env, s.Key+"="+s.Value)
			case s.Key == "-trimpath" && s.Value == "true":
				flags = append(flags, s.Key)
			case s.Key == "-tags" && slices.Contains(strings.Split(s.Value, ","), "purego"):
				tags = append(slices.Clip(tags), "purego")
			}
		}
	}
	return toolchain{what, main, tags, append(flags, "-tags="+strings.Join(tags, ",")), env}
}

func (t toolchain) findGo() (string, error) {
	path, err := exec.LookPath("go")
	if root := os.Getenv("GOROOT"); err != nil && root != "" {
		path, err = exec.LookPath(filepath.Join(root, "bin", "go"))
	}
	if err != nil {
		return "", errors.New(t.what + " is compiled with Go, but no go command is on the PATH; install Go 1.26 or later from https://go.dev/dl/")
	}
	return path, nil
}

func (t toolchain) build(ctx context.Context, dir, program string, building Building) error {
	goCommand, err := t.findGo()
	if err != nil {
		return err
	}
	cmd := exec.CommandContext(ctx, goCommand, slices.Concat([]string{"build", "-v"}, t.flags, []string{"-o", program, t.main})...)
	cmd.Dir, cmd.WaitDelay = dir, time.Second
	// The compiler is quicker if it collects its garbage less often, and an interrupted build must leave nothing.
	cmd.Env = slices.Concat([]string{"GOGC=300"}, cmd.Environ(), t.env, []string{"GOTMPDIR=" + dir})
	log := &buildLog{building: building}
	cmd.Stdout, cmd.Stderr = log, log
	err = cmd.Run()
	output := append(log.messages, log.partial...)
	switch {
	case err == nil:
		return nil
	case ctx.Err() != nil:
		return errors.New("interrupted while " + t.what + " was being built")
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
	return fmt.Errorf("%s does not build (go build: %w)\n%s", t.what, err, strings.TrimSpace(strings.Join(lines, "")))
}

// buildLog parts the output of go build -v into its steps and its messages.
type buildLog struct {
	building          Building
	messages, partial []byte
}

func (l *buildLog) Write(p []byte) (int, error) {
	l.partial = append(l.partial, p...)
	for {
		line, rest, whole := bytes.Cut(l.partial, []byte("\n"))
		if !whole {
			return len(p), nil
		}
		if l.partial = rest; len(line) > 0 && !bytes.ContainsAny(line, " \t:") || bytes.HasPrefix(line, []byte("go: downloading ")) {
			l.building(strings.TrimPrefix(strings.TrimPrefix(string(line), "go: "), module+"/"))
		} else {
			l.messages = append(append(l.messages, line...), '\n')
		}
	}
}
