GOLANGCI_LINT_VERSION := v2.15.0
GOLANGCI_LINT := $(shell go env GOCACHE)/golangci-lint-$(GOLANGCI_LINT_VERSION)/golangci-lint
APIDIFF_VERSION := v0.0.0-20261121134650-e1094eeca1b5
APIDIFF := $(shell go env GOCACHE)/apidiff-$(APIDIFF_VERSION)/apidiff

# Tests make a schema or database each, and open up to ten connections to it.
TESTFLAGS ?=
TEST := go test -p 2 -parallel 4 -timeout 60m

# All but the library are modules of their own, which its ./... leaves out.
BACKOFFICE := examples/backoffice
MODULES := . internal/together examples/service $(BACKOFFICE)
TAGS := browser,size
IN_EACH = set -e; for module in $(MODULES); do (cd $$module && $(1)); done

.PHONY: test size record browser soak bench demo backoffice service lint vet api tidy

## test: on SQLite, and also where POSTGRES_DSN and MYSQL_DSN point.
test:
	$(call IN_EACH,$(TEST) $(TESTFLAGS) ./...)

## size: the tests in the files size_test.go, of up to a million values.
size:
	@set -e; for file in $$(find . -name size_test.go); do \
		tests=$$(sed -n 's/^func \(Test[^(]*\).*/\1/p' $$file | paste -sd '|' -); \
		(cd $$(dirname $$file) && $(TEST) -parallel 2 -tags size $(TESTFLAGS) -run "$$tests"); \
	done

## record: renews internal/together/testdata/sql, for SQLite and where POSTGRES_DSN and MYSQL_DSN point.
record:
	go -C internal/together test -count=1 -run TestTheSQLIsAsRecorded . -record

## browser: the admin site in Chromium, if that is on PATH. SCREENSHOTS names a directory for them.
browser:
	cd $(BACKOFFICE) && SCREENSHOTS='$(abspath $(SCREENSHOTS))' $(TEST) -count=1 -tags browser -run Browser .

## soak: the random tests from a fresh seed, for SOAK sequences and SOAK transactions a writer.
soak:
	SOAK=$(or $(SOAK),2000) go test -count=1 -timeout 0 -run 'Sequence|Random' ./internal/reference ./internal/tenants

## bench: each operation beside its baseline. BENCH picks by name, database and size.
BENCH ?= .
bench:
	go test -run '^$$' -bench '$(BENCH)' -benchtime 2s -timeout 0 ./internal/bench

## demo: on SQLite in memory, or where DSN points.
demo:
	@go run ./examples/countries

## backoffice: the admin site, on SQLite or where DSN points. ADDR is its address.
backoffice:
	@cd $(BACKOFFICE) && go run . $(if $(ADDR),-addr "$$ADDR") $(if $(DSN),-dsn "$$DSN")

## service: the JSON API, on SQLite or where DSN points. ADDR is its address.
service:
	@cd examples/service && go run . $(if $(DSN),-dsn "$$DSN") migrate && go run . $(if $(ADDR),-addr "$$ADDR") $(if $(DSN),-dsn "$$DSN")

## tidy: fails if go mod tidy would change a module.
tidy:
	$(call IN_EACH,go mod tidy -diff)

vet:
	go build ./...
	$(call IN_EACH,go vet -tags $(TAGS) ./...)

lint: $(GOLANGCI_LINT)
	$(call IN_EACH,$(GOLANGCI_LINT) run --build-tags $(TAGS) ./...)

## api: fails if a program written against the release could break. At a release, renew the files with
## GOFLAGS=-trimpath apidiff -w.
api: $(APIDIFF)
	@for released in internal/released/testdata/api/*; do \
		broken=$$($(APIDIFF) -incompatible $$released ./$$(basename $$released)) || exit 1; \
		[ -z "$$broken" ] || { echo "$$(basename $$released): $$broken"; exit 1; }; \
	done

$(APIDIFF):
	GOBIN=$(dir $@) go install golang.org/x/exp/cmd/apidiff@$(APIDIFF_VERSION)

$(GOLANGCI_LINT):
	GOBIN=$(dir $@) go install github.com/golangci/golangci-lint/v2/cmd/golangci-lint@$(GOLANGCI_LINT_VERSION)
