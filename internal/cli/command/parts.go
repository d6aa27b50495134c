package command

import (
	"bytes"
	"context"
	"encoding/gob"
	"fmt"
	"io"
	"sync/atomic"

	"github.com/proxgen/proxgen/internal/cli/build"
	"github.com/proxgen/proxgen/internal/cli/chart"
	"github.com/proxgen/proxgen/internal/cli/parts/picture"
	"github.com/proxgen/proxgen/runtime/dataio"
)

// compiling shows on the terminal what is being built, from the first call of building until done.
func (c *Console) compiling(what string) (building build.Building, done func()) {
	var latest atomic.Pointer[string]
	stop := func() {}
	return func(step string) {
		line := fmt.Sprintf("compiling %s, which later runs reuse", what)
		if step != "" {
			line += ": " + step
		}
		if latest.Swap(&line) == nil {
			stop = c.busy(func() string { return *latest.Load() })
		}
	}, func() { stop() }
}

// runPart builds a part, unless that has been done, and runs it.
func (c *Console) runPart(part build.Part, input []byte, args ...string) (output []byte, notes []string, err error) {
	cache, err := build.OpenCache()
	if err != nil {
		return nil, nil, err
	}
	// A plot is still drawn after a first Ctrl-C, and before the solve Ctrl-C ends the process.
	ctx := context.Background()
	building, done := c.compiling(part.Title)
	program, err := cache.Part(ctx, part, building)
	if done(); err != nil {
		return nil, nil, err
	}
	return build.RunPart(ctx, program, bytes.NewReader(input), args...)
}

// plot draws the panels side by side.
func (c *Console) plot(file string, panels []chart.Panel) error {
	var figure bytes.Buffer
	if err := gob.NewEncoder(&figure).Encode(picture.Figure{Format: chart.Format(file), Panels: panels}); err != nil {
		return err
	}
	drawn, notes, err := c.runPart(build.Plotter(), figure.Bytes())
	if err != nil {
		return fmt.Errorf("%s: %w", file, err)
	}
	for _, note := range notes {
		c.Notef("%s: %s", file, note)
	}
	return dataio.WriteAtomic(file, func(w io.Writer) error {
		_, err := w.Write(drawn)
		return err
	})
}

// readSheet is a dataset.SheetReader.
func (c *Console) readSheet(workbook []byte, sheet string) (csv []byte, notes []string, err error) {
	return c.runPart(build.SheetReader(), workbook, sheet)
}
