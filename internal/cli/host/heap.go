package host

import (
	"runtime"
	"runtime/debug"
	"runtime/metrics"
	"unsafe"
)

// A new solver has not touched its vectors, and in a short solve the faults of small
// pages cost more than the arithmetic: in a virtual machine, up to 40 times those of
// huge pages. So this process keeps its whole heap on huge pages.

// stretchBytes is short because Go clears memory that it hands out again.
const stretchBytes = 1 << 20

// fence follows the stretch. It keeps large workspaces, most of which is never
// touched, on fresh memory that Go need not clear.
var fence []byte

// probe shows how far the heap has grown beyond the fence.
var probe []byte

// prepareHeap leaves the heap a free stretch of huge pages for a constructor to
// work in. Go maps fresh memory only as it needs it, too late for any advice.
func prepareHeap() {
	stretch := make([]byte, stretchBytes)
	fence = make([]byte, stretchBytes) // too large for any gap before the stretch
	runtime.KeepAlive(stretch)
	runtime.GC()
	mapped := mappedBytes()
	preferHugePages(unsafe.Pointer(&fence[0]), mapped, mapped)
}

// ProvideHugePages lets the next few megabytes that are allocated lie on huge pages, without
// the cycle of the collector that prepareHeap costs. It does nothing if the last call left
// room for so many bytes. Go maps memory in steps, so a fence of just over one step, which
// is never touched, leaves most of another mapped and new.
func ProvideHugePages(bytes int) {
	const step, probeBytes = 4 << 20, 64 << 10
	if fence != nil {
		probe = make([]byte, probeBytes) // too large for a span of small objects, so it lies at the heap's end
		used := int(uintptr(unsafe.Pointer(&probe[0])) - uintptr(unsafe.Pointer(&fence[len(fence)-1])))
		if used >= 0 && used+min(bytes, step) < step+step/2 {
			return
		}
	}
	fence = make([]byte, step+1)
	start, end := adviseHugePages(unsafe.Pointer(&fence[step]), 0, 2*step)
	go populate(start, end) // on another processor, while this one works
}

// settleHeap advises on what a constructor has added to the heap, and bounds the heap
// while the collector is off. All that a solver allocates stays alive, so a cycle
// would only take time; but custom terms may leave garbage.
func settleHeap() {
	mapped := mappedBytes()
	debug.SetMemoryLimit(int64(mapped + mapped/2 + 256<<20))
	preferHugePages(unsafe.Pointer(&fence[0]), 0, mapped)
}

func mappedBytes() uint64 {
	total := []metrics.Sample{{Name: "/memory/classes/total:bytes"}}
	metrics.Read(total)
	return total[0].Value.Uint64()
}
