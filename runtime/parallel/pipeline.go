package parallel

// Loop is an element-wise loop that can run on any range of its elements.
type Loop interface{ Range(lo, hi int) }

// Pipeline runs two loops in one pass through memory. The zero value is ready.
type Pipeline struct{ wavefront Wavefront }

// Run has the effect of running first and then second on 0 to n, provided that an
// element of second depends only on those of first that are at most lag away, and
// changes nothing that others need. cost is the work of both for one element.
func (p *Pipeline) Run(pool *Pool, first, second Loop, n, lag, cost int) {
	p.wavefront.Queue(pool, n, lag, cost, first, second)
	p.wavefront.Flush(pool)
}
