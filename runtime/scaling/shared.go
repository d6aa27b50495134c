package scaling

import "github.com/proxgen/proxgen/runtime/solver"

// Among returns a as one node's share of the rows. Means, ColumnSquares and
// Equilibrate then speak of all rows, and all nodes must call them together.
func (a Matrix[A]) Among(peers solver.Peers) Matrix[A] {
	a.peers = peers
	return a
}

// sumAcross turns sums over this node's rows into those over all: any in place, and one more as its result.
func (a Matrix[A]) sumAcross(sums []float64, total float64) float64 {
	if a.peers == nil {
		return total
	}
	if sums != nil {
		a.peers.Sum(sums)
	}
	return a.peers.Total(total)
}
