package dataio

import (
	"strings"
	"testing"
)

func TestGzipBomb(t *testing.T) {
	const rows = 1 << 18
	mebibyte := gzipped(strings.Repeat("0,0\n", rows))
	table, err := Read(strings.NewReader(mebibyte), "zeros.csv.gz", Options{})
	if err != nil || table.Shape()[0] != rows {
		t.Fatalf("a small file may expand as it likes, but: %v", err)
	}
	bomb := strings.Repeat(mebibyte, 1024) // gzip members may follow each other
	for _, file := range []string{bomb, gzipped(bomb)} {
		_, err := Read(strings.NewReader(file), "bomb.csv.gz", Options{})
		if err == nil || !strings.Contains(err.Error(), "expands more than 250 times") {
			t.Errorf("a gibibyte in %d bytes: %v", len(file), err)
		}
	}
}

func TestJSONIsNamed(t *testing.T) {
	_, err := Read(strings.NewReader("[[1, 2], [3, 4]]"), "rows.json", Options{})
	if err == nil || !strings.Contains(err.Error(), "the file is JSON") {
		t.Errorf("got %v", err)
	}
}
