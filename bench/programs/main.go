// Programs times runtime/conic on MPS, QPS, SDPA and CBF files, and prints a Markdown
// table. Linear programs also go to the faster of HiGHS's two methods, and SDPA files
// to CSDP. All run on one thread. Times are processor times, without reading.
//
//	go run ./bench/programs FOLDER_OR_FILE...
package main

import (
	"context"
	"errors"
	"flag"
	"fmt"
	"log"
	"math"
	"os"
	"path/filepath"
	"runtime"
	"slices"
	"time"

	"gonum.org/v1/gonum/stat"

	"github.com/proxgen/proxgen/internal/programfile"
	"github.com/proxgen/proxgen/runtime/conic"
)

// A time is the best of repeats, or of as many as it takes to spend enough.
const (
	repeats = 5
	enough  = time.Second
)

type settings struct {
	python    string
	limit     time.Duration
	tolerance float64
}

// run is the outcome of a solve.
type run struct {
	Seconds   float64
	Status    string
	Objective float64
}

func (r run) solved() bool {
	return slices.Contains([]string{"converged", "infeasible", "unbounded"}, r.Status)
}

// agrees allows for both solvers' errors.
func (r run) agrees(other run, tolerance float64) bool {
	return r.Status == other.Status &&
		(r.Status != "converged" || math.Abs(r.Objective-other.Objective) <= 100*tolerance*max(1, math.Abs(other.Objective)))
}

func main() {
	var s settings
	flag.StringVar(&s.python, "python", "/usr/bin/python3", "the Python that has SciPy")
	flag.DurationVar(&s.limit, "max-time", 30*time.Second, "the limit on one solve")
	flag.Float64Var(&s.tolerance, "tolerance", 1e-6, "the tolerance of proxgen and of CSDP")
	flag.Parse()
	log.SetFlags(0)
	files, err := filesIn(flag.Args())
	if err == nil {
		err = s.compare(files)
	}
	if err != nil {
		log.Fatal(err)
	}
}

func filesIn(paths []string) (files []string, err error) {
	for _, path := range paths {
		entries, err := os.ReadDir(path)
		if err != nil {
			files = append(files, path)
		}
		for _, entry := range entries {
			if file := filepath.Join(path, entry.Name()); programfile.Is(file) {
				files = append(files, file)
			}
		}
	}
	if files == nil {
		return nil, errors.New("name MPS, QPS, SDPA or CBF files, or folders that hold some")
	}
	return files, nil
}

func (s *settings) compare(files []string) error {
	fmt.Println("| file | status | iterations | proxgen, ms | peer, ms | ratio |\n| --- | --- | ---: | ---: | --- | ---: |")
	solved, ratios := 0, map[string][]float64{}
	for _, path := range files {
		f, err := programfile.Read(path)
		if err != nil {
			return err
		}
		ours, iterations, err := s.solve(&f.Program)
		if err != nil {
			return fmt.Errorf("%s: %w", path, err)
		}
		name, theirs, err := s.peer(path, &f.Program)
		if err != nil {
			return err
		}
		if ours.solved() {
			solved++
		}
		peer, ratio := "", ""
		switch {
		case name == "":
		case ours.solved() && ours.agrees(theirs, s.tolerance):
			ratios[name] = append(ratios[name], theirs.Seconds/ours.Seconds)
			peer, ratio = fmt.Sprintf("%s %.4g", name, 1e3*theirs.Seconds), fmt.Sprintf("%.2f", theirs.Seconds/ours.Seconds)
		default:
			peer = fmt.Sprintf("%s %.4g: %s at %.8g, against %.8g", name, 1e3*theirs.Seconds, theirs.Status, theirs.Objective, ours.Objective)
		}
		fmt.Printf("| %s | %s | %d | %.4g | %s | %s |\n", filepath.Base(path), ours.Status, iterations, 1e3*ours.Seconds, peer, ratio)
	}
	fmt.Printf("\nproxgen solved %d of %d.\n", solved, len(files))
	for _, name := range []string{"HiGHS", "CSDP"} {
		if r := ratios[name]; r != nil {
			fmt.Printf("On the %d where both agree, %s's time over proxgen's is %.2f by geometric mean, and at least %.2f.\n",
				len(r), name, stat.GeometricMean(r, nil), slices.Min(r))
		}
	}
	return nil
}

func (s *settings) solve(p *conic.Program) (best run, iterations int, err error) {
	for k, began := 0, time.Now(); k < repeats && time.Since(began) < enough; k++ {
		runtime.GC()
		before := clock()
		r, err := conic.Solve(context.Background(), p, conic.Options{Tolerance: s.tolerance, MaxTime: s.limit, Threads: 1})
		if err != nil {
			return best, 0, err
		}
		if seconds := (clock() - before).Seconds(); k == 0 || seconds < best.Seconds {
			best, iterations = run{seconds, r.Status.String(), r.Objective}, r.Iterations
		}
	}
	return best, iterations, nil
}
