// Package network lets several nodes, each with its own share of the rows, solve
// one problem. A Transport joins them: Goroutines within one process, or the
// package mpi across machines. Everything else here serves generated code.
//
// This package is for people.
package network

// Transport is one node's connection to the others. All nodes make the same calls
// in the same order, with vectors of one length, and each from one goroutine at a
// time. No call returns an error: a transport that loses a node ends the process.
type Transport interface {
	// Rank numbers this node, from 0 to Size-1.
	Rank() int
	// Size returns the number of nodes.
	Size() int
	// Exchange sends v to each of the neighbours, and fills received with what they
	// send, end to end in their order. A node's neighbours list it in turn, and do not change.
	Exchange(neighbours []int, v, received []float64)
	// Sum replaces v by its sum over the nodes. Every node gets the same bits.
	Sum(v []float64)
	// Max replaces each element of v by its maximum over the nodes.
	Max(v []float64)
}
