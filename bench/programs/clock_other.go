//go:build !unix

package main

import "time"

// clock returns the time of day, for want of a fine clock of processor time.
func clock() time.Duration { return time.Duration(time.Now().UnixNano()) }
