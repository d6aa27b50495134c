//go:build mpi

package mpi

/*
#cgo pkg-config: ompi-c
#include <mpi.h>

// A communicator of its own keeps these messages apart from the program's.
static int start(MPI_Comm *comm, int *rank, int *size, int *owner) {
	int ended, begun, level;
	MPI_Finalized(&ended);
	if (ended) return 1;
	MPI_Initialized(&begun);
	*owner = !begun;
	if (!begun) MPI_Init_thread(NULL, NULL, MPI_THREAD_FUNNELED, &level);
	MPI_Comm_dup(MPI_COMM_WORLD, comm);
	MPI_Comm_set_errhandler(*comm, MPI_ERRORS_ARE_FATAL);
	MPI_Comm_rank(*comm, rank);
	MPI_Comm_size(*comm, size);
	return 0;
}

static void finish(MPI_Comm comm, int owner) {
	MPI_Comm_free(&comm);
	if (owner) MPI_Finalize();
}

static void reduce(MPI_Comm comm, double *v, int count, int greatest) {
	MPI_Allreduce(MPI_IN_PLACE, v, count, MPI_DOUBLE, greatest ? MPI_MAX : MPI_SUM, comm);
}

static void exchange(MPI_Comm comm, int degree, int *ranks, double *v, double *received, int count, size_t stride) {
	MPI_Request requests[2 * degree];
	for (int k = 0; k < degree; k++) MPI_Irecv(received + k * stride, count, MPI_DOUBLE, ranks[k], 0, comm, &requests[k]);
	for (int k = 0; k < degree; k++) MPI_Isend(v, count, MPI_DOUBLE, ranks[k], 0, comm, &requests[degree + k]);
	MPI_Waitall(2 * degree, requests, MPI_STATUSES_IGNORE);
}

static void gather_counts(MPI_Comm comm, int count, int *counts) {
	MPI_Allgather(&count, 1, MPI_INT, counts, 1, MPI_INT, comm);
}

static void gather(MPI_Comm comm, void *message, int count, void *all, int *counts, int *starts) {
	MPI_Allgatherv(message, count, MPI_BYTE, all, counts, starts, MPI_BYTE, comm);
}
*/
import "C"

import (
	"errors"
	"runtime"
	"slices"
	"unsafe"
)

// longest is the most elements in one call, whose count MPI takes as a C int.
const longest = 1 << 30

// World is this process's place among the ranks, and a network.Transport. Only the
// goroutine that called Init may use it, or a solver that was made with it.
type World struct {
	comm              C.MPI_Comm
	rank, size, owner C.int
	neighbours        []C.int
}

// Init starts MPI, unless the program has, and locks the calling goroutine to its thread.
func Init() (*World, error) {
	runtime.LockOSThread()
	var comm C.MPI_Comm
	var rank, size, owner C.int
	if C.start(&comm, &rank, &size, &owner) != 0 {
		runtime.UnlockOSThread()
		return nil, errors.New("MPI has been finalized, and cannot start again in this process")
	}
	return &World{comm: comm, rank: rank, size: size, owner: owner}, nil
}

// Finalize ends the use of w, and ends MPI if Init started it. All ranks must call it.
func (w *World) Finalize() {
	C.finish(w.comm, w.owner)
	runtime.UnlockOSThread()
}

// Abort ends every rank of the job, with an exit status.
func (w *World) Abort(status int) { C.MPI_Abort(w.comm, C.int(status)) }

// Rank numbers this process, from 0.
func (w *World) Rank() int { return int(w.rank) }

// Size returns the number of ranks.
func (w *World) Size() int { return int(w.size) }

// Sum replaces v by its sum over the ranks.
func (w *World) Sum(v []float64) { w.reduce(v, 0) }

// Max replaces each element of v by its maximum over the ranks.
func (w *World) Max(v []float64) { w.reduce(v, 1) }

func (w *World) reduce(v []float64, greatest C.int) {
	for start := 0; start < len(v); start += longest {
		C.reduce(w.comm, (*C.double)(&v[start]), C.int(min(longest, len(v)-start)), greatest)
	}
}

// Exchange sends v to the neighbours, and fills received with what they send.
func (w *World) Exchange(neighbours []int, v, received []float64) {
	w.neighbours = w.neighbours[:0]
	for _, rank := range neighbours {
		w.neighbours = append(w.neighbours, C.int(rank))
	}
	received = received[:len(neighbours)*len(v)]
	for start := 0; start < len(v) && len(neighbours) > 0; start += longest {
		C.exchange(w.comm, C.int(len(neighbours)), &w.neighbours[0], (*C.double)(&v[start]), (*C.double)(&received[start]),
			C.int(min(longest, len(v)-start)), C.size_t(len(v)))
	}
}

// Gather returns the message of every rank, by rank. Together they must be below 2 GiB.
func (w *World) Gather(message []byte) [][]byte {
	counts, starts, total := make([]C.int, w.size), make([]C.int, w.size), 0
	C.gather_counts(w.comm, C.int(len(message)), &counts[0])
	for rank, count := range counts {
		starts[rank], total = C.int(total), total+int(count)
	}
	all := make([]byte, total)
	C.gather(w.comm, unsafe.Pointer(unsafe.SliceData(message)), C.int(len(message)), unsafe.Pointer(unsafe.SliceData(all)), &counts[0], &starts[0])
	messages := make([][]byte, w.size)
	for rank, start := range starts {
		messages[rank] = slices.Clip(all[start:][:counts[rank]])
	}
	return messages
}
