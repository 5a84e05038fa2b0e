package main

// equipmentDashboard has what only some exchangers have, so that the dashboard of one exchanger shows no empty panels.
func equipmentDashboard() *board {
	const velocity, pascal, kelvin = "velocityms", "pressurepa", "suffix: K"
	return newBoard("hxmon-equipment", "Heat exchangers: tubes, bypasses and condensers", "now-"+windowRange).
		WithVariable(variable("exchanger", "Exchanger", tagValues("exchanger", ofSite+" AND "))).
		WithVariable(windowVariable()).
		WithPanel(newChart("Velocity in the tubes", velocity, ratedTrend(mean("tube_velocity_m_s", "Velocity"))).AxisSoftMin(0).
			Description("In cooling water, silt settles below 0.9 m/s.")).
		WithPanel(newChart("Reynolds number in the tubes", plain, ratedTrend(mean("tube_reynolds", "Re"))).AxisSoftMin(0).
			Description("Flow is laminar below 2,300, and fully turbulent above 10,000.")).
		WithPanel(newChart("Temperatures that no thermometer shows", celsius, ratedTrend(mean("wall_temperature_c", "Tube wall"),
			mean("bundle_outlet_c", "Before the mixing"), mean("inferred_temperature_c", "Inferred"))).
			OverrideByName("Before the mixing", solid(blue)).OverrideByName("Inferred", dashed(grey))).
		WithPanel(newChart("Bypass and fans", share, ratedTrend(mean("bypass_share", "Bypassed"), mean("bypass_valve", "Valve"), mean("fan_speed", "Fan speed"))).
			AxisSoftMin(0).OverrideByName("Valve", dashed(grey)).OverrideByName("Fan speed", solid(blue))).
		WithPanel(newChart("HEI cleanliness factor", share, ratedTrend(mean("hei_cleanliness", "Cleanliness")))).
		WithPanel(newChart("Terminal temperature difference", kelvin, ratedTrend(mean("ttd_k", "TTD"))).AxisSoftMin(0)).
		WithPanel(newChart("Back-pressure", pascal, ratedTrend(mean("back_pressure_pa", "Actual"),
			`mean("back_pressure_pa") - mean("excess_back_pressure_pa") AS "Clean"`)).OverrideByName("Clean", dashed(blue)))
}
