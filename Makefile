# The front door. Each target installs the Debian packages that it lacks; CMake does the building.
BUILD ?= build
WERROR ?= OFF

.PHONY: build configure demo test lint bench clean

build: configure
	@cmake --build $(BUILD)

configure:
	@scripts/install-packages
	@cmake -S . -B $(BUILD) -G Ninja --log-level=WARNING -DCARETAKER_WERROR=$(WERROR) \
	  -DCMAKE_C_COMPILER=clang-19 -DCMAKE_CXX_COMPILER=clang++-19

test: configure
	@cmake --build $(BUILD) --target all tests
	@scripts/run-tests $(BUILD)

lint: build
	@scripts/lint $(BUILD)

bench: build
	@python3 bench/run.py $(BUILD) $(ONLY)

clean:
	rm -rf $(BUILD)
