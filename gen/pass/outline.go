package pass

import (
	"fmt"
	"slices"
	"strings"

	"github.com/proxgen/proxgen/gen/ir"
)

const (
	shortestVector = 4       // a fixed loop below this is not worth a call
	longestFixed   = 1 << 15 // a fixed loop above this is cut into chunks
)

// outline turns each sweep into the launch of a kernel, which is printed for every
// instruction set, or else into a plain loop in place.
func outline(p *ir.Program) {
	kernels := &kernelSet{program: p, byText: map[string]*ir.Kernel{}, names: map[string]bool{}}
	for _, f := range p.Funcs() {
		inSweep := map[ir.Stmt]bool{}
		f.Body.Walk(func(s ir.Stmt) {
			if sweep, ok := s.(*ir.Sweep); ok {
				sweep.Body.Walk(func(inner ir.Stmt) { inSweep[inner] = true })
			}
		})
		f.Body.Transform(func(b ir.Block) (result ir.Block) {
			for _, s := range b {
				switch s := s.(type) {
				case *ir.Sweep:
					result = append(result, lower(s, f, kernels)...)
				case *ir.Assign:
					if inSweep[s] {
						return b
					}
					result = append(result, share(ir.Block{s})...)
				default:
					result = append(result, s)
				}
			}
			return result
		})
	}
}

func lower(s *ir.Sweep, f *ir.Func, kernels *kernelSet) ir.Block {
	n, fixed := ir.Constant(s.Len)
	threaded := f.Threads && !(fixed && n <= longestFixed)
	var calls ir.Block
	for _, inner := range s.Body {
		calls = append(calls, builtin(inner, threaded))
	}
	switch {
	case !slices.Contains(calls, nil):
		return calls
	case !vectorisable(s) || (f.Cold || fixed && n < shortestVector) && !hasStencil(s):
		return plainLoop(s)
	}
	return ir.Block{kernels.launch(s, f, threaded)}
}

// builtin returns the call that does s without a loop, or nil.
func builtin(s ir.Stmt, threaded bool) ir.Stmt {
	switch s := s.(type) {
	case *ir.Prefetch:
		return &ir.Do{Call: ir.Runtime("linalg").Call("Prefetch", s.View)}
	case *ir.Assign:
		dst, ok := s.Dst.(ir.View)
		if ok && ir.Is(s.Src, 0) {
			return &ir.Do{Call: ir.Package("").Call("clear", ir.Out(dst))}
		}
		if src, isView := s.Src.(ir.View); ok && isView && src.Var.Type == dst.Var.Type {
			if threaded && ir.TypeOf(dst) == ir.Float {
				return &ir.Do{Call: ir.Runtime("parallel").Call("Copy", sharedPool(), ir.Out(dst), src)}
			}
			return &ir.Do{Call: ir.Package("").Call("copy", ir.Out(dst), src)}
		}
	}
	return nil
}

// vectorisable reports whether all that varies in s is arithmetic on floats.
func vectorisable(s *ir.Sweep) bool {
	ok := true
	s.Body.Visit(func(e ir.Expr) bool {
		switch e := e.(type) {
		case ir.View:
			ok = ok && ir.TypeOf(e) == ir.Float
			return false
		case *ir.Call:
			ok = ok && !e.Each
		case ir.Op:
			ok = ok && !(e.Kind == ir.OpToInt && ir.LenOf(e) != nil)
		}
		return true
	})
	return ok
}

func hasStencil(s *ir.Sweep) (found bool) {
	ir.EachAccess(s.Body, func(a ir.Access) {
		view, ok := a.Place.(ir.View)
		found = found || ok && view.Reach != nil
	})
	return found
}

func plainLoop(s *ir.Sweep) (result ir.Block) {
	if ir.Is(s.Len, 1) {
		return single(s)
	}
	i := ir.NewLocal("i", ir.Int)
	loop := &ir.For{Counter: i, From: ir.I(0), To: s.Len}
	for _, inner := range share(s.Body) {
		switch inner := inner.(type) {
		case *ir.Assign:
			loop.Body = append(loop.Body, &ir.Assign{Dst: ir.At(inner.Dst, i), Src: ir.At(inner.Src, i)})
		case *ir.Reduce:
			result = append(result, &ir.Assign{Dst: inner.Dst, Src: ir.Start(inner.Kind)})
			loop.Body = append(loop.Body, &ir.Assign{Dst: inner.Dst, Src: ir.Make(inner.Kind, inner.Dst, ir.At(inner.Src, i))})
		}
	}
	return append(result, loop)
}

// single returns a sweep over one element as the assignments that it is.
func single(s *ir.Sweep) (result ir.Block) {
	for _, inner := range share(s.Body) {
		switch inner := inner.(type) {
		case *ir.Assign:
			result = append(result, &ir.Assign{Dst: ir.At(inner.Dst, ir.I(0)), Src: ir.At(inner.Src, ir.I(0))})
		case *ir.Reduce:
			result = append(result, &ir.Assign{Dst: inner.Dst, Src: ir.At(inner.Src, ir.I(0))})
		}
	}
	return result
}

// kernelSet holds a program's kernels, each once.
type kernelSet struct {
	program *ir.Program
	byText  map[string]*ir.Kernel
	names   map[string]bool
}

func (set *kernelSet) launch(s *ir.Sweep, f *ir.Func, threaded bool) *ir.Launch {
	launch := newLaunch(s)
	launch.Threaded = threaded
	k := launch.Kernel
	if n, fixed := ir.Constant(s.Len); fixed && n <= longestFixed {
		k.Len = int(n)
	}
	key := fmt.Append(nil, k.Len, k.Body.Lines())
	for _, v := range slices.Concat(k.Vectors, k.Scalars) {
		key = fmt.Append(key, v.Name, v.Type)
	}
	text := string(key)
	if same := set.byText[text]; same != nil {
		launch.Kernel = same
		return launch
	}
	prefix := ir.Unexported(set.program.Name)
	k.Name = prefix + ir.Exported(ir.FirstFree(func(verb string) bool { return !set.names[prefix+ir.Exported(verb)] }, verbs(k, f)...))
	set.names[k.Name], set.byText[text] = true, k
	set.program.Kernels = append(set.program.Kernels, k)
	return launch
}

// verbs returns names for a kernel of f, best first: after the last thing that it sets,
// or else the first that it sums, then after all else that tells it from others.
func verbs(k *ir.Kernel, f *ir.Func) []string {
	var set, read []string
	for _, s := range slices.Backward(k.Body) {
		if store, ok := s.(*ir.Assign); ok && ir.LenOf(store.Dst) != nil {
			set = append(set, ir.Exported(ir.VarOf(store.Dst).Name))
		}
	}
	set = slices.DeleteFunc(slices.Clone(set), func(name string) bool { // the first part speaks for the second
		first, isSecond := strings.CutSuffix(name, ir.Ordinal(1))
		return isSecond && slices.Contains(set, first)
	})
	verb := "Set"
	if set == nil {
		verb = "Find"
	}
	for _, v := range k.Results {
		set = append(set, ir.Exported(v.Name))
	}
	for _, v := range k.Vectors {
		if name := ir.Exported(v.Name); !slices.Contains(set, name) {
			read = append(read, name)
		}
	}
	names := []string{verb + set[0]}
	for _, other := range set[1:] {
		names = append(names, names[0]+"And"+other)
	}
	for _, source := range read {
		names = append(names, names[0]+"From"+source)
	}
	return append(names, names[0]+"In"+ir.Exported(f.Name))
}
