package parallel

import (
	"runtime"
	"sync"
	"testing"
	"time"
)

type counter struct{ runs [MaxParts]int }

func (c *counter) Run(part, parts int) { c.runs[part] += parts }

func TestEveryPartRunsOnce(t *testing.T) {
	defer runtime.GOMAXPROCS(runtime.GOMAXPROCS(4))
	var pool Pool
	for _, threads := range []int{1, 2, 7, 0} {
		pool.Start(threads)
		for round := range 2000 {
			if round%500 == 499 {
				time.Sleep(2 * time.Millisecond) // the helpers fall asleep
			}
			var got, want counter
			parts := round % (MaxParts + 1)
			pool.Run(&got, parts)
			for part := range parts {
				want.runs[part] = parts
			}
			if got != want {
				t.Fatalf("%d threads, %d parts: runs %v", threads, parts, got.runs)
			}
		}
		pool.Stop()
	}
}

// meeting finishes only if all its parts run at the same time.
type meeting struct{ arrived sync.WaitGroup }

func (m *meeting) Run(part, _ int) {
	m.arrived.Done()
	m.arrived.Wait()
	time.Sleep(time.Duration(part) * time.Millisecond) // the caller falls asleep
}

func TestPartsOverlapAndHelpersEnd(t *testing.T) {
	defer runtime.GOMAXPROCS(runtime.GOMAXPROCS(3))
	before := runtime.NumGoroutine()
	var pool Pool
	pool.Start(3)
	if runtime.NumGoroutine() > before {
		t.Error("Start made goroutines before any work")
	}
	for range 5 {
		var m meeting
		m.arrived.Add(3)
		pool.Run(&m, 3)
	}
	pool.Stop()
	for deadline := time.Now().Add(5 * time.Second); runtime.NumGoroutine() > before; time.Sleep(time.Millisecond) {
		if time.Now().After(deadline) {
			t.Fatal("goroutines outlive Stop")
		}
	}
}

func TestSteadyStateDoesNotAllocate(t *testing.T) {
	var pool Pool
	var task counter
	allocations := testing.AllocsPerRun(200, func() {
		pool.Start(2)
		pool.helpers = 1 // AllocsPerRun leaves one processor, for which none would start
		pool.Run(&task, 2)
		pool.Stop()
	})
	if allocations != 0 {
		t.Errorf("%v allocations", allocations)
	}
}

func TestParts(t *testing.T) {
	var pool Pool
	if got := pool.Parts(1 << 30); got != 1 {
		t.Errorf("a pool that is not started gives %d parts", got)
	}
	for _, c := range [][3]int{{4, 0, 1}, {4, 1000, 1}, {4, 1 << 30, 4}, {100, 1 << 30, MaxParts}} {
		pool.Start(c[0])
		if got := pool.Parts(c[1]); got != c[2] {
			t.Errorf("%d threads, work %d: %d parts, want %d", c[0], c[1], got, c[2])
		}
	}
}

func TestSpansTileTheRange(t *testing.T) {
	for n := range 200 {
		for parts := 1; parts <= MaxParts; parts++ {
			end := 0
			for part := range parts {
				lo, hi := Span(n, part, parts)
				if lo != end || hi < lo || hi%8 != 0 && hi != n || hi-lo > n/parts+8 {
					t.Fatalf("Span(%d, %d, %d) = %d, %d", n, part, parts, lo, hi)
				}
				end = hi
			}
			if end != n {
				t.Fatalf("%d parts of %d end at %d", parts, n, end)
			}
		}
	}
}

// busy keeps each part occupied for a fixed time.
type busy time.Duration

func (d *busy) Run(_, _ int) {
	for start := time.Now(); time.Since(start) < time.Duration(*d); {
	}
}

// BenchmarkHandOver takes 2 microseconds plus the cost of handing a part over.
func BenchmarkHandOver(b *testing.B) {
	var pool Pool
	pool.Start(2)
	defer pool.Stop()
	task := busy(2 * time.Microsecond)
	for b.Loop() {
		pool.Run(&task, 2)
	}
}

func TestSweepsShareThreadsOnlyFromTheirLeastLength(t *testing.T) {
	var pool Pool
	pool.Start(2)
	defer pool.Stop()
	for length, want := range map[int]int{AlikeSweeps - 1: 1, AlikeSweeps: 2} {
		pool.ShareSweeps(length, AlikeSweeps)
		if sweep, other := pool.SweepParts(8*grain), pool.Parts(8*grain); sweep != want || other != 2 {
			t.Errorf("at the length %d a sweep has %d parts, and other work %d", length, sweep, other)
		}
	}
}
