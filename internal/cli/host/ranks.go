package host

import (
	"bufio"
	"encoding/gob"
	"fmt"
	"os"
	"time"
)

// World is the MPI job that a solver process is one rank of.
type World interface {
	Rank() int
	Size() int
	Max(v []float64)
	Gather(message []byte) [][]byte
	Finalize()
}

// Place says which rank a solver process is. It is the first Event of one that is.
type Place struct{ Rank, Size int }

// Round is what proxgen sends to a rank before the inputs: a message for the
// proxgens of all ranks, which an Event answers with all of theirs, or the end of that.
type Round struct {
	Message []byte
	Last    bool
}

// The bytes that proxgen may send during a job.
const (
	Cancel   byte = iota
	Saved         // answers the checkpoint of a rank
	NotSaved      // likewise
)

// relay serves the rounds.
func relay(world World, in *bufio.Reader, send func(Event)) error {
	send(Event{Place: &Place{world.Rank(), world.Size()}})
	for {
		var round Round
		if err := gob.NewDecoder(in).Decode(&round); err != nil || round.Last {
			return err
		}
		send(Event{Gathered: world.Gather(round.Message)})
	}
}

// Culprit returns the rank that an error of a solver names, if it does.
func Culprit(err error) (rank int, named bool) {
	_, failure := fmt.Sscanf(err.Error(), "rank %d:", &rank)
	return rank, failure == nil
}

// giveWay lets one rank report an error that all have. Its exit ends the job; should it not, the others speak too.
func giveWay(world World, err error) {
	if speaker, _ := Culprit(err); speaker != world.Rank() {
		time.Sleep(10 * time.Second)
	}
}

// Mark tells the checkpoints that the ranks saved together from all others.
type Mark struct {
	Count int   // of the checkpoints that all ranks have saved, with this one
	Time  int64 // in microseconds; a run that was killed may have used the same Count
}

// ranks is what the watcher of a rank needs of the others.
type ranks struct {
	world   World
	answers <-chan byte
	count   int
}

func (r *ranks) greatest(v float64) float64 {
	message := []float64{v}
	r.world.Max(message)
	return message[0]
}

// save returns once every rank has written its checkpoint or failed to. The count
// rises only if all have, and proxgen keeps the checkpoints of the last two
// counts, so the ranks have one in common whenever they are killed.
func (r *ranks) save(state []byte, send func(Event)) {
	send(Event{Checkpoint: state, Mark: Mark{r.count + 1, int64(r.greatest(float64(time.Now().UnixMicro())))}})
	if r.greatest(float64(<-r.answers)) == float64(Saved) {
		r.count++
	}
}

// abandon ends a process that proxgen no longer listens to.
func abandon() { os.Exit(1) }
