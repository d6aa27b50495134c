package groups

// Colour splits the groups into families of disjoint groups: group g belongs to
// family colour[g], which is below colours. Each group in turn takes the lowest
// colour that is free, which is optimal for windows.
func Colour(l *Layout) (colour []int32, colours int) {
	// The colours that element m has so far are held[first[m]:next[m]].
	held := make([]int32, l.Total())
	first, next := make([]int, l.Size), make([]int, l.Size)
	offset := 0
	for m, count := range l.cover() {
		first[m], next[m] = offset, offset
		offset += count
	}

	colour = make([]int32, l.Count())
	barredFor := make([]int, l.Count()) // by colour: a group, counted from 1
	for g := range colour {
		for _, m := range l.Group(g) {
			for _, c := range held[first[m]:next[m]] {
				barredFor[c] = g + 1
			}
		}
		c := 0
		for barredFor[c] == g+1 {
			c++
		}
		colour[g], colours = int32(c), max(colours, c+1)
		for _, m := range l.Group(g) {
			held[next[m]] = int32(c)
			next[m]++
		}
	}
	return colour, colours
}
