// Package generated holds the gallery: in each folder a spec, its solver, and an example.
package generated

import (
	"embed"
	"io/fs"
)

//go:embed */*.yaml
var templates embed.FS

// Templates returns the files that proxgen init starts from: NAME/NAME.yaml,
// and beside it the Go file of any custom functions.
func Templates() fs.FS { return templates }
