// Package solvers times whole solves of generated data, by the method that auto chooses:
//
//	go test ./bench/solvers -run '^$' -bench Solve
//	go test ./bench/solvers -run '^$' -bench Scaling
//
// An operation constructs a solver and solves from zero to convergence. Beside
// its time, each benchmark reports the passes, the time of a pass, the size of
// the data, and the bytes allocated over the data's. Add -cpu 1,2 to vary the threads.
package solvers
