GOLANGCI_LINT_VERSION := v2.15.0
GOLANGCI_LINT := $(shell go env GOCACHE)/golangci-lint-$(GOLANGCI_LINT_VERSION)/golangci-lint

# Tests make a schema or database each, and open up to ten connections to it.
TESTFLAGS ?=
TEST := go test -p 2 -parallel 4 -timeout 60m

.PHONY: test soak bench demo lint vet

## test: on SQLite, and also where POSTGRES_DSN and MYSQL_DSN point.
test:
	$(TEST) $(TESTFLAGS) ./...

## soak: the state-machine test, for SOAK sequences from a fresh seed.
soak:
	SOAK=$(or $(SOAK),2000) go test -count=1 -timeout 0 ./internal/reference

## bench: each operation beside its baseline. BENCH picks by name, database and size.
BENCH ?= .
bench:
	go test -run '^$$' -bench '$(BENCH)' -benchtime 2s -timeout 0 ./internal/bench

## demo: on SQLite in memory, or where DSN points.
demo:
	@go run ./examples/countries

vet:
	go build ./...
	go vet ./...

lint: $(GOLANGCI_LINT)
	$(GOLANGCI_LINT) run ./...

$(GOLANGCI_LINT):
	GOBIN=$(dir $@) go install github.com/golangci/golangci-lint/v2/cmd/golangci-lint@$(GOLANGCI_LINT_VERSION)
