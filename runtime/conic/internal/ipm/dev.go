package ipm

import (
	"fmt"
	"os"
	"reflect"
	"strconv"
	"strings"

	"github.com/proxgen/proxgen/runtime/conic/internal/proof"
	"github.com/proxgen/proxgen/runtime/factor"
)

var tune = struct {
	FreeSafe, Rounds, ScaleP, Rho, RhoCap, Delta, Acc, Power, Share, Short, Rough, WayK, Way, WayMax, ConeLow, ConeWay                                                                                                                                             float64
	Enough, Mul, Add, Low, Gain, Joint, Far, Lift, Least, More, ConeStart, Rel, Pos, Neg, First, Last, Together                                                                                                                                                    float64
	MaxCorr, Corr0, Corr1, Lag, Fall, Idle, Idle2, Blow, Near, Tell, Trace, Recede, Brake, Below, ConeAcc, LiftZ, MoreZ, Norms, Cnt, NormP, Gamma, Spread, Room, Crawl, Crawls, Early, Kappa, Damp, Slow, Bad, Worse, Trust, Stuck, StuckSigma, Damper, A, B, C, D float64
}{
	LiftZ: 1.5, MoreZ: 0.5, Cnt: 1, NormP: 1, Room: 1, Crawl: 0.2, Crawls: 3, Early: 1e-4, Kappa: 1, Gamma: 0.05, Together: 1, Damp: 2, Recede: 1, Brake: 0.1, Below: 0.01, ConeAcc: 0.01, Rounds: 3, ScaleP: 1, Rho: 1e-4, RhoCap: 1e-2, Delta: 1e-6, Acc: 0.05, Power: 3, Short: 0.0, Rough: 1, WayK: 0.1, Way: 0.9, WayMax: 0.9999, ConeLow: 0.9, ConeWay: 0.99,
	Enough: 0.9, Mul: 1.5, Add: 0.1, Low: 0.1, Gain: 0.1, Far: 1e4, Lift: 1.5, Least: 1e-2, More: 0.5, ConeStart: 1, Rel: 1e-15, Pos: 1e-10, Neg: 1e-10, Last: 9,
	MaxCorr: 4, Corr0: 1, Corr1: 0.7, Lag: 0.01, Fall: 0.8, Idle: 15, Idle2: 15, Blow: 1e8, Near: 3, Tell: 1e6,
}

type debug struct {
	raised, steps, solves, certs int
	sigma, primal, dual          float64
}

var dbg debug

func Solves() int { n := dbg.solves; dbg.solves = 0; return n }

func Tune(text string) {
	for _, kv := range strings.Fields(text) {
		k, v, _ := strings.Cut(kv, "=")
		f, _ := strconv.ParseFloat(v, 64)
		if p := map[string]*float64{"FA": &factor.TuneA, "FB": &factor.TuneB, "FC": &factor.TuneC}[k]; p != nil {
			*p = f
			continue
		}
		reflect.ValueOf(&tune).Elem().FieldByName(k).SetFloat(f)
	}
}

func init() {
	Tune("Slow=3 Bad=10 Worse=1e4 Trust=1e-5 Corr0=0.3 Add=0.3 Mul=1.1 Gamma=0.01 Way=0.95 Short=0.2 LiftZ=1.1 Least=0.05 NormP=1 Damp=1 Rounds=2 ConeStart=10 Acc=0.1 A=1 B=1 C=1e-4 D=0.99 Damper=1e4 Rough=1 Stuck=0.1 StuckSigma=0.5 Idle2=10 Pos=1e-11 Neg=1e-11")
	Tune(os.Getenv("TUNE"))
}

func (d *debug) verdict(v proof.Verdict) {
	if tune.Trace > 0 {
		fmt.Printf("      verdict %+v\n", v)
	}
}

var Ratio float64

func (s *Solver) trace(k int) {
	if k == 0 {
		Ratio = s.plan.FactorTime() / (s.plan.SolveTime() + 6*float64(len(s.sides)) + 3*float64(len(s.work)) + 1)
	}
	if tune.Trace > 0 {
		if k == 0 {
			if tune.Trace > 1 {
				fmt.Println(s.column, s.row[:8], s.row[len(s.row)-3:], s.diagonal, s.at.v[:len(s.q)], s.program.Lower, s.program.Upper)
			}
			fmt.Println("n", len(s.q), "m", len(s.row), "sides", len(s.sides), "nnzL", s.Nonzeros(), "flops", s.Flops(), "corr", s.correctors, "cost", s.cost, "faint", s.units.Faintest, "emb", s.embedded)
		}
		fmt.Printf("%3d obj %.8e p %.1e d %.1e mu %.1e kap %.1e x %.0e y %.0e sup %.1e| sig %.0e a %.3f %.3f raised %d steps %d exc %.0e\n", k, s.objective(), s.primalNorm, s.dualNorm, s.mu, s.at.kappa, s.xSum, s.ySum, s.support, dbg.sigma, dbg.primal, dbg.dual, s.raised, dbg.steps, s.excess)
		dbg.steps = 0
	}
}
func Save() func() { t := tune; return func() { tune = t } }
