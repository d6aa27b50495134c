package factor

import (
	"math"

	"github.com/proxgen/proxgen/runtime/internal/unchecked"
)

// criterion is what an ordering looks for in the next pivot.
type criterion uint8

const (
	leastDegree   criterion = iota // approximate, after Amestoy, Davis and Duff
	leastMeanFill                  // approximate, after Rothberg and Eisenstat
)

// greedyOrder returns the rows in an order that keeps the factor sparse, or nil if it was stopped.
func greedyOrder(n int, rowStart []int, col []int32, by criterion, stop func() bool) []int32 {
	q, full := newQuotient(n, rowStart, col)
	work := 0
	order := make([]int32, 0, n)
	for q.remaining > 0 {
		for q.byScore[q.lowest] == none {
			q.lowest++
		}
		pivot := q.byScore[q.lowest]
		q.step++
		q.formClique(pivot)
		q.measureElements()
		q.prune(pivot)
		q.mergeAlike()
		q.finishStep(pivot, by)
		const perMember = 32
		if work += perMember * (1 + len(q.clique)); work >= pollWork {
			if work = 0; stop != nil && stop() {
				return nil
			}
		}
		for i := pivot; i != none; i = q.nodes[i].member {
			order = append(order, i)
		}
	}
	return append(order, full...)
}

// formClique collects the neighbours of the pivot, whose elements it absorbs.
func (q *quotient) formClique(pivot int32) {
	p := &q.nodes[pivot]
	q.unlink(p)
	q.remaining -= p.weight
	p.weight, q.free[pivot], q.clique = 0, 0, q.clique[:0]
	for _, e := range p.list[:p.elements] {
		element := &q.nodes[e]
		q.join(element.list)
		element.degree, element.list = 0, nil
	}
	q.join(p.list[p.elements:])
}

func (q *quotient) join(variables []int32) {
	for _, i := range variables {
		if q.free[i] > 0 {
			q.free[i] = 0
			q.unlink(&q.nodes[i])
			q.clique = append(q.clique, i)
		}
	}
}

// measureElements finds how much of each element that meets the clique lies outside it.
func (q *quotient) measureElements() {
	nodes, step := q.nodes, q.step
	for _, i := range q.clique {
		v := &nodes[i]
		for _, e := range v.list[:v.elements] {
			element := &nodes[e]
			if element.stamp != step {
				element.stamp, element.outside = step, element.degree
			}
			element.outside -= v.weight
		}
	}
}

// prune drops from each list in the clique what the pivot's element now covers,
// and bounds the degree outside the clique. A variable with nothing outside is
// eliminated with the pivot.
func (q *quotient) prune(pivot int32) {
	nodes := q.nodes
	for _, i := range q.clique {
		v := &nodes[i]
		list, kept, degree, hash := v.list, 0, 0, int32(0)
		for _, e := range list[:v.elements] {
			if element := &nodes[e]; element.outside > 0 {
				list[kept], kept, degree, hash = e, kept+1, degree+int(element.outside), hash+e
			} else if element.degree > 0 {
				element.degree, element.list = 0, nil
			}
		}
		elements := kept
		left, weight, sum := keepFree(list[kept:], list[v.elements:], q.free)
		kept, degree, hash = kept+left, degree+int(weight), hash+sum
		if kept == 0 {
			q.remaining -= v.weight
			q.attach(&nodes[pivot], i)
			continue
		}
		// There is room: the list has lost the pivot or one of its elements.
		v.list = v.list[:kept+1]
		list[kept] = list[elements]
		list[elements] = list[0]
		list[0] = pivot
		v.elements, v.degree = int32(elements+1), int32(min(int(v.degree), degree))
		v.outside = hash & int32(len(q.byHash)-1)
		v.next, q.byHash[v.outside] = q.byHash[v.outside], i
	}
}

// keepFree copies the variables that are outside the clique, and returns their number, weight
// and sum. No branch decides on them, since it would be mispredicted about half the time.
func keepFree(dst, variables, free []int32) (kept int, weight, sum int32) {
	to, weights, count := unchecked.Of(dst), unchecked.Of(free), uint32(0)
	for _, j := range variables {
		w := weights[uint32(j)]
		outside := -w >> 31
		to[count] = j
		count, weight, sum = count-uint32(outside), weight+w, sum+j&outside
	}
	return int(count), weight, sum
}

// mergeAlike makes one variable of those in the clique that have the same neighbours.
func (q *quotient) mergeAlike() {
	nodes := q.nodes
	for _, member := range q.clique {
		if nodes[member].weight == 0 {
			continue
		}
		bucket := &q.byHash[nodes[member].outside]
		for i := *bucket; i != none && nodes[i].next != none; i = nodes[i].next {
			v := &nodes[i]
			q.compared++
			for _, k := range v.list {
				q.seen[k] = q.compared
			}
			for link := &v.next; *link != none; {
				j := *link
				if other := &nodes[j]; len(other.list) == len(v.list) && q.allSeen(other.list) {
					v.weight, *link = v.weight+other.weight, other.next
					q.attach(v, j)
				} else {
					link = &other.next
				}
			}
		}
		*bucket = none
	}
}

func (q *quotient) allSeen(list []int32) bool {
	for _, k := range list {
		if q.seen[k] != q.compared {
			return false
		}
	}
	return true
}

// finishStep turns the pivot into an element, and files the clique under its new scores.
func (q *quotient) finishStep(pivot int32, by criterion) {
	live, size := q.clique[:0], int32(0)
	for _, i := range q.clique {
		if weight := q.nodes[i].weight; weight > 0 {
			live, size = append(live, i), size+weight
		}
	}
	for _, i := range live {
		v := &q.nodes[i]
		v.degree = min(v.degree, q.remaining-size) + size - v.weight
		if v.score = 2 * v.degree; by == leastMeanFill {
			// The clique is filled already. The root keeps the score in the range of a degree.
			all, filled := float64(v.degree), float64(size-v.weight)
			v.score = int32(2 * math.Sqrt((all*all-filled*filled)/float64(v.weight)))
		}
		q.free[i] = v.weight
		q.link(i)
	}
	p := &q.nodes[pivot]
	p.list, p.degree = q.keep(p.list, live), size
}
