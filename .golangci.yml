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
        # Each layer is denied the whole project, and then allowed what lies below it. A name that ends in $ is exact.
        rating:
          list-mode: lax
          files: ["${base-path}/rating/**", "!$test"]
          deny: &project
            - {pkg: github.com/hxmon/hxmon, desc: "imports point down the layers; see docs/development.md"}
        model:
          list-mode: lax
          files: ["${base-path}/internal/model/**", "!${base-path}/internal/model/plant/**", "!$test"]
          deny: *project
          allow:
            - github.com/hxmon/hxmon/rating
            - github.com/hxmon/hxmon/internal/model/
        alerts:
          list-mode: lax
          files: ["${base-path}/alerts/*.go", "!$test"]
          deny: *project
          allow:
            - github.com/hxmon/hxmon/rating
            - github.com/hxmon/hxmon/internal/model/
        tabular:
          list-mode: lax
          files: ["${base-path}/internal/tabular/**", "!$test"]
          deny: *project
          allow:
            - github.com/hxmon/hxmon/internal/model/
            - github.com/hxmon/hxmon/internal/tabular/
        config:
          list-mode: lax
          files: ["${base-path}/config/**", "!$test"]
          deny: *project
          allow:
            - github.com/hxmon/hxmon/rating
            - github.com/hxmon/hxmon/internal/model/
            - github.com/hxmon/hxmon/alerts$
            - github.com/hxmon/hxmon/config/
            - github.com/hxmon/hxmon/internal/tabular/
        # The one package of the model that stands above config: it is what the pages ask of a plant.
        plant:
          list-mode: lax
          files: ["${base-path}/internal/model/plant/**", "!$test"]
          deny: *project
          allow:
            - github.com/hxmon/hxmon/rating
            - github.com/hxmon/hxmon/internal/model/
            - github.com/hxmon/hxmon/alerts$
            - github.com/hxmon/hxmon/config
        core:
          list-mode: lax
          files: ["${base-path}/internal/core/**", "!$test"]
          deny: *project
          allow:
            - github.com/hxmon/hxmon/rating
            - github.com/hxmon/hxmon/internal/model/
            - github.com/hxmon/hxmon/alerts$
            - github.com/hxmon/hxmon/config
            - github.com/hxmon/hxmon/internal/core/
        dispatch:
          list-mode: lax
          files: ["${base-path}/internal/dispatch/**", "!$test"]
          deny: *project
          allow:
            - github.com/hxmon/hxmon/rating
            - github.com/hxmon/hxmon/internal/model/
            - github.com/hxmon/hxmon/alerts$
            - github.com/hxmon/hxmon/config
            - github.com/hxmon/hxmon/internal/core/
            - github.com/hxmon/hxmon/internal/dispatch
        ingest:
          list-mode: lax
          files: ["${base-path}/ingest/**", "!$test"]
          deny: *project
          allow:
            - github.com/hxmon/hxmon/internal/tabular/
            - github.com/hxmon/hxmon/rating
            - github.com/hxmon/hxmon/internal/model/
            - github.com/hxmon/hxmon/alerts$
            - github.com/hxmon/hxmon/config
            - github.com/hxmon/hxmon/ingest
        notify:
          list-mode: lax
          files: ["${base-path}/alerts/notify/**", "!$test"]
          deny: *project
          allow:
            - github.com/hxmon/hxmon/rating
            - github.com/hxmon/hxmon/internal/model/
            - github.com/hxmon/hxmon/alerts$
            - github.com/hxmon/hxmon/config
            - github.com/hxmon/hxmon/alerts/notify/
        storage:
          list-mode: lax
          files: ["${base-path}/internal/storage/**", "!$test"]
          deny: *project
          allow:
            - github.com/hxmon/hxmon/rating
            - github.com/hxmon/hxmon/internal/model/
            - github.com/hxmon/hxmon/alerts$
            - github.com/hxmon/hxmon/config
            - github.com/hxmon/hxmon/alerts/notify
            - github.com/hxmon/hxmon/internal/core/
            - github.com/hxmon/hxmon/internal/storage/
        present:
          files: ["${base-path}/internal/present/**", "!$test"]
          deny:
            - {pkg: github.com/hxmon/hxmon/internal/app, desc: the commands use the pages and reports}
        below-plant:
          files: ["${base-path}/internal/model/**", "${base-path}/alerts/*.go", "${base-path}/config/**", "!$test"]
          deny:
            - {pkg: github.com/hxmon/hxmon/internal/model/plant, desc: package plant stands above config}
        no-io:
          files: ["${base-path}/internal/core/**", "${base-path}/internal/dispatch/**", "!$test"]
          deny:
            - {pkg: net, desc: the core and dispatch do no I/O}
            - {pkg: os, desc: the core and dispatch do no I/O}
            - {pkg: io/fs, desc: the core and dispatch do no I/O}
            - {pkg: io/ioutil, desc: the core and dispatch do no I/O}
            - {pkg: log, desc: the core and dispatch do no I/O}
            - {pkg: syscall, desc: the core and dispatch do no I/O}
            - {pkg: database/sql, desc: the core and dispatch do no I/O}
            - {pkg: go.uber.org/zap, desc: the core and dispatch do no I/O}
        dev:
          files: ["$all", "!$test", "!${base-path}/internal/dev/**", "!${base-path}/internal/app/demo/**"]
          deny:
            - {pkg: github.com/hxmon/hxmon/internal/dev, desc: it is for tests and the demo}
        cells-owe-nothing-to-the-product:
          files: ["${base-path}/internal/dev/cellsim/**"]
          deny:
            - {pkg: github.com/hxmon/hxmon/rating, desc: a simulator that shares the product's model proves little}
            - {pkg: github.com/hxmon/hxmon/internal/model/fluid, desc: a simulator that shares the product's model proves little}
            - {pkg: github.com/hxmon/hxmon/internal/core, desc: a simulator that shares the product's model proves little}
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
