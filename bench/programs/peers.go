package main

import (
	"bytes"
	"context"
	_ "embed"
	"encoding/json"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"strings"

	"github.com/proxgen/proxgen/runtime/conic"
	"github.com/proxgen/proxgen/runtime/dataio"
)

//go:embed peers.py
var peersScript string

// request is what peers.py reads.
type request struct {
	Repeats                  int
	Enough, Limit, Tolerance float64
	SDPA                     string // a file for CSDP
	Linear                   *linear
}

type linear struct {
	Q                 []float64
	Constant          float64
	RowStart          []int
	Col               []int32
	Val               []float64
	RowBounds, Bounds [][2]string
}

func bounds(lower, upper []float64) [][2]string {
	pairs := make([][2]string, len(lower))
	for i := range pairs {
		pairs[i] = [2]string{fmt.Sprint(lower[i]), fmt.Sprint(upper[i])}
	}
	return pairs
}

// peer solves a linear program with HiGHS, and an SDPA file with CSDP. For others its name is empty.
func (s *settings) peer(path string, p *conic.Program) (name string, best run, err error) {
	folder, err := os.MkdirTemp("", "proxgen-peer")
	if err != nil {
		return "", best, err
	}
	defer os.RemoveAll(folder)
	r := request{Repeats: repeats, Enough: enough.Seconds(), Limit: s.limit.Seconds(), Tolerance: s.tolerance}
	switch {
	case strings.Contains(filepath.Base(path), ".dat-s"):
		name, r.SDPA = "CSDP", filepath.Join(folder, "program.dat-s")
		text, err := dataio.ReadText(path)
		if err != nil {
			return "", best, err
		}
		if err := os.WriteFile(r.SDPA, text, 0o666); err != nil {
			return "", best, err
		}
	case len(p.Cones) == 0 && len(p.P.Val) == 0:
		name, r.Linear = "HiGHS", &linear{p.Q, p.Constant, p.A.RowStart, p.A.Col, p.A.Val, bounds(p.RowLower, p.RowUpper), bounds(p.Lower, p.Upper)}
	default:
		return "", best, nil
	}
	text, err := json.Marshal(r)
	if err != nil {
		return "", best, err
	}
	ctx, cancel := context.WithTimeout(context.Background(), 2*s.limit+5*enough) // CSDP has no limit of its own
	defer cancel()
	python := exec.CommandContext(ctx, s.python, "-c", peersScript)
	python.Dir, python.Stdin, python.Stderr = folder, bytes.NewReader(text), os.Stderr
	python.Env = append(os.Environ(), "OMP_NUM_THREADS=1", "OPENBLAS_NUM_THREADS=1")
	if text, err = python.Output(); ctx.Err() != nil {
		return name, run{Status: "unsolved", Seconds: s.limit.Seconds()}, nil
	} else if err != nil {
		return "", best, fmt.Errorf("%s: %w; it needs Debian's python3-scipy and coinor-csdp", name, err)
	}
	return name, best, json.Unmarshal(text, &best)
}
