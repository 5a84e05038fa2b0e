package fluid

import "sync"

// The pressures, in Pa, at which the tables of water and steam can be made.
const (
	MinPressure      = 1000.0
	MaxWaterPressure = 100e6
	// MaxSteamPressure is about the saturation pressure at 350 °C, where IAPWS-IF97's regions 1 and 2 part.
	MaxSteamPressure = 16.5e6
)

const (
	// servicePressure stands in for a pressure that is not given. Ten bar more change cp by under 0.1%.
	servicePressure = 5e5
	hottestLiquid   = 350.0
	hottestSteam    = 800.0
	// waterStep, in K, keeps the tables of the liquid within 1e-6 of IAPWS-IF97 up to 330 °C.
	waterStep = 3.0
)

// Water is liquid water at a pressure, from its freezing to its boiling point. At pressure 0 it stays liquid
// up to 350 °C: it is taken at 5 bar, or at its vapour pressure where that is higher.
func Water(pascal float64) *Fluid {
	highest := hottestLiquid
	state := func(celsius float64) properties {
		return liquid(celsius+zeroCelsius, max(servicePressure, saturationPressure(celsius+zeroCelsius)))
	}
	if pascal > 0 {
		boiling, _ := SaturationTemperature(pascal)
		highest = min(highest, boiling+sensorMargin)
		state = func(celsius float64) properties { return liquid(celsius+zeroCelsius, pascal) }
	}
	return tabulateState(builtIn{"water", [2]float64{pascal}}, -sensorMargin, highest, state)
}

// Steam is superheated steam at a pressure up to MaxSteamPressure, from its dew point to 800 °C.
func Steam(pascal float64) *Fluid {
	dew, _ := SaturationTemperature(pascal)
	return tabulateState(builtIn{"steam", [2]float64{pascal}}, dew, hottestSteam,
		func(celsius float64) properties { return vapour(celsius+zeroCelsius, pascal) })
}

func tabulateState(r builtIn, lowest, highest float64, state func(celsius float64) properties) *Fluid {
	return r.table(lowest, highest, waterStep, correlations{
		cp:           func(celsius float64) float64 { return state(celsius).cp },
		density:      func(celsius float64) float64 { return state(celsius).density },
		viscosity:    func(celsius float64) float64 { return waterViscosity(celsius+zeroCelsius, state(celsius).density) },
		conductivity: func(celsius float64) float64 { return waterConductivity(celsius+zeroCelsius, state(celsius).density) },
	})
}

// SaturationTemperature is the boiling point of water at an absolute pressure, from 611 Pa (0 °C) to the
// critical point.
func SaturationTemperature(pascal float64) (celsius float64, ok bool) {
	const lowest, critical = 611.213, 22.064e6
	nearest := lowest
	if pascal > lowest {
		nearest = min(pascal, critical)
	}
	return saturationKelvin(nearest) - zeroCelsius, nearest == pascal
}

// SaturationPressure is the absolute pressure at which water boils, from 0 °C to the critical point.
func SaturationPressure(celsius float64) (pascal float64, ok bool) {
	kelvin := celsius + zeroCelsius
	return saturationPressure(min(max(kelvin, zeroCelsius), criticalKelvin)), kelvin >= zeroCelsius && kelvin <= criticalKelvin
}

// Superheat is the heat in J/kg that steam at a temperature gives up in cooling to its saturation temperature.
func Superheat(celsius, saturation float64) (jPerKg float64, ok bool) {
	pascal, _ := SaturationPressure(saturation)
	hottest := min(celsius, hottestSteam)
	return vapour(hottest+zeroCelsius, pascal).enthalpy - vapour(saturation+zeroCelsius, pascal).enthalpy, celsius <= hottestSteam
}

var latentHeat = sync.OnceValue(func() *curve {
	heat := tabulate(0, hottestLiquid, waterStep, func(celsius float64) float64 {
		kelvin := celsius + zeroCelsius
		pascal := saturationPressure(kelvin)
		return vapour(kelvin, pascal).enthalpy - liquid(kelvin, pascal).enthalpy
	})
	return &heat
})

// LatentHeat is the heat that saturated steam gives up in condensing, from 0 to 350 °C.
func LatentHeat(celsius float64) (jPerKg float64, ok bool) { return latentHeat().at(celsius) }

// The customary limits for cooling water. Below SlowestCoolingWater, in m/s, silt settles in the tubes, and on a wall above
// HottestCoolingWall, in °C, hardness comes out as scale.
const (
	SlowestCoolingWater = 0.9
	HottestCoolingWall  = 60
)

// IsCoolingWater reports whether cold water that enters at this temperature is likely from a river, the sea or a tower.
// Warmer water is mostly treated, as for a boiler.
func IsCoolingWater(inlet float64) bool { return inlet < 40 }
