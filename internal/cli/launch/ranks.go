package launch

import (
	"encoding/gob"

	"github.com/proxgen/proxgen/internal/cli/host"
)

// Place waits for a process that was built for MPI to meet the other ranks.
func (p *Process) Place() (host.Place, error) {
	var e host.Event
	if err := p.events.Decode(&e); err != nil {
		return host.Place{}, p.failure(err)
	}
	p.isRank = true
	return *e.Place, nil
}

// Gather returns the message of every rank's proxgen. All must call it, between Place and Send.
func (p *Process) Gather(message []byte) ([][]byte, error) {
	var e host.Event
	err := gob.NewEncoder(p.in).Encode(host.Round{Message: message})
	if err == nil {
		err = p.events.Decode(&e)
	}
	if err != nil {
		return nil, p.failure(err)
	}
	return e.Gathered, nil
}
