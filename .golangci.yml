version: "2"

linters:
  default: standard
  enable:
    - copyloopvar
    - depguard
    - errorlint
    - forbidigo
    - gocritic
    - misspell
    - nilerr
    - nolintlint
    - revive
    - rowserrcheck
    - unconvert
    - unparam
    - usetesting
  settings:
    depguard:
      rules:
        behaviors:
          files: ["**/softdelete/*.go", "**/sluggable/*.go", "**/sortable/*.go", "**/timestampable/*.go", "**/translatable/*.go", "!$test"]
          deny:
            - { pkg: github.com/gorm-behaviors/behaviors/internal/dialect, desc: ask internal/store for the result }
            - { pkg: github.com/gorm-behaviors/behaviors/s, desc: behaviors meet in internal/registry }
            - { pkg: github.com/gorm-behaviors/behaviors/t, desc: behaviors meet in internal/registry }
        callbacks:
          files: ["**/internal/pipeline/*.go", "**/internal/read/*.go", "!$test"]
          deny:
            - { pkg: github.com/gorm-behaviors/behaviors/internal/dialect, desc: ask internal/store for the result }
    forbidigo:
      analyze-types: true
      forbid:
        - { pattern: '^gorm\.DB\.(Exec|Raw)$', msg: the library's own SQL goes through internal/store }
        - { pattern: '^store\.Schema\.', msg: only internal/migrate runs the dialect's statements by itself }
  exclusions:
    presets:
      - std-error-handling
    rules:
      - path: (_test\.go|examples/|internal/(dbtest|migrate|writeforms)/)
        linters: [forbidigo]
      # A tag that is wrong on purpose is misspelt on purpose.
      - path: _test\.go
        linters: [misspell]

formatters:
  enable:
    - gofmt
    - goimports
  settings:
    goimports:
      local-prefixes:
        - github.com/gorm-behaviors/behaviors

run:
  timeout: 15m
  allow-parallel-runners: true
