package parallel

const (
	// Rounds is the most iterations that a Wavefront takes through memory at once.
	Rounds = 8
	// Stages is the most loops that one of them may have.
	Stages = 4
)

// block is the elements of one turn. The first loop reads them from memory while
// nothing else goes on, so a turn is long enough for the processor to fetch ahead.
const block = 2048

// Wavefront is a Pipeline across iterations. It queues each iteration's loops, and
// runs several iterations in one pass through memory, so that vectors too large for
// the cache cost little more for each element than those that fit. The zero value
// is ready.
type Wavefront struct {
	loops          [Stages * Rounds]Loop
	queued, rounds int
	n, lag, cost   int
	seams          bool
}

// Round returns the place in the queue, below Rounds, that the next iteration will
// take. Those in the other places may not have run yet, and must keep their arguments.
func (w *Wavefront) Round() int { return w.rounds }

// Queue has the effect of running the loops in turn on 0 to n, by the time that Flush
// returns. An element of one loop may depend on, or change what is needed by, only those
// of others that are at most lag away. All calls between two flushes give the same n
// and lag. cost is the work of all the loops for one element.
func (w *Wavefront) Queue(pool *Pool, n, lag, cost int, loops ...Loop) {
	w.n, w.lag, w.cost = n, (lag+7)&^7, cost
	w.queued += copy(w.loops[w.queued:][:len(loops)], loops)
	// Each round widens the seams, which pass through memory once more.
	if w.rounds++; w.rounds == Rounds || 4*w.queued*w.lag > n/pool.Threads() {
		w.Flush(pool)
	}
}

// Flush runs all that is queued.
func (w *Wavefront) Flush(pool *Pool) {
	if w.queued == 0 {
		return
	}
	// A part is at least as wide as the two seams that cut into it.
	parts := min(pool.SweepParts(w.cost*w.n*w.rounds), max(w.n/(2*w.queued*w.lag+16), 1))
	w.seams = false
	pool.Run((*wavefrontTask)(w), parts)
	w.seams = true
	pool.Run((*wavefrontTask)(w), parts-1)
	w.queued, w.rounds = 0, 0
}

type wavefrontTask Wavefront

// Run does one part, in which each loop keeps a further lag away from the neighbouring
// parts, or else one seam, which is all that the parts on either side of it have left.
func (t *wavefrontTask) Run(part, parts int) {
	loops := t.loops[:t.queued]
	if t.seams {
		_, seam := Span(t.n, part, parts+1)
		for k, loop := range loops[1:] {
			loop.Range(seam-(k+1)*t.lag, seam+(k+1)*t.lag)
		}
		return
	}
	lo, hi := Span(t.n, part, parts)
	for front := lo; front-(len(loops)-1)*t.lag < hi; front += block {
		for k, loop := range loops {
			behind := k * t.lag
			from, to := max(front-behind, 0), min(front+block-behind, hi)
			if part > 0 {
				from = max(from, lo+behind)
			}
			if part < parts-1 {
				to = min(to, hi-behind)
			}
			if from < to {
				loop.Range(from, to)
			}
		}
	}
}
