PREFIX ?= /usr/local
LINT := go run github.com/golangci/golangci-lint/v2/cmd/golangci-lint@v2.15.0
NEEDS := sh scripts/system-packages.sh

.PHONY: run build test lint bench soak fuzz install package clean

run: build
	bin/crutchlab $(ARGS)

build:
	@$(NEEDS) build
	go build -o bin/ ./cmd/crutchlab ./cmd/crutch

test:
	@$(NEEDS) build test
	go test -race -timeout 30m ./...

lint:
	@$(NEEDS) build
	go vet -tags soak ./...
	$(LINT) run ./...

# One core, and one package at a time, so that no benchmark disturbs another.
bench:
	@$(NEEDS) build
	go test -p 1 -cpu 1 -run '^$$' -bench '$(or $(BENCH),.)' -benchmem -timeout 30m ./...

# The long checks: 200 kills, and the real window's frame rate, start-up and 30-minute capture.
soak:
	@$(NEEDS) build test
	go test -tags soak -p 1 -count 1 -v -run 'Soak$(SOAK)' -timeout 90m ./internal/e2e

fuzz:
	sh scripts/fuzz.sh $(or $(FUZZTIME),30s)

install: build
	install -D -t "$(DESTDIR)$(PREFIX)/bin" bin/crutchlab bin/crutch
	install -D -m 644 -t "$(DESTDIR)$(PREFIX)/share/applications" packaging/crutchlab.desktop
	install -D -m 644 assets/icon.png "$(DESTDIR)$(PREFIX)/share/icons/hicolor/256x256/apps/crutchlab.png"

package:
	@$(NEEDS) build package
	sh packaging/package.sh

clean:
	rm -rf bin dist
