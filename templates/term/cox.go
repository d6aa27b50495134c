package term

import (
	"math"

	"github.com/proxgen/proxgen/gen/ir"
	"github.com/proxgen/proxgen/runtime/survival"
	"github.com/proxgen/proxgen/spec"
	"github.com/proxgen/proxgen/templates/coneform"
	"github.com/proxgen/proxgen/templates/scope"
)

var survivalPkg = ir.Runtime("survival")

// Cox is the term cox: the negative log partial likelihood of proportional hazards.
var Cox = register(Definition{
	TermKind: spec.TermKind{
		Name: "cox", Formula: "for each event, log(the sum of exp(z) over the rows whose time b is no earlier) - z; the relative risk is exp(z)",
		Smooth: true, Target: spec.RealTarget, Summands: spec.Rows,
		Fields: []spec.Field{
			{Name: "events", Type: spec.ElementField, Doc: "1 where the time is that of an event, and 0 where it is censored", Default: new(1.0), Range: spec.Fraction},
			{Name: "ties", Type: spec.WordField, Doc: "the rule for events at one time", Words: "breslow efron"},
		},
		Check: func(t *spec.Term, c spec.Checker) {
			if needsAxes(1, "a vector, with a score for each row")(t, c); t.Target.Data == nil {
				c.Errorf(t.Target.Pos, "the target of cox must be data: the time of each row")
			}
			if events := t.Args["events"]; events.Number.Param != nil {
				c.Errorf(events.Pos, "events must be data: 1 or 0 for each row")
			}
		},
	},
	Define: func(c *Context) Function {
		times, events := c.Target(spec.Real), scope.Field(ir.Derived, ir.Float, "weightedEvents", "", c.Size())
		c.Analyse.Set(events, ir.Mul(c.elementWeights(), c.Number("events")))
		sets := c.Workspace(survivalPkg.Pointer("RiskSets"), "riskSets", survivalPkg.Call("New", c.Size(), ir.B(c.Term.Args["ties"].Word == "efron")))
		c.Analyse.Do(survivalPkg.Call("Bind", sets, times, c.WeightsArgument(), events))
		return Function{
			Joint: &Routines{
				Value: func(b *ir.Builder, z scope.Array) ir.Expr {
					return b.Get("loss", survivalPkg.Call("Value", z.Stored(b, "z"), sets))
				},
				Gradient: func(b *ir.Builder, z scope.Array) scope.Array { return Routine(b, survivalPkg, "Gradient", z, sets) },
				Events:   events,
			},
			Floor: c.Derive(c.Prepare, "saturatedLoss", "", c.Prepare.Get("floor", ir.Method(sets, "Floor"))), Recession: Apparent,
			ConeForm: func(m *coneform.Model, z coneform.Affine) coneform.Value {
				tree := scope.Object(ir.Derived, survivalPkg.Pointer("Tree"), "riskTree", "")
				c.Analyse.Do(ir.Method(sets, "Tree", c.Size()), tree)
				shifts, masses := m.Alias("shifts", ir.Float, nil, tree, "Shifts"), m.Alias("masses", ir.Float, nil, tree, "Masses")
				logRisks := m.Auxiliary("logRisks", ir.LenOf(masses))
				children := z.Append(logRisks).Members(ir.Member{Of: tree, Name: "Children", Type: ir.Object}).Shift(shifts).Named("children")
				m.AtMost(logSumExp(m, children), logRisks)
				return coneform.Value{Linear: logRisks.Times(masses).Total().Minus(z.Times(events).Total()), Weighted: true}
			},
		}
	},
	Loss: &Loss{
		Metric: "partial-likelihood deviance", Field: "events", Choice: "ties",
		Mean: each(math.Exp), Censored: true,
		Joint: func(s Samples) JointLoss {
			events := make([]float64, len(s.Target))
			for i := range events {
				if events[i] = s.Arg(i); s.Weights != nil {
					events[i] *= s.Weights[i]
				}
			}
			sets := survival.New(len(events), s.Choice == "efron")
			survival.Bind(sets, s.Target, s.Weights, events)
			floor := sets.Floor()
			return JointLoss{
				Error:  func(z []float64) float64 { return 2 * (survival.Value(z, sets) - floor) },
				Slopes: func(dst, z []float64) { survival.Gradient(dst, z, sets) },
			}
		},
	},
})
