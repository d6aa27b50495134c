// Plotter draws the gob of a picture.Figure, from standard input to standard output.
// The command builds it when it is first asked for a plot.
package main

import (
	"bufio"
	"encoding/gob"
	"fmt"
	"os"

	"github.com/proxgen/proxgen/internal/cli/parts/picture"
	"github.com/proxgen/proxgen/internal/cli/parts/render"
)

func main() {
	if err := run(); err != nil {
		fmt.Fprintln(os.Stderr, err)
		os.Exit(1)
	}
}

func run() error {
	var figure picture.Figure
	if err := gob.NewDecoder(os.Stdin).Decode(&figure); err != nil {
		return err
	}
	out := bufio.NewWriter(os.Stdout)
	lacking, err := render.Figure(out, figure)
	if err != nil {
		return err
	}
	if lacking != "" {
		fmt.Fprintf(os.Stderr, "the font cannot draw %q; an .svg file leaves that to the viewer's fonts\n", lacking)
	}
	return out.Flush()
}
