version: "2"
run:
  timeout: 10m
  build-tags: [soak]
linters:
  default: standard
  enable:
    - errorlint
    - gocyclo
    - lll
    - misspell
    - nilerr
    - nolintlint
    - revive
    - unconvert
    - usetesting
  settings:
    gocyclo:
      min-complexity: 20
    lll:
      line-length: 120
      tab-width: 4
    nolintlint:
      require-explanation: true
      require-specific: true
    errcheck:
      exclude-functions:
        # A message that cannot be printed has nowhere else to go; files report at Flush or Close.
        - fmt.Fprint
        - fmt.Fprintf
        - fmt.Fprintln
formatters:
  enable: [gci, gofumpt]
  settings:
    gci:
      sections: [standard, default, localmodule]
    gofumpt:
      module-path: crutchlab
issues:
  max-issues-per-linter: 0
  max-same-issues: 0
