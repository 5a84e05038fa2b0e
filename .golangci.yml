version: "2"

run:
  tests: true
  allow-parallel-runners: true

linters:
  default: standard
  enable:
    - bodyclose
    - copyloopvar
    - depguard
    - durationcheck
    - errorlint
    - gocritic
    - gocyclo
    - gosec
    - intrange
    - misspell
    - modernize
    - nilerr
    - noctx
    - nolintlint
    - predeclared
    - revive
    - rowserrcheck
    - unconvert
    - unparam
    - usestdlibvars
    - usetesting
    - wastedassign
  settings:
    depguard:
      rules:
        rating-stands-alone:
          files: ["**/rating/*.go", "!$test"]
          deny:
            - {pkg: github.com/hxmon/hxmon, desc: the thermal maths import nothing else of the project}
        core-has-no-edges:
          files: ["**/internal/core/monitor/*.go", "**/internal/core/fouling/*.go", "!$test"]
          deny:
            - {pkg: net, desc: the core does no I/O}
            - {pkg: os, desc: the core does no I/O}
            - {pkg: github.com/hxmon/hxmon/ingest, desc: imports point from the edges to the core}
            - {pkg: github.com/hxmon/hxmon/alerts/notify, desc: imports point from the edges to the core}
            - {pkg: github.com/hxmon/hxmon/internal/influx, desc: imports point from the edges to the core}
            - {pkg: github.com/hxmon/hxmon/internal/store, desc: imports point from the edges to the core}
            - {pkg: github.com/hxmon/hxmon/internal/web, desc: imports point from the edges to the core}
        dashboard-sdk-stays-out-of-the-binary:
          files: ["!**/deployments/**"]
          deny:
            - {pkg: github.com/grafana/grafana-foundation-sdk, desc: only the dashboard generator uses it}
    gocyclo:
      min-complexity: 25
    gosec:
      excludes:
        - G104 # errcheck covers unchecked errors.
        - G115 # Fires on every integer conversion, bounded or not.
        - G301 # Reports and exports are for others to read; the umask decides.
        - G302
        - G306
        - G304 # Opening the files that the user names is the program's job.
        - G703
        - G404 # Simulations and back-off need no secure randomness.
        - G602 # Mistakes arrays of fixed length for slices.
    misspell:
      ignore-rules: [mosquitto]
    nolintlint:
      require-explanation: true
      require-specific: true
    staticcheck:
      # !(x > 0) is not x <= 0 for NaN, so De Morgan's rewrite (QF1001) is off. QF1005 would write a squared term twice.
      checks: [all, -QF1001, -QF1003, -QF1005, -ST1000, -ST1003, -ST1020, -ST1021, -ST1022]
    usetesting:
      context-background: false # A server that outlives its test's context is stopped in Cleanup.
  exclusions:
    generated: strict
    rules:
      - path: (_test\.go|internal/dev/testserver/.*)$
        linters: [gosec, noctx]
      # Tests misspell on purpose, to check the suggestions.
      - path: _test\.go$
        linters: [misspell]
      # Only the public packages must comment every exported name.
      - path: (^|/)(internal|deployments)/
        linters: [revive]
        text: "^exported: exported .* should have comment"

formatters:
  enable: [gofmt, goimports]
  settings:
    goimports:
      local-prefixes: [github.com/hxmon/hxmon]

issues:
  max-issues-per-linter: 0
  max-same-issues: 0
