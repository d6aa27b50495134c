// Package proxgen carries the sources from which the proxgen command builds
// solvers, so that an installed binary needs no checkout. The compiler is the
// package gen, and the command is cmd/proxgen.
package proxgen

import (
	"embed"
	"io/fs"
)

//go:embed go.mod go.sum runtime internal/cli/host internal/cli/parts
var sources embed.FS

// Sources returns the module's files that a solver process, the plotter and the workbook reader are built from.
func Sources() fs.FS { return sources }
