package config

import (
	"fmt"
	"strings"
	"time"

	"github.com/hxmon/hxmon/internal/model/units"
)

// Economics prices an exchanger's fouling. A value that the file does not give is zero.
type Economics struct {
	// EnergyPrice is money, and CO2 is kg, per J of the fuel or power that makes up for lost duty.
	EnergyPrice, CO2 float64
	// Efficiency is the share of that energy that reaches the process. It is 1 unless given.
	Efficiency   float64
	CleaningCost float64
	Downtime     time.Duration
	// DowntimeCost is money per day out of service. It adds to CleaningCost.
	DowntimeCost float64
}

func (p *plantReader) readEconomics(v value) Economics {
	e := Economics{Efficiency: 1}
	v.fields(func(s *section) {
		if amount, currency, ok := readPerEnergy(s.key("energy_price"), "35 EUR/MWh"); ok {
			e.EnergyPrice = amount
			p.useCurrency(s.key("energy_price"), currency)
		}
		if amount, name, ok := readPerEnergy(s.key("co2"), "0.2 kg/kWh"); ok {
			mass, err := units.Lookup(name, units.Mass)
			if err != nil {
				s.key("co2").fail("%v", err)
			}
			e.CO2 = mass.ToSI(amount)
		}
		e.Efficiency = s.key("efficiency").share(1)
		e.CleaningCost = p.readMoney(s.key("cleaning_cost"))
		e.Downtime = s.key("downtime").duration(0)
		e.DowntimeCost = p.readMoney(s.key("downtime_cost_per_day"))
	})
	return e
}

// readPerEnergy reads "35 EUR/MWh" as an amount per J and the name before the slash.
func readPerEnergy(v value, example string) (amount float64, name string, ok bool) {
	text, ok := v.plain()
	if !ok {
		return 0, "", false
	}
	amount, rest, err := units.Split(text)
	name, per, found := strings.Cut(rest, "/")
	if err != nil || !found || amount <= 0 {
		v.fail("%q must be an amount above zero per unit of energy, with a decimal point, as in %s", text, example)
		return 0, "", false
	}
	energy, err := units.Lookup(per, units.Energy)
	if err != nil {
		v.fail("%v", err)
		return 0, "", false
	}
	return amount / energy.Scale, strings.TrimSpace(name), true
}

func (p *plantReader) readMoney(v value) float64 {
	return parsed(v, 0, func(text string) (float64, error) {
		amount, currency, err := units.Split(text)
		if err != nil || amount <= 0 || strings.ContainsAny(currency, "/ ") || strings.EqualFold(currency, "k") || strings.EqualFold(currency, "m") {
			return 0, fmt.Errorf("%q must be an amount above zero, written out with no thousands separator, as in 20000 EUR", text)
		}
		p.useCurrency(v, currency)
		return amount, nil
	})
}

// useCurrency holds the file to one currency, because exchangers are ranked against each other.
func (p *plantReader) useCurrency(at value, currency string) {
	if p.cfg.Currency == "" {
		p.cfg.Currency = currency
	} else if currency != "" && currency != p.cfg.Currency {
		at.fail("this is in %s but other amounts are in %s; use one currency", currency, p.cfg.Currency)
	}
}
