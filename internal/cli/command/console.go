// Package command does the work of proxgen's commands. Their flags are in cmd/proxgen.
package command

import (
	"context"
	"errors"
	"fmt"
	"io"
	"os"
	"os/signal"
	"sync"
	"sync/atomic"
	"syscall"
	"time"

	"github.com/proxgen/proxgen/internal/cli/result"
	"github.com/proxgen/proxgen/internal/cli/usage"
)

// Console is where a command speaks.
type Console struct {
	Out, Err io.Writer
	Terminal bool // Err is one

	mutex   sync.Mutex
	showing bool         // a status line is on the terminal
	tasks   atomic.Int32 // that are under way; the innermost has the line
}

// Notef tells the user something beside the command's output.
func (c *Console) Notef(format string, args ...any) {
	c.status("")
	fmt.Fprintf(c.Err, "note: "+format+"\n", args...)
}

// status replaces the terminal's last line. Nothing goes to a pipe or a file.
func (c *Console) status(line string) {
	c.mutex.Lock()
	defer c.mutex.Unlock()
	if c.Terminal && (c.showing || line != "") {
		// A line that wrapped could not be replaced, so the terminal is told to cut it.
		const cut, erase, wrap = "\x1b[?7l", "\x1b[K", "\x1b[?7h"
		fmt.Fprint(c.Err, cut+"\r"+line+erase+wrap)
		c.showing = line != ""
	}
}

// busy shows what is going on and for how long, once it has taken a moment, until done is called.
func (c *Console) busy(doing func() string) (done func()) {
	if !c.Terminal {
		return func() {}
	}
	began, ticker, stop := time.Now(), time.NewTicker(200*time.Millisecond), make(chan struct{})
	depth := c.tasks.Add(1)
	var shown sync.WaitGroup
	shown.Go(func() {
		for {
			select {
			case <-stop:
				c.status("")
				return
			case <-ticker.C:
				if c.tasks.Load() == depth {
					c.status(fmt.Sprintf("%5.1fs  %s", time.Since(began).Seconds(), result.Printable(doing())))
				}
			}
		}
	})
	return func() {
		ticker.Stop()
		close(stop)
		shown.Wait()
		c.tasks.Add(-1)
	}
}

// interruptible makes Ctrl-C end the context, not the process; a second Ctrl-C
// ends the process. Wrappers such as go tool pass a signal on, so one that
// follows at once is the same.
func interruptible(parent context.Context) (context.Context, context.CancelFunc) {
	ctx, stop := signal.NotifyContext(parent, os.Interrupt, syscall.SIGTERM)
	context.AfterFunc(ctx, func() { time.AfterFunc(time.Second, stop) })
	return ctx, stop
}

// Unconverged is the error of a command that stopped without converging. Its results were still written.
type Unconverged struct{ Reason string }

func (u Unconverged) Error() string { return u.Reason }

// ExitStatus returns the status with which the process ends after err.
func ExitStatus(err error) int {
	switch {
	case err == nil:
		return 0
	case errors.As(err, new(usage.Error)):
		return 2
	case errors.As(err, new(Unconverged)):
		return 3
	}
	return 1
}
