package build

import (
	"bytes"

	"github.com/dave/jennifer/jen"

	"github.com/proxgen/proxgen/spec"
)

// mainFile prints the main that hands the generated solver to the host.
func mainFile(s *spec.Spec, asRank bool) ([]byte, error) {
	const host, problem = module + "/internal/cli/host", solverModule + "/" + problemPackage
	element := jen.Id(s.Precision.String())
	data := jen.Dict{}
	for i, d := range s.Data {
		data[jen.Id(d.GoName)] = dataValue(s, d, jen.Id("in").Index(jen.Lit(i)))
	}
	var params []jen.Code
	for _, p := range s.Params {
		params = append(params, jen.Op("&").Id("s").Dot("Params").Dot(p.GoName))
	}
	result := jen.Qual(host, "Problem").Types(element)

	f := jen.NewFile("main")
	constructor, args := "New"+s.Name, []jen.Code{jen.Qual(problem, s.Name+"Data").Values(data)}
	if asRank {
		constructor, args = constructor+"Node", append(args, jen.Id("world"))
		f.Var().List(jen.Id("world"), jen.Id("_")).Op("=").Qual(module+"/runtime/mpi", "Init").Call().Comment("// only a second Init can fail")
		f.Func().Id("main").Params().Block(jen.Qual(host, "MainAsRank").Call(jen.Id("construct"), jen.Id("world")))
	} else {
		f.Func().Id("main").Params().Block(jen.Qual(host, "Main").Call(jen.Id("construct")))
	}
	f.Func().Id("construct").Params(jen.Id("in").Index().Qual(host, "Input").Types(element)).Params(result, jen.Error()).Block(
		jen.List(jen.Id("s"), jen.Err()).Op(":=").Qual(problem, constructor).Call(args...),
		jen.If(jen.Err().Op("!=").Nil()).Block(jen.Return(result.Clone().Values(), jen.Err())),
		jen.Return(result.Clone().Values(jen.Dict{
			jen.Id("Solver"):  jen.Id("s"),
			jen.Id("Options"): jen.Op("&").Id("s").Dot("Options"),
			jen.Id("Params"):  jen.Index().Op("*").Float64().Values(params...),
		}), jen.Nil()),
	)
	var out bytes.Buffer
	err := f.Render(&out)
	return out.Bytes(), err
}

// dataValue gives an input the type of its field in the solver's data.
func dataValue(s *spec.Spec, d *spec.Data, in *jen.Statement) jen.Code {
	array := in.Clone().Dot("Array")
	switch {
	case d.Type == spec.SparseData:
		return in.Dot("Sparse")
	case d.Type == spec.GroupsData:
		return in.Dot("Groups")
	case d.Type == spec.GraphData:
		return in.Dot("Graph")
	case len(d.Shape) == 1:
		return array.Dot("Data")
	case len(d.Shape) == 2 && s.Precision == spec.Float64:
		axis := func(k int) jen.Code { return array.Clone().Dot("Shape").Index(jen.Lit(k)) }
		return jen.Qual("gonum.org/v1/gonum/mat", "NewDense").Call(axis(0), axis(1), array.Clone().Dot("Data"))
	}
	return array
}
