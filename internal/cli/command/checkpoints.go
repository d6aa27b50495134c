package command

import (
	"errors"
	"fmt"
	"io/fs"
	"os"
	"strings"
	"time"

	"github.com/proxgen/proxgen/internal/cli/build"
	"github.com/proxgen/proxgen/internal/cli/host"
	"github.com/proxgen/proxgen/runtime/checkpoint"
)

// identity names the spec twice: by the code generated from it, which a comment does not
// change, and by its text, which a new release does not.
func (s *session) identity(program build.Program) checkpoint.Identity {
	id := checkpoint.Identity{Spec: program.Solver + " " + program.Source, Data: s.set.Digest()}
	for _, p := range s.spec.Params {
		id.Params += fmt.Sprintf("%s=%v ", p.Name, s.params[p])
	}
	id.Params += fmt.Sprintf("--seed %d", s.limits.Seed)
	return id
}

// admit checks that saved belongs to this solve, as far as its identity can tell. The
// first release named only the code, so the solver must tell for those.
func admit(file string, saved []byte, id checkpoint.Identity) (*host.Resume, error) {
	was, err := checkpoint.IdentityOf(saved)
	if err != nil {
		return nil, err
	}
	code, source, _ := strings.Cut(id.Spec, " ")
	savedCode, savedSource, hasSource := strings.Cut(was.Spec, " ")
	if savedCode == code || savedSource == source || !hasSource {
		id.Spec = was.Spec
	}
	return &host.Resume{File: file, State: saved, Identity: id, OtherCode: savedCode != code, SameSpec: savedSource == source}, checkpoint.Check(saved, id)
}

// addCheckpoints has the job resume from file, if that exists, and save to it.
func (s *session) addCheckpoints(j *job, program build.Program, file string, every time.Duration) error {
	id := s.identity(program)
	j.Checkpoint = &host.Checkpointing{Identity: id, Every: every}

	switch saved, err := os.ReadFile(file); {
	case errors.Is(err, fs.ErrNotExist), err == nil && len(saved) == 0:
	case err != nil:
		return err
	default:
		if j.Checkpoint.Resume, err = admit(file, saved, id); err != nil {
			return fmt.Errorf("%s: %w; to start anew, name another file or delete this one", file, err)
		}
		s.Notef("resuming from %s", file)
	}
	write := s.checkpointWriter()
	j.checkpoint = func(state []byte, _ host.Mark) bool { return write(file, state) }
	return nil
}

// checkpointWriter returns a function that reports whether it wrote, and tells the user when it starts to fail.
func (s *session) checkpointWriter() func(file string, state []byte) bool {
	failing := false
	return func(file string, state []byte) bool {
		err := writeBytes(file, state)
		if err != nil && !failing {
			s.Notef("%v; the solve goes on, and any earlier checkpoint is whole", err)
		}
		failing = err != nil
		return !failing
	}
}
