version: "2"
run:
  build-tags: [invariants]
linters:
  default: standard
  enable: [bodyclose, errorlint, gocritic, nilerr, revive, unconvert, unparam, usestdlibvars, wastedassign]
  exclusions:
    presets: [std-error-handling]
formatters:
  enable: [gofmt, goimports]
  settings:
    goimports:
      local-prefixes: [danf]
issues:
  max-issues-per-linter: 0
  max-same-issues: 0
