package dataset

import (
	"fmt"
	"os"
	"path/filepath"
	"strings"
	"sync"
	"testing"

	"github.com/proxgen/proxgen/gen"
	"github.com/proxgen/proxgen/spec"
)

const groupLasso = `
data:
  A: {type: dense, shape: [n, d]}
  b: {type: vector, shape: [n]}
  members: {type: groups, shape: [g]}
  w: {type: vector, shape: [g]}
variable: {shape: [d]}
objective:
  smooth: [{type: least_squares, operator: A, target: b}]
  prox: [{type: group_l2, groups: members, weights: w}]
`

const leastSquares = `
data:
  A: {type: dense, shape: [n, d]}
  b: {type: vector, shape: [n]}
variable: {shape: [d]}
objective:
  smooth: [{type: least_squares, operator: A, target: b}]
`

// read binds a table, whose target is y, to A and b.
func read(t *testing.T, source, table string, missing Missing, gather Gather) (*Set, error) {
	s, err := gen.Parse("spec.yaml", []byte(source))
	file := filepath.Join(t.TempDir(), "t.csv")
	if err == nil {
		err = os.WriteFile(file, []byte(table), 0o666)
	}
	if err != nil {
		return nil, err
	}
	settings := Settings{"target": {"y"}, "missing": {string(missing)}}
	return Read(s, Request{Data: []string{"A,b=" + file}, Settings: settings, Note: func(string) {}, Gather: gather})
}

func want(t *testing.T, wanted string, got ...any) {
	t.Helper()
	if text := strings.TrimSpace(fmt.Sprintln(got...)); text != wanted {
		t.Errorf("got  %s\nwant %s", text, wanted)
	}
}

func (s *Set) item(i int) *Item { return s.Items[s.Spec.Data[i]] }

func TestEachColumnIsAGroup(t *testing.T) {
	set, err := read(t, groupLasso, "x,s,y\n1,a,1\n2,b,2\n3,c,3\n4,d,4\n5,a,5\n6,b,6\n", Drop, nil)
	if err != nil {
		t.Fatal(err)
	}
	want(t, "[[0] [1 2 3 4]] [1 2]", set.item(2).Groups, set.item(3).Array.Data)
	if _, err = read(t, groupLasso, "x,y\n1,2\n", Drop, nil); err == nil || !strings.Contains(err.Error(), "no file is given for the data members, w") {
		t.Errorf("a table of numbers gave %v", err)
	}
}

// Without an intercept the first column keeps all its levels. Dropped rows take theirs away.
func TestReferenceLevels(t *testing.T) {
	set, err := read(t, leastSquares, "s,t,y\na,u,1\nb,v,2\nb,u,3\nc,v,\na,v,4\n", Drop, nil)
	if err != nil {
		t.Fatal(err)
	}
	want(t, "[s=a s=b t=v] [1 0 0 0 1 1 0 1 0 1 0 1]", set.item(0).Columns, set.item(0).Array.Data)
}

func TestManyLevelsStaySparse(t *testing.T) {
	table := "x,s,y\n,L000,1\n"
	for i := range 400 { // the mean of x is 0, and its place must be kept all the same
		table += fmt.Sprintf("%d,L%03d,1\n", 2*(i%2)-1, i/2)
	}
	set, err := read(t, leastSquares, table, Mean, nil)
	if err != nil {
		t.Fatal(err)
	}
	a := set.item(0)
	want(t, "true [401 201] 802", set.Spec.Data[0].Type == spec.SparseData, a.Shape(), len(a.Sparse.Val))
	train, test := a.Rows([]int{1, 2, 4, 6}), a.Rows([]int{0})
	train.Refill(test)
	want(t, "[0 1] [0.5 1]", test.Sparse.Col, test.Sparse.Val)
}

func TestRanksShareLevelsAndMeans(t *testing.T) {
	tables := []string{"s,x,y\nb,1,1\nb,,2\n", "s,x,y\na,2,1\nc,6,2\n"}
	boxes := []chan []Outline{make(chan []Outline, 1), make(chan []Outline, 1)}
	wanted := []string{"[0 1 0 1 0 1 0 3]", "[1 0 0 2 0 0 1 6]"}
	var ranks sync.WaitGroup
	for rank, table := range tables {
		ranks.Go(func() {
			set, err := read(t, leastSquares, table, Mean, func(own []Outline) ([][]Outline, error) {
				all := make([][]Outline, 2)
				boxes[1-rank] <- own
				all[rank], all[1-rank] = own, <-boxes[rank]
				return all, nil
			})
			if err != nil {
				t.Error(err)
				return
			}
			want(t, wanted[rank], set.item(0).Array.Data)
		})
	}
	ranks.Wait()
}
