# `make` builds bin/coordinator and bin/worker, and needs only Go.

TOOLS := $(CURDIR)/.tools
BUF := github.com/bufbuild/buf/cmd/buf@v1.75.0
GOLANGCI_LINT := github.com/golangci/golangci-lint/v2/cmd/golangci-lint@v2.15.0
PROTOC_GEN_GO := google.golang.org/protobuf/cmd/protoc-gen-go@v1.36.12
PROTOC_GEN_GO_GRPC := google.golang.org/grpc/cmd/protoc-gen-go-grpc@v1.6.2

# The tests in test/ build the binaries themselves, which Go's test cache cannot see.
TEST := go test -count=1 -timeout 15m

.PHONY: build example test test-full test-race fuzz chaos packages lint generate check-generated calibrate bench clean

build:
	CGO_ENABLED=0 go build -o bin/ ./cmd/...

example: build
	bin/coordinator run examples/ishigami/ishigami.yaml

test:
	$(TEST) ./...

# The tests that need Debian packages: those in the files with the build tag full.
FULL_FILES = $(shell grep -rlx '//go:build full' --include='*_test.go' .)
FULL_TESTS = $(shell sed -n 's/^func \(Test[A-Za-z0-9_]*\).*/\1/p' $(FULL_FILES) | paste -sd '|' -)

test-full: packages
	$(TEST) -tags full -parallel 6 -run '^($(FULL_TESTS))$$' $(sort $(dir $(FULL_FILES)))

test-race:
	$(TEST) -race -short ./...

fuzz:
	scripts/fuzz $(FUZZTIME)

# Its network and its mounts are in namespaces of its own.
chaos:
	scripts/install-packages iproute2
	$(TEST) -tags chaos -run '^TestChaos$$' -v -exec 'unshare --map-root-user --net --mount' ./test

packages:
	scripts/install-packages ngspice calculix-ccx python3-openturns python3-scipy \
		slurmctld slurmd slurm-client munge iproute2

lint: $(TOOLS)/golangci-lint
	go vet -tags full,chaos ./...
	GOOS=darwin CGO_ENABLED=0 go build ./...
	$(TOOLS)/golangci-lint run ./...

generate: $(TOOLS)/buf $(TOOLS)/protoc-gen-go $(TOOLS)/protoc-gen-go-grpc
	$(TOOLS)/buf lint
	$(TOOLS)/buf generate

check-generated:
	@before=$$(find proto -name '*.go' | sort | xargs cksum) && $(MAKE) --no-print-directory generate && \
	test "$$before" = "$$(find proto -name '*.go' | sort | xargs cksum)" || \
	{ echo "the generated code in proto/ was not current: run make generate, and commit it" >&2; exit 1; }
	go mod tidy -diff

# ONLY=NAME selects one part of either.
calibrate:
	go run ./scripts/calibrate $(ONLY)

bench: build
	go run ./scripts/bench $(ONLY)

clean:
	rm -rf bin $(TOOLS)

# Tools are pinned here, to keep them out of go.mod.
$(TOOLS)/buf:
	GOBIN=$(TOOLS) go install $(BUF)
$(TOOLS)/golangci-lint:
	GOBIN=$(TOOLS) go install $(GOLANGCI_LINT)
$(TOOLS)/protoc-gen-go:
	GOBIN=$(TOOLS) go install $(PROTOC_GEN_GO)
$(TOOLS)/protoc-gen-go-grpc:
	GOBIN=$(TOOLS) go install $(PROTOC_GEN_GO_GRPC)
