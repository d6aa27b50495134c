// Package specs holds the problems that the benchmarks solve. None has a method block.
package specs

import "embed"

//go:embed *.yaml
var files embed.FS

// Text returns the spec in name.yaml. The names are constants of the benchmarks, so a missing one is a bug.
func Text(name string) string {
	text, err := files.ReadFile(name + ".yaml")
	if err != nil {
		panic(err)
	}
	return string(text)
}
