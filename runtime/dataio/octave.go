package dataio

import (
	"bytes"
	"fmt"
	"regexp"
)

// octaveVariable matches the comments with which Octave's text format starts a variable.
var octaveVariable = regexp.MustCompile(`(?m)^[#%] name: (.*)\n[#%] type: (?:global )?(.*)\n([#%] ndims)?`)

// checkOctave refuses Octave's text format, unless the file is one matrix written
// row by row. For other types the comments change what the numbers mean.
func checkOctave(text []byte) error {
	const remedy = "in Octave, write one matrix with dlmwrite(FILE, full(A)), or a sparse one as Matrix Market"
	first := octaveVariable.FindSubmatchIndex(text[:min(len(text), 1<<10)])
	if first == nil {
		return nil
	}
	name, kind, byColumn := text[first[2]:first[3]], string(text[first[4]:first[5]]), first[6] >= 0
	if rest := text[first[5]:]; byColumn || kind != "matrix" && kind != "float matrix" && kind != "scalar" && kind != "float scalar" {
		if !bytes.HasPrefix(rest, []byte("\n#")) && !bytes.HasPrefix(rest, []byte("\n%")) && !bytes.Contains(text[:first[0]], []byte("Octave")) {
			return nil // someone's own comments
		}
		return fmt.Errorf("the file is in Octave's text format, and the %s %s is not written row by row; %s", quote(kind), quote(name), remedy)
	} else if octaveVariable.Match(rest) {
		return fmt.Errorf("the file is in Octave's text format, and holds more variables than %s; %s", quote(name), remedy)
	}
	return nil
}
