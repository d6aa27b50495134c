package build

import (
	"bytes"
	"context"
	"errors"
	"fmt"
	"io"
	"os/exec"
	"strings"
)

// A Part is a program that does one job for the command. Each stands on a library
// that takes long to compile, so it is built when it is first needed.
type Part struct{ Title, folder string }

// Plotter draws figures.
func Plotter() Part { return Part{"the plotter", "plotter"} }

// SheetReader turns a sheet of a workbook into CSV.
func SheetReader() Part { return Part{"the workbook reader", "sheet"} }

// Part returns the path of a part's program.
func (c *Cache) Part(ctx context.Context, p Part, building Building) (string, error) {
	tool := newToolchain(p.Title, module+"/internal/cli/parts/"+p.folder, nil)
	tool.env = append(tool.env, "CGO_ENABLED=") // Go's own choice, with which its cache has the package net
	content, err := c.provide(ctx, tool, nil, building)
	return c.programPath(content), err
}

// RunPart runs a part's program. What that writes to standard error are notes or, if it fails, the error.
func RunPart(ctx context.Context, program string, input io.Reader, args ...string) (output []byte, notes []string, err error) {
	var said bytes.Buffer
	cmd := exec.CommandContext(ctx, program, args...)
	cmd.Stdin, cmd.Stderr = input, &said
	output, err = cmd.Output()
	notes = strings.FieldsFunc(said.String(), func(r rune) bool { return r == '\n' })
	switch {
	case err == nil:
		return output, notes, nil
	case len(notes) == 0:
		return nil, nil, err
	case cmd.ProcessState.ExitCode() == 1:
		return nil, nil, errors.New(notes[len(notes)-1])
	}
	return nil, nil, fmt.Errorf("%s (%w)", notes[0], err) // the cause of a crash, without its stack
}
