package parallel

// Loop is an element-wise loop that can run on any range of its elements.
type Loop interface{ Range(lo, hi int) }

// Pipeline runs two loops in one pass through memory. The zero value is ready.
type Pipeline struct {
	first, second Loop
	n, lag        int
}

// block is the elements of one turn: several vectors of it fit the first-level cache.
const block = 512

// Run has the effect of running first and then second on 0 to n, provided that an
// element of second depends only on those of first that are at most lag away, and
// changes nothing that others need. cost is the work of both for one element.
func (p *Pipeline) Run(pool *Pool, first, second Loop, n, lag, cost int) {
	p.first, p.second, p.n, p.lag = first, second, n, (lag+7)&^7
	parts := pool.SweepParts(cost * n)
	pool.Run((*pipelineTask)(p), parts)
	for part := range parts { // the seams had to wait for the neighbouring parts
		lo, innerLo, innerHi, hi := p.span(part, parts)
		second.Range(lo, innerLo)
		second.Range(innerHi, hi)
	}
}

// span returns a part's range, and within it the range that is at least lag from both ends.
func (p *Pipeline) span(part, parts int) (lo, innerLo, innerHi, hi int) {
	lo, hi = Span(p.n, part, parts)
	innerLo = min(lo+p.lag, hi)
	return lo, innerLo, max(hi-p.lag, innerLo), hi
}

type pipelineTask Pipeline

func (t *pipelineTask) Run(part, parts int) {
	lo, behind, _, hi := (*Pipeline)(t).span(part, parts)
	for ahead := lo; ahead < hi; {
		next := min(ahead+block, hi)
		t.first.Range(ahead, next)
		if ahead = next; ahead-t.lag > behind {
			t.second.Range(behind, ahead-t.lag)
			behind = ahead - t.lag
		}
	}
}
