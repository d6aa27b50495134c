package avx

import "github.com/proxgen/proxgen/gen/simd/vector"

const (
	cacheLine = 64
	// Four chains of sums keep up with two loads a cycle, at four cycles a sum.
	mostCopies = 4
	// Bodies of up to these numbers of nodes are repeated four times and twice.
	tinyBody, smallBody = 6, 14
	// longBody is the number of nodes from which masks cost nothing beside the arithmetic.
	longBody = 40
	// straightNodes bounds the code of a fixed length that is printed without a loop.
	straightNodes = 48
)

// plan chooses the shape of the loops, and places what outlives one copy of the body.
func (f *function) plan() {
	if late := vector.StoreLate(f.Whole); vector.Pressure(late) < f.Registers {
		f.Whole, f.Partial = late, vector.StoreLate(f.Partial)
	}
	f.copies = f.chooseCopies()
	vectors := (f.Kernel.Len + f.Lanes - 1) / f.Lanes
	f.counted = f.Kernel.Len == 0 || f.Kernel.Len >= 2*f.copies*f.Lanes && vectors*len(f.Whole) > straightNodes

	parts := f.copies
	if f.Kernel.Len != 0 {
		parts = min(parts, (vectors+1)/2)
	}
	carried := f.SplitResults(parts)
	if f.Position != nil {
		carried = append(carried, f.Position.Parts...)
	}
	f.Layout = f.Place(carried, vector.Pressure(f.Whole)+1, 1)
}

func (f *function) chooseCopies() int {
	copies := 1
	switch size := len(f.Whole); {
	case size <= tinyBody:
		copies = mostCopies
	case size <= smallBody && (len(f.Results) > 0 || !f.avx512()):
		copies = 2
	}
	for _, n := range f.Whole {
		if n.Op == vector.Prefetch && len(f.Whole) < longBody {
			copies = max(copies, f.copiesPerLine(n.Index))
		}
	}
	return copies
}

// copiesPerLine returns how many copies of the body go through one cache line of a vector.
func (f *function) copiesPerLine(v int) int {
	return cacheLine / (f.Lanes * f.ElementSize(v))
}
