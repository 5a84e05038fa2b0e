# A simulated plant. Its tags arrive under plant/.
alerts:
  low_ft: {for: 6s, clear_for: 15m} # Short, so that the demo need not wait; the default is 15m.
economics:
  energy_price: 32 EUR/MWh
  efficiency: 85%
  co2: 0.2 kg/kWh
  downtime: 2d

defaults:
  fouling_limit: 0.0005 m2K/W
  hot:
    inlet: {tag: "plant/{id}/TI1", unit: degC}
    outlet: {tag: "plant/{id}/TI2", unit: degC}
  cold:
    inlet: {tag: "plant/{id}/TI3", unit: degC}
    outlet: {tag: "plant/{id}/TI4", unit: degC}

templates:
  oil:
    hot: {side: shell, flow: {tag: "plant/{id}/FI1", unit: t/h}}
    cold: {side: tube, flow: {tag: "plant/{id}/FI2", unit: t/h}}

exchangers:
  - id: E-101
    name: Crude against atmospheric residue
    template: oil
    labels: {unit: crude}
    area: 310 m2
    clean_u: 500 W/m2K
    economics: {cleaning_cost: 42000 EUR}
    hot: {cp: 2.6 kJ/kgK, design_flow: 216 t/h, film: 950 W/m2K}
    cold: {cp: 2.3 kJ/kgK, design_flow: 396 t/h, film: 1150 W/m2K}

  - id: E-102
    name: Crude against diesel
    template: oil
    labels: {unit: crude}
    shells: 2
    area: 240 m2
    clean_u: 560 W/m2K
    economics: {cleaning_cost: 36000 EUR}
    hot: {cp: 2.5 kJ/kgK, design_flow: 130 t/h, film: 1150 W/m2K}
    cold: {cp: 2.15 kJ/kgK, design_flow: 200 t/h, film: 1200 W/m2K}

  - id: E-103
    name: Crude against kerosene
    template: oil
    labels: {unit: crude}
    area: 85 m2
    clean_u: 600 W/m2K
    economics: {cleaning_cost: 24000 EUR}
    hot: {cp: 2.45 kJ/kgK, design_flow: 72 t/h, film: 1300 W/m2K}
    cold: {cp: 2.05 kJ/kgK, design_flow: 190 t/h, film: 1250 W/m2K}

  - id: E-201
    name: Stripper feed against bottoms
    template: oil
    labels: {unit: hydrotreater}
    area: 125 m2
    clean_u: 640 W/m2K
    hot: {cp: 2.5 kJ/kgK, design_flow: 64 t/h, film: 800 W/m2K}
    cold: {cp: 2.3 kJ/kgK, design_flow: 230 t/h, film: 4000 W/m2K}

  - id: E-202
    name: Naphtha trim cooler
    labels: {unit: hydrotreater}
    area: 60 m2
    clean_u: 850 W/m2K
    hot: {side: shell, flow: {tag: "plant/{id}/FI1", unit: kg/h}, cp: 2.3 kJ/kgK, design_flow: 54000 kg/h, film: 1150 W/m2K}
    cold: {side: tube, flow: {tag: "plant/{id}/FI2", unit: m3/h}, fluid: water, design_flow: 90 m3/h, film: 5000 W/m2K}

  - id: E-301
    name: Steam heater
    labels: {unit: utilities}
    area: 18 m2
    clean_u: 2400 W/m2K
    fouling_limit: 0.0002 m2K/W
    hot: {condensing: {tag: "plant/{id}/TI1", unit: degC}, fluid: steam, film: 9000 W/m2K}
    cold: {side: tube, flow: {tag: "plant/{id}/FI2", unit: L/s}, fluid: water, design_flow: 14 kg/s, film: 4500 W/m2K}

  - id: E-302
    name: Glycol plate cooler
    labels: {unit: utilities}
    arrangement: counterflow
    area: 430 ft2
    clean_u: 520 Btu/h.ft2.degF
    fouling_limit: 0.001 h.ft2.degF/Btu
    hot:
      side: plate
      inlet: {unit: degF}
      outlet: {unit: degF}
      flow: {tag: "plant/{id}/FI1", unit: gpm}
      fluid: {type: ethylene-glycol, fraction: 30%}
      design_flow: 300 gpm
      film: 1000 Btu/h.ft2.degF
    cold:
      side: plate
      inlet: {unit: degF}
      outlet: {unit: degF}
      flow: {tag: "plant/{id}/FI2", unit: gpm}
      fluid: water
      design_flow: 420 gpm
      film: 1400 Btu/h.ft2.degF

  - id: A-401
    name: Gas oil air cooler
    labels: {unit: crude}
    arrangement: crossflow
    area: 190 m2
    clean_u: 430 W/m2K
    fouling_limit: 0.0006 m2K/W
    hot: {side: tube, flow: {tag: "plant/{id}/FI1", unit: t/h}, cp: 2.2 kJ/kgK, design_flow: 100 t/h, film: 900 W/m2K}
    cold: {flow_exponent: 0.6, cp: 1.007 kJ/kgK, design_flow: 190 kg/s, film: 880 W/m2K}
