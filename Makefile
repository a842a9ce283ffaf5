PREFIX ?= /usr/local
LINT_VERSION := v2.15.0
LINT := bin/lint-$(LINT_VERSION)/golangci-lint
NEEDS := sh packaging/system-packages.sh

# Vet, the linter, the tests and the programs that they start all share one build, and compiling it
# is most of their time. So it has no optimised C, no debug tables, and no checks of SQLite's pointers.
# Leave no package out of -race: its copies of shared generic code would raise false alarms elsewhere.
# The race detector would also keep each program waiting for a second at its end.
CHECKED := CGO_CFLAGS=-O0 GOGC=400 GORACE=atexit_sleep_ms=0 \
	GOFLAGS="$(GOFLAGS) -race -gcflags=all=-dwarf=false '-gcflags=modernc.org/...=-dwarf=false -d=checkptr=0'"

.PHONY: run build test quick lint portable bench soak fuzz install package clean

run: build
	bin/crutchlab $(ARGS)

build:
	@$(NEEDS) build
	go build -o bin/ ./cmd/crutchlab ./cmd/crutch

# The race detector slows arithmetic and parsing tenfold, and there it has only the analysis's workers to watch.
# Many of the other tests wait for a device in real time, so three packages run at once.
ARITHMETIC := ./processing/... ./storage/files/...
WORKERS := AnyNumberOfCores|ALongDay|CanBeCancelled

test:
	@$(NEEDS) build test
	CGO_ENABLED=0 go test $(ARITHMETIC)
	$(CHECKED) go test -race -run '$(WORKERS)' ./processing/gait
	$(CHECKED) go test -race -p 3 -timeout 30m $$(go list ./... | grep -vxF "$$(go list $(ARITHMETIC))")

# The tests that need no window, no C compiler and no race detector.
quick:
	CGO_ENABLED=0 go test . ./acquisition/... ./processing/... ./storage/... ./ui/report/... \
		./internal/app/... ./internal/base/... ./internal/cli/...

lint: $(LINT)
	@$(NEEDS) build
	go mod tidy -diff
	$(CHECKED) go vet -tags soak ./...
	$(CHECKED) $(LINT) run ./...

# The command line builds without C, and everything passes vet for Windows.
portable:
	@$(NEEDS) package
	CGO_ENABLED=0 go build -o bin/portable/ ./cmd/crutch
	CGO_ENABLED=1 CGO_CFLAGS=-O0 CC=x86_64-w64-mingw32-gcc GOOS=windows go vet ./...

$(LINT):
	CGO_ENABLED=0 GOGC=400 GOBIN="$(abspath $(@D))" go install -gcflags=all=-dwarf=false -ldflags=-w \
		github.com/golangci/golangci-lint/v2/cmd/golangci-lint@$(LINT_VERSION)

# One core, and one package at a time, so that no benchmark disturbs another.
bench:
	@$(NEEDS) build
	go test -p 1 -cpu 1 -run '^$$' -bench '$(or $(BENCH),.)' -benchmem -timeout 30m ./...

# The long checks: 200 kills, and the real window's frame rate, start-up and 30-minute capture.
soak:
	@$(NEEDS) build test soak
	go test -tags soak -p 1 -count 1 -v -run 'Soak$(SOAK)' -timeout 90m ./internal/e2e

fuzz:
	sh packaging/fuzz.sh $(or $(FUZZTIME),30s)

install: build
	install -D -t "$(DESTDIR)$(PREFIX)/bin" bin/crutchlab bin/crutch
	install -D -m 644 -t "$(DESTDIR)$(PREFIX)/share/applications" packaging/crutchlab.desktop
	install -D -m 644 assets/icon.png "$(DESTDIR)$(PREFIX)/share/icons/hicolor/256x256/apps/crutchlab.png"

package:
	@$(NEEDS) build package
	sh packaging/package.sh

clean:
	rm -rf bin dist
