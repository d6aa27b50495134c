// Package mpi is the transport that joins the nodes of a solver across machines,
// one node for each MPI rank. It needs the build tag mpi, cgo and Open MPI (on
// Debian, libopenmpi-dev and openmpi-bin); without the tag it is empty.
//
//	world, err := mpi.Init()
//	s, err := NewLogisticNode(shareOf(world.Rank()), world)
//	result, err := s.Solve(ctx)
//	world.Finalize()
//
// A rank that cannot go on calls Abort, so that the others do not wait for it.
//
// This package is for people.
package mpi
