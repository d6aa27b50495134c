// Package generated holds the gallery: in each folder a spec, its solver, and an example.
package generated

import (
	"embed"
	"io/fs"
)

//go:embed */*.yaml */functions.go
var templates embed.FS

// Templates returns the files that proxgen init starts from: NAME/NAME.yaml,
// and NAME/functions.go if the spec has custom functions.
func Templates() fs.FS { return templates }
