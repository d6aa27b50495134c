package generated_test

import (
	"go/ast"
	"go/types"
	"os"
	"path/filepath"
	"testing"

	"golang.org/x/tools/go/packages"
	"golang.org/x/tools/go/types/typeutil"

	"github.com/proxgen/proxgen/gen"
	acceleratedlogistic "github.com/proxgen/proxgen/generated/accelerated_logistic"
	adaptivepoisson "github.com/proxgen/proxgen/generated/adaptive_poisson"
	admmgroups "github.com/proxgen/proxgen/generated/admm_groups"
	"github.com/proxgen/proxgen/generated/completion"
	"github.com/proxgen/proxgen/generated/controller"
	coordinatepath "github.com/proxgen/proxgen/generated/coordinate_path"
	"github.com/proxgen/proxgen/generated/cox"
	curvatureelasticnet "github.com/proxgen/proxgen/generated/curvature_elastic_net"
	"github.com/proxgen/proxgen/generated/custom"
	"github.com/proxgen/proxgen/generated/deblur"
	"github.com/proxgen/proxgen/generated/denoise"
	fistalasso "github.com/proxgen/proxgen/generated/fista_lasso"
	fusedlasso "github.com/proxgen/proxgen/generated/fused_lasso"
	"github.com/proxgen/proxgen/generated/inpaint"
	interiorquantile "github.com/proxgen/proxgen/generated/interior_quantile"
	"github.com/proxgen/proxgen/generated/lasso"
	licosgdbudget "github.com/proxgen/proxgen/generated/licosgd_budget"
	"github.com/proxgen/proxgen/generated/logistic"
	"github.com/proxgen/proxgen/generated/mpc"
	"github.com/proxgen/proxgen/generated/multinomial"
	"github.com/proxgen/proxgen/generated/network"
	newtonpoisson "github.com/proxgen/proxgen/generated/newton_poisson"
	overlappinggroups "github.com/proxgen/proxgen/generated/overlapping_groups"
	"github.com/proxgen/proxgen/generated/portfolio"
	prilicosgdgram "github.com/proxgen/proxgen/generated/prilicosgd_gram"
	segaridge "github.com/proxgen/proxgen/generated/sega_ridge"
	sgdridge "github.com/proxgen/proxgen/generated/sgd_ridge"
	sparsegrouplasso "github.com/proxgen/proxgen/generated/sparse_group_lasso"
	trendfilter "github.com/proxgen/proxgen/generated/trend_filter"
	"github.com/proxgen/proxgen/internal/testkit/naive"
	"github.com/proxgen/proxgen/internal/testkit/solvertest"
	"github.com/proxgen/proxgen/spec"
)

// entry returns what registers a gallery solver with solvertest, given its spec.
func entry[D, S any](constructor func(D) (*S, error)) func(*spec.Spec) {
	return func(s *spec.Spec) {
		goNames := map[string]string{}
		for _, d := range s.Data {
			goNames[d.Name] = d.GoName
		}
		solvertest.Register(s.Name, constructor, nil, goNames)
	}
}

func gallery() map[string]func(*spec.Spec) {
	return map[string]func(*spec.Spec){
		"accelerated_logistic":  entry(acceleratedlogistic.NewAcceleratedLogistic),
		"adaptive_poisson":      entry(adaptivepoisson.NewAdaptivePoisson),
		"admm_groups":           entry(admmgroups.NewAdmmGroups),
		"completion":            entry(completion.NewCompletion),
		"controller":            entry(controller.NewController),
		"coordinate_path":       entry(coordinatepath.NewElasticNet),
		"cox":                   entry(cox.NewCox),
		"curvature_elastic_net": entry(curvatureelasticnet.NewCurvatureElasticNet),
		"custom":                entry(custom.NewCustom),
		"deblur":                entry(deblur.NewDeblur),
		"denoise":               entry(denoise.NewDenoise),
		"fista_lasso":           entry(fistalasso.NewFistaLasso),
		"fused_lasso":           entry(fusedlasso.NewFusedLasso),
		"inpaint":               entry(inpaint.NewInpaint),
		"interior_quantile":     entry(interiorquantile.NewInteriorQuantile),
		"lasso":                 entry(lasso.NewLasso),
		"licosgd_budget":        entry(licosgdbudget.NewLicosgdBudget),
		"logistic":              entry(logistic.NewLogistic),
		"mpc":                   entry(mpc.NewMPC),
		"multinomial":           entry(multinomial.NewMultinomial),
		"network":               entry(network.NewNetwork),
		"newton_poisson":        entry(newtonpoisson.NewPoisson),
		"overlapping_groups":    entry(overlappinggroups.NewOverlappingGroups),
		"portfolio":             entry(portfolio.NewPortfolio),
		"prilicosgd_gram":       entry(prilicosgdgram.NewPrilicosgdGram),
		"sega_ridge":            entry(segaridge.NewSegaRidge),
		"sgd_ridge":             entry(sgdridge.NewSgdRidge),
		"sparse_group_lasso":    entry(sparsegrouplasso.NewSparseGroupLasso),
		"trend_filter":          entry(trendfilter.NewTrendFilter),
	}
}

// sampleData returns data that suits s. The naive model knows only terms, so formulas get small positive numbers.
func sampleData(s *spec.Spec, sizes map[string]int) solvertest.Data {
	if s.Formulas == nil {
		return naive.Synthesise(s, sizes, nil, 1).Data
	}
	data, r := solvertest.Data{}, solvertest.NewRandom(1)
	for _, d := range s.Data {
		array, count := naive.Array{}, 1
		for _, size := range d.Shape {
			length, _ := size.Value(sizes)
			array.Shape, count = append(array.Shape, length), count*length
		}
		for range count {
			array.Data = append(array.Data, 0.02+0.04*r.Float64())
		}
		data[d.Name] = array
	}
	return data
}

func TestNoSolverAllocatesAndAllUpdateAlike(t *testing.T) {
	paths, err := filepath.Glob("*/*.yaml")
	check(t, err)
	if len(paths) != len(gallery()) {
		t.Fatalf("there are %d specs, but %d solvers are listed", len(paths), len(gallery()))
	}
	for _, path := range paths {
		t.Run(filepath.Dir(path), func(t *testing.T) {
			source, err := os.ReadFile(path)
			check(t, err)
			s, err := gen.Parse(path, source)
			check(t, err)
			gallery()[filepath.Dir(path)](s)
			sizes := map[string]int{}
			for _, d := range s.Data {
				for _, size := range d.Shape {
					for _, name := range size.Names() {
						sizes[name] = 21
					}
				}
			}
			data := sampleData(s, sizes)
			if s.Method.Gram { // W must be symmetric
				identity := naive.Array{Shape: []int{21, 21}, Data: make([]float64, 21*21)}
				for i := range 21 {
					identity.Data[22*i] = 1
				}
				data["W"] = identity
			}
			solvertest.New(t, s.Name, data).NoAllocations(t)
			solvertest.UpdatesAlike(t, s.Name, data)
		})
	}
}

// Only a node's transport, once an iteration, and State's visitor are reached through an interface.
func TestSolversCallNoInterfaceOrClosure(t *testing.T) {
	loaded, err := packages.Load(&packages.Config{Mode: packages.NeedName | packages.NeedSyntax | packages.NeedTypes | packages.NeedTypesInfo}, "./...")
	check(t, err)
	calls := 0
	for _, p := range loaded {
		for _, file := range p.Syntax {
			for n := range ast.Preorder(file) {
				call, ok := n.(*ast.CallExpr)
				if !ok || !ast.IsGenerated(file) {
					continue
				}
				calls++
				if isDynamic(p.TypesInfo, call) {
					t.Errorf("%v: a dynamic call of %s", p.Fset.Position(call.Pos()), types.ExprString(call.Fun))
				}
			}
		}
	}
	if calls == 0 {
		t.Fatal("no generated code was read")
	}
}

func isDynamic(info *types.Info, call *ast.CallExpr) bool {
	if callee := info.Types[call.Fun]; callee.IsType() || callee.IsBuiltin() || typeutil.StaticCallee(info, call) != nil {
		return false
	}
	method, ok := call.Fun.(*ast.SelectorExpr)
	if !ok || info.Selections[method] == nil {
		return true
	}
	named, ok := info.Selections[method].Recv().(*types.Named)
	return !ok || named.Obj().Name() != "Visitor" && named.Obj().Name() != "Transport"
}
