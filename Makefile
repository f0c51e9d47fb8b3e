# `make` builds bin/coordinator and bin/worker, and needs only Go.

TOOLS := $(CURDIR)/.tools
GOLANGCI_LINT := github.com/golangci/golangci-lint/v2/cmd/golangci-lint@v2.15.0
PROTOC_GEN_GO := google.golang.org/protobuf/cmd/protoc-gen-go@v1.36.12
PROTOC_GEN_GO_GRPC := google.golang.org/grpc/cmd/protoc-gen-go-grpc@v1.6.2

# Static binaries. The tests and tools are built alike, so that Go compiles each package once.
export CGO_ENABLED := 0

# The tests in test/ build the binaries themselves, which Go's test cache cannot see.
TEST := go test -count=1 -timeout 15m

.PHONY: build example test test-full test-race fuzz chaos packages lint generate check-generated calibrate bench clean

build:
	go build -o bin/ ./cmd/...

example: build
	bin/coordinator run examples/ishigami/ishigami.yaml

test:
	$(TEST) ./...

# The tests that need Debian packages: those in the files with the build tag full.
FULL_FILES = $(shell grep -rlx '//go:build full' --include='*_test.go' .)
FULL_TESTS = $(shell sed -n 's/^func \(Test[A-Za-z0-9_]*\).*/\1/p' $(FULL_FILES) | paste -sd '|' -)

test-full: packages
	$(TEST) -tags full -parallel 6 -run '^($(FULL_TESTS))$$' $(sort $(dir $(FULL_FILES)))

# The packages in which goroutines share state.
CONCURRENT = checkpoint dispatch evaluate folder simulator slurm worker

test-race:
	CGO_ENABLED=1 $(TEST) -race -short $(CONCURRENT:%=./internal/%)

fuzz:
	scripts/fuzz $(FUZZTIME)

# Its network and its mounts are in namespaces of its own.
chaos:
	scripts/install-packages iproute2
	$(TEST) -tags chaos -run '^TestChaos$$' -v -exec 'unshare --map-root-user --net --mount' ./test

packages:
	scripts/install-packages ngspice calculix-ccx slurmctld slurmd slurm-client munge iproute2 protobuf-compiler \
		python3-openturns python3-scipy python3-pandas python3-openpyxl python3-grpcio python3-protobuf \
		chromium python3-jsonschema python3-yaml python3-prometheus-client bash-completion git \
		flake8 mypy python3-typeshed gcc libc6-dev

lint: $(TOOLS)/golangci-lint
	go vet -tags full,chaos ./...
	GOOS=darwin go build -gcflags='all=-N -l -dwarf=false' ./cmd/...
	$(TOOLS)/golangci-lint run ./...
	scripts/lint-python

generate: $(TOOLS)/protoc-gen-go $(TOOLS)/protoc-gen-go-grpc
	scripts/install-packages protobuf-compiler
	cd proto && PATH="$(TOOLS):$$PATH" protoc --go_out=paths=source_relative:. --go-grpc_out=paths=source_relative:. */*.proto
	@# protoc's own version varies with the distribution, and changes nothing else.
	sed -i -E '/^\/\/[-[:space:]]+protoc +v/d' proto/*/*.pb.go

check-generated:
	@before=$$(find proto -name '*.go' | sort | xargs cksum) && $(MAKE) --no-print-directory generate && \
	test "$$before" = "$$(find proto -name '*.go' | sort | xargs cksum)" || \
	{ echo "the generated code in proto/ was not current: run make generate, and commit it" >&2; exit 1; }
	go mod tidy -diff

# ONLY=NAME selects one part of either.
calibrate: packages
	go run ./scripts/calibrate $(ONLY)

bench: build packages
	scripts/install-packages parallel python3-distributed
	go run ./scripts/bench $(ONLY)

clean:
	rm -rf bin $(TOOLS)

# Tools are pinned here, to keep them out of go.mod.
$(TOOLS)/golangci-lint:
	GOBIN=$(TOOLS) go install $(GOLANGCI_LINT)
$(TOOLS)/protoc-gen-go:
	GOBIN=$(TOOLS) go install $(PROTOC_GEN_GO)
$(TOOLS)/protoc-gen-go-grpc:
	GOBIN=$(TOOLS) go install $(PROTOC_GEN_GO_GRPC)

include dist.mk
