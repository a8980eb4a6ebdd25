# The front door. Each target installs the Debian packages that it lacks; CMake does the building.
BUILD ?= build
WERROR ?= OFF

.PHONY: build configure demo test test-install fuzz lint bench clean

build: configure
	@cmake --build $(BUILD)

configure:
	@scripts/install-packages
	@cmake -S . -B $(BUILD) -G Ninja --log-level=WARNING -DCARETAKER_WERROR=$(WERROR) \
	  -DCMAKE_C_COMPILER=clang-19 -DCMAKE_CXX_COMPILER=clang++-19

demo: build
	@examples/sandbox/run $(BUILD)/bin/caretaker $(BUILD)/demo

test: configure
	@scripts/install-packages chromium graphviz
	@cmake --build $(BUILD) --target all tests fuzzers
	@scripts/run-tests $(BUILD)

test-install:
	@test/install/run

# Fuzzes each file format's reader under ASan and UBSan: make fuzz [SECONDS=600] [ONLY=caret]
fuzz:
	@scripts/install-packages
	@cmake -S . -B $(BUILD)-fuzz -G Ninja --log-level=WARNING -DCARETAKER_FUZZ=ON \
	  -DCMAKE_C_COMPILER=clang-19 -DCMAKE_CXX_COMPILER=clang++-19
	@cmake --build $(BUILD)-fuzz --target fuzzers
	@scripts/fuzz $(BUILD)-fuzz -max_total_time=$(or $(SECONDS),600) $(ONLY)

lint: build
	@scripts/lint $(BUILD)

bench: build
	@scripts/install-packages binutils-source bison flex
	@python3 bench/run.py $(BUILD) $(ONLY)

clean:
	rm -rf $(BUILD)
