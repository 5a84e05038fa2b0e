package rating_test

import (
	"math"
	"math/rand/v2"
	"testing"

	"github.com/hxmon/hxmon/rating"
)

// forward draws an exchanger and works out its outlets by ε-NTU. One in four has equal or nearly equal capacities.
func forward(t *testing.T, random *rand.Rand, maxNTU float64) (point rating.Point, ua float64) {
	arrangements := rating.Arrangements()
	point.Geometry = rating.Geometry{Arrangement: arrangements[random.IntN(len(arrangements))], Shells: 1 + random.IntN(6)}
	hot, cold := 1e4, 1e4*math.Exp(3*random.Float64()-1.5)
	if random.IntN(4) == 0 {
		cold = hot * (1 + math.Pow(10, -float64(3+random.IntN(15))))
	}
	ua = min(hot, cold) * (0.3 + (maxNTU-0.3)*random.Float64())
	point.ColdIn = 150*random.Float64() - 30
	point.HotIn = point.ColdIn + 60 + 200*random.Float64()
	duty, err := point.Duty(ua, hot, cold, point.HotIn-point.ColdIn)
	if err != nil {
		t.Fatal(err)
	}
	// In a J shell the duty peaks and falls again with UA, so two exchangers give the same outlets. Rate finds the smaller.
	if more, _ := point.Duty(1.1*ua, hot, cold, point.HotIn-point.ColdIn); point.Arrangement == rating.ShellJ && more < 1.001*duty {
		return forward(t, random, maxNTU)
	}
	point.HotOut, point.ColdOut = point.HotIn-duty/hot, point.ColdIn+duty/cold
	point.Hot, point.Cold, point.Area = rating.Stream{Flow: hot / 2500, Cp: 2500}, rating.Stream{Flow: cold / 4000, Cp: 4000}, ua/500
	return point, ua
}

func TestRatingInvertsEffectivenessNTU(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 2))
	for range 5000 {
		point, ua := forward(t, random, 4)
		r, err := rating.Rate(&point)
		if err != nil || r.Ft.Value <= 0 || r.Ft.Value > 1 || math.Abs(r.Imbalance.Value) > 1e-12 {
			t.Fatalf("%+v gave %+v, %v", point, r, err)
		}
		near(t, "UA", r.UA.Value, ua, 1e-9)
		inKelvin := temperatures(point.HotIn+273.15, point.HotOut+273.15, point.ColdIn+273.15, point.ColdOut+273.15)
		ft, _ := point.Ft(inKelvin)
		near(t, "Ft in kelvin", ft, r.Ft.Value, 1e-9)
	}
}

// The forward forms are rearranged too, so hold them against the ones that textbooks print.
func TestEffectivenessMatchesTextbookForms(t *testing.T) {
	const ntu, c = 1.7, 0.6
	e := math.Sqrt(1 + c*c)
	one := 2 / (1 + c + e*(1+math.Exp(-ntu/3*e))/(1-math.Exp(-ntu/3*e)))
	z := math.Pow((1-one*c)/(1-one), 3)
	for arrangement, want := range map[rating.Arrangement]float64{
		rating.Counterflow:        (1 - math.Exp(-ntu*(1-c))) / (1 - c*math.Exp(-ntu*(1-c))),
		rating.Parallel:           (1 - math.Exp(-ntu*(1+c))) / (1 + c),
		rating.ShellAndTube:       (z - 1) / (z - c),
		rating.CrossflowHotMixed:  1 - math.Exp(-(1-math.Exp(-c*ntu))/c),
		rating.CrossflowColdMixed: (1 - math.Exp(-c*(1-math.Exp(-ntu)))) / c,
	} {
		got, _ := rating.Geometry{Arrangement: arrangement, Shells: 3}.Duty(ntu, 1, 1/c, 1)
		near(t, string(arrangement), got, want, 1e-13)
	}
	for _, arrangement := range rating.Arrangements() {
		got, _ := rating.Geometry{Arrangement: arrangement, Shells: 3}.Duty(ntu, math.Inf(1), 1, 1)
		near(t, string(arrangement)+" with an isothermal side", got, 1-math.Exp(-ntu), 1e-13)
	}
}

func TestUncertaintyMatchesMonteCarlo(t *testing.T) {
	const (
		draws               = 4000
		hotSlope, coldSlope = 5e-4, 7e-4
	)
	random := rand.New(rand.NewPCG(3, 4))
	for trial := range 24 {
		point, _ := forward(t, random, 1.8)
		for _, s := range []*rating.Stream{&point.Hot, &point.Cold} {
			s.InletAccuracy, s.OutletAccuracy = 0.2+0.6*random.Float64(), 0.2+0.6*random.Float64()
			s.FlowAccuracy, s.CpAccuracy = 0.01+0.03*random.Float64(), 0.02*random.Float64()
		}
		switch trial % 6 {
		case 0:
			point.Cold.Flow = 0
		case 1:
			point.Hot.Flow = 0
		case 2:
			point.HotOut, point.Hot.PhaseChange, point.Hot.LatentHeat, point.Hot.Flow = point.HotIn, true, 2e6, 0
		}
		exact, _ := rating.Rate(&point)
		var duty, imbalance, u, rf float64
		for range draws {
			r, err := rating.Rate(new(perturb(point, random)))
			if err != nil {
				t.Fatal(err)
			}
			duty += math.Pow(r.Duty.Value-exact.Duty.Value, 2)
			imbalance += math.Pow(r.Imbalance.Value-exact.Imbalance.Value, 2)
			u += math.Pow(r.U.Value/exact.U.Value-1, 2)
			rf += math.Pow(1/r.U.Value-1/exact.U.Value+
				hotSlope*math.Log(r.HotFlow.Value/exact.HotFlow.Value)+coldSlope*math.Log(r.ColdFlow.Value/exact.ColdFlow.Value), 2)
		}
		band := func(squares float64) float64 { return 1.96 * math.Sqrt(squares/draws) }
		near(t, "the duty's band", exact.DutyUncertainty.Value, band(duty), 0.05)
		near(t, "the imbalance's band", exact.ImbalanceUncertainty.Value, band(imbalance), 0.05)
		near(t, "U's band", exact.UAUncertainty.Value, band(u), 0.05)
		near(t, "Rf's band", exact.FoulingUncertainty(hotSlope, coldSlope).Value, band(rf), 0.05)
	}
}

func perturb(p rating.Point, random *rand.Rand) rating.Point {
	miss := func(accuracy float64) float64 { return accuracy / 1.96 * random.NormFloat64() }
	p.HotIn, p.HotOut = p.HotIn+miss(p.Hot.InletAccuracy), p.HotOut+miss(p.Hot.OutletAccuracy)
	p.ColdIn, p.ColdOut = p.ColdIn+miss(p.Cold.InletAccuracy), p.ColdOut+miss(p.Cold.OutletAccuracy)
	if p.Hot.PhaseChange {
		p.HotOut = p.HotIn
	}
	for _, s := range []*rating.Stream{&p.Hot, &p.Cold} {
		s.Flow, s.Cp, s.LatentHeat = s.Flow*(1+miss(s.FlowAccuracy)), s.Cp*(1+miss(s.CpAccuracy)), s.LatentHeat*(1+miss(s.CpAccuracy))
	}
	return p
}
