package dataio

import "io"

// ReadText returns a text file as UTF-8 with "\n" line ends, for the reader of
// another format. It undoes gzip and finds the encoding as ReadFile does.
func ReadText(path string) ([]byte, error) {
	return withFile(path, Options{}, func(r io.Reader, name string, o Options) ([]byte, error) {
		return withSource(r, name, o, func(s *source, _ *Options) ([]byte, error) { return s.text("", new(Table)) })
	})
}
