package network

import (
	"math"
	"slices"
	"time"

	"github.com/hxmon/hxmon/config"
	"github.com/hxmon/hxmon/internal/model/result"
	"github.com/hxmon/hxmon/rating"
)

const (
	// MeanDays is how many days make the mean conditions: enough to level out changes of throughput.
	MeanDays = 10
	// RecentPeriod is how far back those days are looked for. A member with no day in it counts as taken out for good.
	RecentPeriod = 30 * 24 * time.Hour
)

// The numbers of a Day.
const (
	dayDuty = 2*3 + iota
	dayCleanU
	dayRf
	dayFinal
	dayPricedFlow
	dayNumbers
)

// dayFields has the order of a Day's numbers: each side's inlet, outlet and flow, and then the rest.
var dayFields = [dayNumbers]result.Field{
	result.HotIn, result.HotOut, result.HotFlow, result.ColdIn, result.ColdOut, result.ColdFlow,
	dayDuty: result.Duty, dayCleanU: result.CleanU, dayRf: result.Rf, dayFinal: result.FinalTemperature, dayPricedFlow: result.PricedFlow,
}

// Day is what a model needs of one member's day. A number that is not known is NaN.
type Day struct {
	Time    time.Time
	Numbers [dayNumbers]float64
}

// DayOf picks a day's numbers.
func DayOf(d *result.Day) Day {
	day := Day{Time: d.Time}
	for i, field := range dayFields {
		value, origin := d.Used(field)
		day.Numbers[i] = value
		if origin == "" {
			day.Numbers[i] = math.NaN()
		}
	}
	return day
}

// WithoutRf returns the days of a member whose Rf is in doubt. A model then holds its conductance as it was seen.
func WithoutRf(days []Day) []Day {
	days = slices.Clone(days)
	for i := range days {
		days[i].Numbers[dayRf] = math.NaN()
	}
	return days
}

// Rf is NaN when the day has none.
func (d *Day) Rf() float64 { return d.Numbers[dayRf] }

// Date is one day of a network, with each member's Day or nil.
type Date struct {
	Time    time.Time
	Members []*Day
}

// ByDate joins the members' days, oldest first.
func ByDate(members [][]Day) []Date {
	index := map[int64]int{}
	var dates []Date
	for m := range members {
		for d := range members[m] {
			day := &members[m][d]
			if _, ok := index[day.Time.Unix()]; !ok {
				index[day.Time.Unix()] = len(dates)
				dates = append(dates, Date{day.Time, make([]*Day, len(members))})
			}
			dates[index[day.Time.Unix()]].Members[m] = day
		}
	}
	slices.SortFunc(dates, func(a, b Date) int { return a.Time.Compare(b.Time) })
	return dates
}

// Rated counts the members that have a duty.
func (d *Date) Rated() int {
	count := 0
	for _, day := range d.Members {
		if day != nil && day.Numbers[dayDuty] > 0 {
			count++
		}
	}
	return count
}

// Fullest returns the dates on which the most members were rated. On the others one was out, which changes all.
func Fullest(dates []Date) []Date {
	most := 0
	for i := range dates {
		most = max(most, dates[i].Rated())
	}
	return slices.DeleteFunc(slices.Clone(dates), func(d Date) bool { return d.Rated() < most })
}

// RecentConditions returns the mean of the last days on which the whole network ran.
func RecentConditions(dates []Date, members int) Conditions {
	recent := slices.IndexFunc(dates, func(d Date) bool { return dates[len(dates)-1].Time.Sub(d.Time) < RecentPeriod })
	dates = Fullest(dates[max(0, recent):])
	return MeanConditions(dates[max(0, len(dates)-MeanDays):], members)
}

// MeanConditions returns the mean of each number over the dates that have it.
func MeanConditions(dates []Date, members int) Conditions {
	c := Conditions{Members: make([]Operation, members)}
	var ofNetwork [dayNumbers]mean
	for m := range c.Members {
		var own [dayNumbers]mean
		for _, date := range dates {
			if date.Members[m] == nil {
				continue
			}
			for i, value := range &date.Members[m].Numbers {
				own[i].add(value)
				ofNetwork[i].add(value)
			}
		}
		o := &c.Members[m]
		for side := range 2 {
			o.Inlet[side] = own[3*side+int(Inlet)].value()
			o.Outlet[side] = own[3*side+int(Outlet)].value()
			if math.IsNaN(o.Outlet[side]) {
				o.Outlet[side] = o.Inlet[side] // As on a side that changes phase.
			}
			o.Flow[side] = own[3*side+int(Flow)].value()
		}
		o.Duty = own[dayDuty].value()
		o.CleanU = own[dayCleanU].value()
		o.Rf = own[dayRf].value()
	}
	c.Final = ofNetwork[dayFinal].value()
	c.Flow = ofNetwork[dayPricedFlow].value()
	return c
}

type mean struct{ sum, count float64 }

func (m *mean) add(value float64) {
	if !math.IsNaN(value) {
		m.sum += value
		m.count++
	}
}

// value is NaN for a mean of nothing.
func (m *mean) value() float64 { return m.sum / m.count }

// Price returns a loss in W with its money and CO₂, as far as the prices give those. NaN is no loss.
func Price(lost float64, prices *config.Economics) result.NetworkLoss {
	if math.IsNaN(lost) {
		return result.NetworkLoss{}
	}
	loss := result.NetworkLoss{LostDuty: &lost}
	if prices.EnergyPrice > 0 {
		loss.LossPerDay = new(rating.LossPerDay(lost, prices.EnergyPrice, prices.Efficiency))
	}
	if prices.CO2 > 0 {
		loss.CO2PerDay = new(rating.LossPerDay(lost, prices.CO2, prices.Efficiency))
	}
	return loss
}
