//go:build mpi

package ranks

import (
	"bytes"
	"encoding/json"
	"fmt"
	"math"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strconv"
	"strings"
	"syscall"
	"testing"
	"time"

	"github.com/proxgen/proxgen/internal/testkit/solvertest"
)

// folder is where a user has a spec, data, and a build cache.
type folder struct{ dir, proxgen string }

func (f folder) write(t *testing.T, name, text string) {
	if err := os.WriteFile(filepath.Join(f.dir, name), []byte(text), 0o666); err != nil {
		t.Fatal(err)
	}
}

func (f folder) read(name string) string {
	text, _ := os.ReadFile(filepath.Join(f.dir, name))
	return string(text)
}

// run is one use of proxgen solve.
type run struct {
	*exec.Cmd
	out, err bytes.Buffer
}

func (f folder) start(t *testing.T, cmd *exec.Cmd) *run {
	r := &run{Cmd: cmd}
	cmd.Dir, cmd.Stdout, cmd.Stderr = f.dir, &r.out, &r.err
	cmd.Env = append(os.Environ(), "PROXGEN_CACHE="+filepath.Join(f.dir, "cache"))
	if err := cmd.Start(); err != nil {
		t.Fatal(err)
	}
	return r
}

func (f folder) alone(t *testing.T, flags string) *run {
	return f.start(t, exec.Command(f.proxgen, strings.Fields("solve logistic.yaml --json --tolerance 1e-10 "+flags)...))
}

// ranks leaves the process id of each rank in a file.
func (f folder) ranks(t *testing.T, flags string) *run {
	return f.start(t, mpirun(t, "sh", "-c", `echo $$ > pid.$OMPI_COMM_WORLD_RANK; exec "$0" solve logistic.yaml --mpi --json `+flags, f.proxgen))
}

type report struct {
	Objective  float64
	Iterations int
	BytesSent  int `json:"bytes_sent"`
}

func (r *run) ends(t *testing.T, status int, message string) (result report) {
	t.Helper()
	_ = r.Wait()
	if got := r.ProcessState.ExitCode(); got != status || !strings.Contains(r.err.String(), message) {
		t.Fatalf("exit status %d, want %d and %q:\n%s%s", got, status, message, &r.out, &r.err)
	}
	if status == 0 || status == 3 {
		if err := json.Unmarshal(r.out.Bytes(), &result); err != nil {
			t.Fatalf("%v: %s", err, &r.out)
		}
	}
	return result
}

// writeShares writes four files that a reader would each take differently: only the
// last holds the index 0 and the last columns, and the first two hold one class each.
func (f folder) writeShares(t *testing.T) {
	const width = 10
	r, header := solvertest.NewRandom(2), "c0,c1,c2,c3,c4,c5,c6,c7,c8,c9,state\n"
	allSVM, allCSV := "", header
	for rank, rows := range []int{7, 30, 90, 200} {
		svm, csv := "", ""
		for range rows {
			row, class := r.Vector(width), rank
			if rank > 1 {
				class = r.IntN(2)
			}
			svm += strconv.Itoa(2 + 3*class)
			for j, v := range row {
				if v += float64(class * (j % 3)); rank < 3 && (j == 0 || j > 5+rank) {
					v = 0
				} else {
					svm += fmt.Sprintf(" %d:%v", j, v)
				}
				csv += fmt.Sprint(v, ",")
			}
			svm, csv = svm+"\n", csv+[]string{"ill\n", "well\n"}[class]
		}
		f.write(t, fmt.Sprintf("part-%d.svm", rank), svm)
		f.write(t, fmt.Sprintf("part-%d.csv", rank), header+csv)
		allSVM, allCSV = allSVM+svm, allCSV+csv
	}
	f.write(t, "all.svm", allSVM)
	f.write(t, "all.csv", allCSV)
}

func TestSolveUnderMPI(t *testing.T) {
	f := folder{dir: t.TempDir()}
	f.proxgen = filepath.Join(f.dir, "proxgen")
	if output, err := exec.Command("go", "build", "-buildvcs=false", "-o", f.proxgen, "../../../cmd/proxgen").CombinedOutput(); err != nil {
		t.Fatalf("%v: %s", err, output)
	}
	f.write(t, "logistic.yaml", logistic+"method: {algorithm: destroy, estimator: lsvrg, nodes: 8}\n")
	f.writeShares(t)
	const shares = "--data A,b=part-{rank}.svm "
	optimum := f.alone(t, "--method newton --data A,b=all.svm --out alone.json").ends(t, 0, "").Objective
	reaches := func(t *testing.T, r *run, saved string) {
		t.Helper()
		if got := r.ends(t, 0, ""); math.Abs(got.Objective-optimum) > 1e-8*optimum || got.BytesSent == 0 {
			t.Errorf("%+v, but the optimum is %v", got, optimum)
		}
		predict := func(result, rows string) []string {
			cmd := exec.Command(f.proxgen, "predict", result, "--data", rows)
			cmd.Dir = f.dir
			output, err := cmd.Output()
			if err != nil {
				t.Fatal(result, err)
			}
			var classes []string
			for line := range strings.Lines(string(output)) {
				class, _, _ := strings.Cut(line, ",")
				classes = append(classes, strings.NewReplacer("ill", "2", "well", "5").Replace(class))
			}
			return classes[1:]
		}
		if !slices.Equal(predict("fit.json", saved), predict("alone.json", "all.svm")) {
			t.Error("the saved result predicts other classes than that of one process")
		}
	}

	t.Run("destroy builds once", func(t *testing.T) {
		r := f.ranks(t, shares+"--tolerance 1e-9 --out fit.json")
		reaches(t, r, "all.svm")
		if builds := strings.Count(r.err.String(), "compiling"); builds != 1 {
			t.Errorf("%d ranks built the solver", builds)
		}
	})
	t.Run("data-parallel with text labels", func(t *testing.T) {
		reaches(t, f.ranks(t, "--method auto --data A,b=part-{rank}.csv --target state --tolerance 1e-9 --out fit.json"), "all.csv")
	})
	t.Run("bad data names the rank", func(t *testing.T) {
		for _, c := range []struct{ file, line, flags, message string }{
			{"part-2.svm", "2 1:x\n", shares, "rank 2: data A: part-2.svm"},
			{"part-1.svm", "7 1:1\n", shares, "rank 1: part-1.svm: data b has 7 at element 30"},
		} {
			good := f.read(c.file)
			f.write(t, c.file, good+c.line)
			f.ranks(t, c.flags).ends(t, 1, c.message)
			f.write(t, c.file, good)
		}
		f.ranks(t, "--data A,b=all.svm").ends(t, 2, "every rank has read the same rows")
	})
	t.Run("a killed job resumes", func(t *testing.T) { f.killAndResume(t, shares) })
	t.Run("a signalled job writes its result", func(t *testing.T) { f.signal(t, shares) })
}

// mpirun passes SIGTERM on to the ranks, and kills them a second later.
func (f folder) signal(t *testing.T, shares string) {
	r := f.ranks(t, shares+"--set l2=0 --tolerance 1e-17 --max-passes 1e12 --checkpoint signalled --out signalled.json")
	f.awaitCheckpoint(t, "signalled.0.a")
	if err := r.Process.Signal(syscall.SIGTERM); err != nil {
		t.Fatal(err)
	}
	_ = r.Wait()
	if saved := f.read("signalled.json"); !strings.Contains(saved, `"canceled"`) {
		t.Errorf("the result is %q:\n%s%s", saved, &r.out, &r.err)
	}
}

func (f folder) killAndResume(t *testing.T, shares string) {
	// Without the ridge it is slow enough to be killed in the middle.
	flags := shares + "--set l2=0 --tolerance 1e-12 --max-passes 800 --checkpoint-every 1ms "
	want := f.ranks(t, flags+"--out whole.npy").ends(t, 3, "max_passes")
	flags += "--checkpoint run --out resumed.npy"

	// First a rank's proxgen is killed, and in the resumed job another's solver process.
	r := f.ranks(t, flags)
	f.awaitCheckpoint(t, "run.2.b")
	kill(t, f.read("pid.2"))
	r.ends(t, 128+int(syscall.SIGKILL), "rank 2")

	r = f.ranks(t, flags)
	f.awaitCheckpoint(t, "run.3.a")
	children, _ := filepath.Glob("/proc/" + strings.TrimSpace(f.read("pid.3")) + "/task/*/children")
	solver := ""
	for _, list := range children {
		text, _ := os.ReadFile(list)
		solver += string(text)
	}
	kill(t, solver)
	r.ends(t, 1, "rank 3: the solver process failed: signal: killed")

	got := f.ranks(t, flags).ends(t, 3, "resuming from checkpoint")
	if got.Iterations != want.Iterations || f.read("resumed.npy") != f.read("whole.npy") {
		t.Errorf("resumed: %+v; unbroken: %+v", got, want)
	}

	for _, slot := range []string{"run.1.a", "run.1.b"} {
		if err := os.Remove(filepath.Join(f.dir, slot)); err != nil {
			t.Fatal(err)
		}
	}
	f.ranks(t, flags).ends(t, 1, "rank 1: run.1.a and run.1.b hold no checkpoint")
}

// awaitCheckpoint returns once the file has been written anew.
func (f folder) awaitCheckpoint(t *testing.T, name string) {
	for began, before := time.Now(), f.read(name); f.read(name) == before; time.Sleep(time.Millisecond) {
		if time.Since(began) > time.Minute {
			t.Fatalf("%s was not written", name)
		}
	}
}

func kill(t *testing.T, process string) {
	if pid, err := strconv.Atoi(strings.TrimSpace(process)); err != nil || pid <= 1 || syscall.Kill(pid, syscall.SIGKILL) != nil {
		t.Fatalf("cannot kill the process %q", process)
	}
}
