// Package usage marks the errors that lie in the command line, not in a file.
package usage

import "fmt"

// Error is a misuse of a command, for which the exit status is 2.
type Error struct{ error }

// Errorf formats an Error.
func Errorf(format string, args ...any) error { return Error{fmt.Errorf(format, args...)} }
