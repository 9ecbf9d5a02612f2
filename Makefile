GOLANGCI_LINT_VERSION := v2.15.0
GOLANGCI_LINT := $(shell go env GOCACHE)/golangci-lint-$(GOLANGCI_LINT_VERSION)/golangci-lint
APIDIFF_VERSION := v0.0.0-20261121134650-e1094eeca1b5
APIDIFF := $(shell go env GOCACHE)/apidiff-$(APIDIFF_VERSION)/apidiff

# Tests make a schema or database each, and open up to ten connections to it.
TESTFLAGS ?=
TEST := go test -p 2 -parallel 4 -timeout 60m

# The admin site is a module of its own, which ./... leaves out.
BACKOFFICE := examples/backoffice

.PHONY: test browser soak bench demo backoffice lint vet api

## test: on SQLite, and also where POSTGRES_DSN and MYSQL_DSN point.
test:
	$(TEST) $(TESTFLAGS) ./...
	cd $(BACKOFFICE) && $(TEST) $(TESTFLAGS) ./...

## browser: the admin site in Chromium, which must be on PATH. SCREENSHOTS names a directory for them.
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

vet:
	go build ./...
	go vet ./...
	cd $(BACKOFFICE) && go vet -tags browser ./...

lint: $(GOLANGCI_LINT)
	$(GOLANGCI_LINT) run ./...
	cd $(BACKOFFICE) && $(GOLANGCI_LINT) run --build-tags browser ./...

## api: fails if a program written against the release could break. At a release, apidiff -w renews the files.
api: $(APIDIFF)
	@for released in internal/released/testdata/api/*; do \
		broken=$$($(APIDIFF) -incompatible $$released ./$$(basename $$released)) || exit 1; \
		[ -z "$$broken" ] || { echo "$$(basename $$released): $$broken"; exit 1; }; \
	done

$(APIDIFF):
	GOBIN=$(dir $@) go install golang.org/x/exp/cmd/apidiff@$(APIDIFF_VERSION)

$(GOLANGCI_LINT):
	GOBIN=$(dir $@) go install github.com/golangci/golangci-lint/v2/cmd/golangci-lint@$(GOLANGCI_LINT_VERSION)
