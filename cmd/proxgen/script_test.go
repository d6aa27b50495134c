package main

import (
	"encoding/json"
	"fmt"
	"io/fs"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"testing"

	"github.com/rogpeppe/go-internal/testscript"
)

const checkout = "../.."

func TestMain(m *testing.M) { testscript.Main(m, map[string]func(){"proxgen": main}) }

// TestScripts runs testdata/script/*.txtar, each in a folder that also holds testdata/script/files.
func TestScripts(t *testing.T) {
	text, err := exec.Command("go", "env", "-json", "GOCACHE", "GOMODCACHE", "GOTOOLCHAIN").Output()
	vars := map[string]string{"PROXGEN_CACHE": t.TempDir(), "GOPROXY": "off", "GOFLAGS": "-buildvcs=false"}
	if err != nil || json.Unmarshal(text, &vars) != nil {
		t.Fatalf("go env: %v: %s", err, text)
	}
	if vars["STORED"], err = filepath.Abs(filepath.Join(checkout, "testdata", "checkpoints")); err != nil {
		t.Fatal(err)
	}
	// Scripts run side by side, and would each compile the runtime on a fresh machine.
	dir := filepath.Join(checkout, "testdata", "script")
	warm := exec.Command("proxgen", "solve", "logistic.yaml", "--data", "A,b=patients.csv", "--target", "state", "--columns", "2-4")
	warm.Dir, warm.Env = filepath.Join(dir, "files"), append(os.Environ(), "PROXGEN_CACHE="+vars["PROXGEN_CACHE"])
	if output, err := warm.CombinedOutput(); err != nil {
		t.Fatalf("%v: %s", err, output)
	}
	testscript.Run(t, testscript.Params{
		Dir:                 dir,
		RequireExplicitExec: true,
		Setup: func(env *testscript.Env) error {
			for name, value := range vars {
				env.Setenv(name, value)
			}
			return os.CopyFS(env.WorkDir, os.DirFS(filepath.Join(dir, "files")))
		},
		Condition: func(name string) (bool, error) {
			if name != "all" {
				return false, fmt.Errorf("unknown condition %q", name)
			}
			return os.Getenv("PROXGEN_ALL") != "", nil
		},
		Cmds: map[string]func(*testscript.TestScript, bool, []string){
			"exits": exits, "field": field, "approx": approx, "replace": replace,
			"wave": wave, "await": await, "triple": triple, "solvers": solvers, "clone": clone,
		},
	})
}

// clone DIR copies what a build needs out of this checkout.
func clone(ts *testscript.TestScript, _ bool, args []string) {
	ts.Check(fs.WalkDir(os.DirFS(checkout), ".", func(name string, entry fs.DirEntry, err error) error {
		switch to := filepath.Join(ts.MkAbs(args[0]), name); {
		case err != nil:
			return err
		case entry.IsDir() && slices.Contains([]string{".git", "testdata"}, entry.Name()):
			return fs.SkipDir
		case entry.IsDir():
			return os.MkdirAll(to, 0o777)
		case slices.Contains([]string{".go", ".s", ".h", ".mod", ".sum", ".yaml", ".txt", ".tmpl"}, filepath.Ext(name)):
			content, err := os.ReadFile(filepath.Join(checkout, name))
			ts.Check(err)
			return os.WriteFile(to, content, 0o666)
		}
		return nil
	}))
}
