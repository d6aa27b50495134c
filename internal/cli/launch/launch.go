// Package launch runs a built solver program: it is proxgen's side of the
// protocol in package host.
package launch

import (
	"context"
	"encoding/gob"
	"errors"
	"fmt"
	"io"
	"os/exec"
	"time"

	"github.com/proxgen/proxgen/internal/cli/host"
	"github.com/proxgen/proxgen/spec"
)

// Process is a solver process that has its data and awaits a request.
type Process struct {
	cmd *exec.Cmd
	in  io.WriteCloser
	out io.Reader

	events   *gob.Decoder
	isRank   bool
	answered bool // it has sent its outcome
}

// Observer takes the events that come before the outcome. A nil field ignores them.
type Observer struct {
	Progress   func(*host.Progress)
	Checkpoint func(state []byte, mark host.Mark) (saved bool)
}

// ErrInterrupted says that a context ended long before a process had its inputs.
var ErrInterrupted = errors.New("interrupted while the solver was being given its data")

// sendGrace lets small inputs arrive after an interrupt, so that there is a point to report.
const sendGrace = 200 * time.Millisecond

// Start starts a program and hands it the inputs, which the caller may then let go of.
func Start(ctx context.Context, program string, precision spec.Precision, inputs []host.Input[float64], stderr io.Writer) (*Process, error) {
	p, err := Open(program, stderr)
	if err != nil {
		return nil, err
	}
	sent := make(chan error, 1)
	go func() { sent <- p.Send(precision, inputs) }()
	select {
	case err := <-sent:
		return p, err
	case <-ctx.Done():
	}
	select {
	case err := <-sent:
		return p, err
	case <-time.After(sendGrace):
		_ = p.cmd.Process.Kill() // it may have failed by itself
		<-sent
		return nil, ErrInterrupted
	}
}

// Open is the first half of Start.
func Open(program string, stderr io.Writer) (*Process, error) {
	p := &Process{cmd: exec.Command(program)}
	p.cmd.Stderr = stderr
	var err error
	if p.in, err = p.cmd.StdinPipe(); err != nil {
		return nil, err
	}
	if p.out, err = p.cmd.StdoutPipe(); err != nil {
		return nil, err
	}
	if err := p.cmd.Start(); err != nil {
		return nil, fmt.Errorf("cannot start the solver: %w; delete that file, or set PROXGEN_CACHE to a folder that programs may run from", err)
	}
	p.events = gob.NewDecoder(p.out)
	return p, nil
}

// Send is the second half of Start.
func (p *Process) Send(precision spec.Precision, inputs []host.Input[float64]) error {
	if p.isRank {
		if err := gob.NewEncoder(p.in).Encode(host.Round{Last: true}); err != nil {
			return p.failure(err)
		}
	}
	write := host.WriteInputs[float64]
	if precision == spec.Float32 {
		write = host.WriteInputs[float32]
	}
	if err := write(p.in, inputs); err != nil {
		return p.failure(err)
	}
	return nil
}

// Run has the process do one job, and unless it is a rank waits for it to exit. If
// ctx ends, the job is canceled and its outcome holds the best point so far.
func (p *Process) Run(ctx context.Context, request *host.Request, observer Observer) (*host.Outcome, error) {
	if err := gob.NewEncoder(p.in).Encode(request); err != nil {
		return nil, p.failure(err)
	}
	defer context.AfterFunc(ctx, func() { _, _ = p.in.Write([]byte{host.Cancel}) })() // it may have exited
	for {
		var e host.Event
		switch err := p.events.Decode(&e); {
		case err != nil:
			return nil, p.failure(err)
		case e.Progress != nil && observer.Progress != nil:
			observer.Progress(e.Progress)
		case e.Checkpoint != nil && observer.Checkpoint != nil:
			answer := host.NotSaved
			if observer.Checkpoint(e.Checkpoint, e.Mark) {
				answer = host.Saved
			}
			if p.isRank {
				_, _ = p.in.Write([]byte{answer}) // the next event tells if it has exited
			}
		case e.Error != "":
			_ = p.wait() // the message says more
			return nil, errors.New(e.Error)
		case e.Outcome != nil:
			if p.answered = true; !p.isRank {
				p.Close()
			}
			return e.Outcome, nil
		}
	}
}

// Close lets a process that has answered exit, and waits for that.
func (p *Process) Close() {
	if p.answered {
		p.answered, _ = false, p.wait() // the outcome is whole
	}
}

func (p *Process) wait() error {
	p.in.Close()
	go io.Copy(io.Discard, p.out) // it must not block on what is no longer read
	return p.cmd.Wait()
}

// failure explains a broken pipe by the way in which the process ended.
func (p *Process) failure(cause error) error {
	err := p.wait()
	switch {
	case err == nil:
		err = cause
	case !p.cmd.ProcessState.Exited():
		err = fmt.Errorf("%w; the system may have run out of memory", err)
	}
	return fmt.Errorf("the solver process failed: %w", err)
}
