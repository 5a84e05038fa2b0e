# Every block of the first release's config, each with a key that it cannot know. The message lists those that it does.
zzzzzzzzzzzz: 1
influxdb: {zzzzzzzzzzzz: 1}
storage: {zzzzzzzzzzzz: 1}
log: {zzzzzzzzzzzz: 1}
http: {zzzzzzzzzzzz: 1, tls: {zzzzzzzzzzzz: 1}}
economics: {zzzzzzzzzzzz: 1}
alerts:
  zzzzzzzzzzzz: 1
  low_ft: {zzzzzzzzzzzz: 1}
  imbalance: {zzzzzzzzzzzz: 1}
  fouling: {zzzzzzzzzzzz: 1}
  fouling_forecast: {zzzzzzzzzzzz: 1}
  sensor: {zzzzzzzzzzzz: 1}
  infeasible: {zzzzzzzzzzzz: 1}
  no_data: {zzzzzzzzzzzz: 1}
mqtt:
  zzzzzzzzzzzz: 1
  tls: {zzzzzzzzzzzz: 1}
  publish: {zzzzzzzzzzzz: 1}
  paths: {zzzzzzzzzzzz: 1}
  subscriptions: [{zzzzzzzzzzzz: 1, paths: {zzzzzzzzzzzz: 1}}]
notify:
  - {type: webhook, zzzzzzzzzzzz: 1, tls: {zzzzzzzzzzzz: 1}}
  - {type: email, zzzzzzzzzzzz: 1}
  - {type: slack, zzzzzzzzzzzz: 1}
  - {type: teams, zzzzzzzzzzzz: 1}
  - {type: alertmanager, zzzzzzzzzzzz: 1}
reports: [{zzzzzzzzzzzz: 1}]
exchangers:
  - id: A
    zzzzzzzzzzzz: 1
    baseline: {zzzzzzzzzzzz: 1}
    hot:
      zzzzzzzzzzzz: 1
      inlet: {tag: A, unit: K, zzzzzzzzzzzz: 1}
      outlet: {mean: [{tag: B, zzzzzzzzzzzz: 1}], unit: K}
      fluid: {type: water, zzzzzzzzzzzz: 1}
    cold: {zzzzzzzzzzzz: 1, fluid: {type: steam, zzzzzzzzzzzz: 1}}
  - id: B
    hot: {fluid: {type: ethylene-glycol, zzzzzzzzzzzz: 1}}
    cold: {fluid: {type: propylene-glycol, zzzzzzzzzzzz: 1}}
  - id: C
    hot: {fluid: {type: petroleum, zzzzzzzzzzzz: 1}}
    cold: {fluid: {table: [{zzzzzzzzzzzz: 1}], zzzzzzzzzzzz: 1}}
