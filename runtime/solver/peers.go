package solver

import "time"

// Peers are the other nodes of a distributed solve. All of them call a method
// together, and get the same answer.
type Peers interface {
	// Tally returns the nodes' passes as passes over all rows, and the bytes that they have sent since the last call.
	Tally(passes float64) (mean float64, bytes int)
	// Sum replaces v by its sum over the nodes.
	Sum(v []float64)
	// Total is Sum for one number.
	Total(v float64) float64
	// Greatest returns the maxima of two numbers over the nodes.
	Greatest(a, b float64) (float64, float64)
}

// sharedChunkTime is longer than chunkTime, as every chunk ends in a message to all nodes.
const sharedChunkTime = 25 * time.Millisecond

// Join makes m take every decision together with the monitors of its peers.
func (m *Monitor) Join(peers Peers) { m.peers = peers }

// tally makes the counts of work those of all nodes.
func (m *Monitor) tally() {
	if m.peers != nil {
		passes, bytes := m.peers.Tally(m.Passes)
		m.Passes, m.BytesSent = passes, m.BytesSent+bytes
	}
}

// listen returns what interrupts the solve, if anything, and the share of its
// time that the last chunk took. Only these depend on the clock, and nodes agree on both.
func (m *Monitor) listen() (Status, float64) {
	status, spent := m.interruption(), float64(time.Since(m.schedule.chunkAt))
	if m.peers == nil {
		return status, spent / float64(chunkTime)
	}
	agreed, spent := m.peers.Greatest(float64(status), spent)
	return Status(agreed), spent / float64(sharedChunkTime)
}
