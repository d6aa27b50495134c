// The runner makes the calls that it reads, and writes them back with what they
// left. The test adds the kernels, and their table.
package main

import (
	"encoding/gob"
	"log"
	"os"
	"syscall"
	"unsafe"
)

type call struct {
	Symbol           string
	Lo, Hi           int
	Single           []bool
	Vectors          [][]float64 // the elements from Lo up to Hi
	Scalars, Results []float64
	Gap              int // elements between each vector and the guard page
	AtStart          bool
	Trespassed       bool
}

const (
	room     = 1 << 18
	margin   = 128
	sentinel = 0xa5
)

var arenas [][]byte

// arena returns memory between two stretches that fault when they are touched.
func arena(i int) []byte {
	for len(arenas) <= i {
		all, err := syscall.Mmap(-1, 0, 3*room, syscall.PROT_NONE, syscall.MAP_ANON|syscall.MAP_PRIVATE)
		check(err)
		check(syscall.Mprotect(all[room:2*room], syscall.PROT_READ|syscall.PROT_WRITE))
		arenas = append(arenas, all[room:2*room])
	}
	return arenas[i]
}

// place copies a vector into memory. It returns the address of element 0, and a
// function that copies the vector back and checks the bytes around it.
func place[T float32 | float64](c *call, i int) (unsafe.Pointer, func()) {
	memory, values, size := arena(i), c.Vectors[i], int(unsafe.Sizeof(T(0)))
	from := room - size*(c.Gap+len(values))
	if c.AtStart {
		from = size * c.Gap
	}
	to := from + size*len(values)
	around := [][]byte{memory[max(0, from-margin):from], memory[to:min(room, to+margin)]}
	for _, side := range around {
		for j := range side {
			side[j] = sentinel
		}
	}
	first := unsafe.Add(unsafe.Pointer(&memory[0]), from)
	stored := unsafe.Slice((*T)(first), len(values))
	for j, v := range values {
		stored[j] = T(v)
	}
	return unsafe.Add(first, -size*c.Lo), func() {
		for j, v := range stored {
			values[j] = float64(v)
		}
		for _, side := range around {
			for _, b := range side {
				c.Trespassed = c.Trespassed || b != sentinel
			}
		}
	}
}

func main() {
	var calls []*call
	check(gob.NewDecoder(os.Stdin).Decode(&calls))
	for _, c := range calls {
		pointers, finish := make([]unsafe.Pointer, len(c.Vectors)), make([]func(), len(c.Vectors))
		for i, single := range c.Single {
			if single {
				pointers[i], finish[i] = place[float32](c, i)
			} else {
				pointers[i], finish[i] = place[float64](c, i)
			}
		}
		kernels[c.Symbol](c.Lo, c.Hi, pointers, c.Scalars, c.Results)
		for _, f := range finish {
			f()
		}
	}
	check(gob.NewEncoder(os.Stdout).Encode(calls))
}

func check(err error) {
	if err != nil {
		log.Fatal(err)
	}
}
