package command

import (
	"cmp"
	"encoding/binary"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"slices"
	"strings"
	"time"

	"github.com/proxgen/proxgen/internal/cli/build"
	"github.com/proxgen/proxgen/internal/cli/host"
)

// A rank writes its checkpoints to two files by turns, each after the 16 bytes of its host.Mark.
const markLength = 16

func slotOf(file string, count int) string { return file + [...]string{".b", ".a"}[count%2] }

// addRankCheckpoints has the job resume from the last checkpoint that all ranks have, and save more.
func (s *session) addRankCheckpoints(j *job, program build.Program, file string, every time.Duration) error {
	if !strings.Contains(file, rankHolder) {
		file += "." + rankHolder
	}
	file = s.rank.own(file)
	if err := checkOutputs(nil, []string{slotOf(file, 0), slotOf(file, 1)}); err != nil {
		return err
	}
	id := s.identity(program)
	id.Params += fmt.Sprintf(" on %d ranks", s.rank.Size)
	var marks []host.Mark
	states := map[host.Mark]*host.Resume{}
	for count := range 2 {
		saved, err := os.ReadFile(slotOf(file, count))
		if errors.Is(err, fs.ErrNotExist) {
			continue
		}
		if err != nil {
			return err
		}
		resume, err := admit(slotOf(file, count), saved[min(markLength, len(saved)):], id)
		if err != nil {
			return fmt.Errorf("%s: %w; to start anew, name other files or delete those of all ranks", slotOf(file, count), err)
		}
		mark := host.Mark{Count: int(binary.LittleEndian.Uint64(saved)), Time: int64(binary.LittleEndian.Uint64(saved[8:]))}
		marks, states[mark] = append(marks, mark), resume
	}
	all, err := gather(s.rank, marks)
	if err != nil {
		return err
	}
	last, lacking := lastInCommon(all)
	if lacking == s.rank.Rank {
		return fmt.Errorf("%s and %s hold no checkpoint that the other ranks have; to start anew, name other files or delete those of all ranks", slotOf(file, 1), slotOf(file, 0))
	}
	j.Checkpoint = &host.Checkpointing{Identity: id, Every: every, Resume: states[last], Count: last.Count}
	if last.Count > 0 && s.rank.Rank == 0 {
		s.Notef("resuming from checkpoint %d, in %s and the other ranks' files", last.Count, slotOf(file, last.Count))
	}
	if lacking >= 0 { // wait to be ended, not to overwrite what may yet be completed
		_, err := gather(s.rank, lacking)
		return err
	}
	write := s.checkpointWriter()
	j.checkpoint = func(state []byte, mark host.Mark) bool {
		head := binary.LittleEndian.AppendUint64(binary.LittleEndian.AppendUint64(nil, uint64(mark.Count)), uint64(mark.Time))
		return write(slotOf(file, mark.Count), append(head, state...))
	}
	return nil
}

// lastInCommon returns the latest mark that every rank has, or the zero Mark for a
// new start. If files have been lost, it returns a rank that lacks one; else -1.
func lastInCommon(ranks [][]host.Mark) (last host.Mark, lacking int) {
	holders, begun := map[host.Mark]int{}, false
	for _, mark := range slices.Concat(ranks...) {
		holders[mark]++
		begun = begun || mark.Count > 1 // a kill may cut the first one short
	}
	for mark, count := range holders {
		if cmp.Or(count-holders[last], mark.Count-last.Count, cmp.Compare(mark.Time, last.Time)) > 0 {
			last = mark
		}
	}
	switch {
	case holders[last] == len(ranks):
		return last, -1
	case !begun:
		return host.Mark{}, -1
	}
	return host.Mark{}, slices.IndexFunc(ranks, func(marks []host.Mark) bool { return !slices.Contains(marks, last) })
}
