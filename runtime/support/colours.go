package support

import "github.com/proxgen/proxgen/runtime/groups"

// Families returns into how many families of disjoint groups [groups.Colour] splits l.
func Families(l *groups.Layout) int {
	_, colours := groups.Colour(l)
	return colours
}
