# Each target installs the Debian packages that it lacks. CMakePresets.json has the builds themselves.
JOBS ?= $(shell nproc)

.PHONY: all run test clean

all:
	@scripts/install-packages build
	@test -f build/build.ninja || cmake --preset release
	@cmake --build build --target loadstone_cli -j $(JOBS)

run: all
	build/loadstone solve examples/gpus.csv --count 2 --prediction examples/gpus-yesterday.csv

test:
	@scripts/install-packages build test
	cmake --preset test
	cmake --build build -j $(JOBS)
	ctest --test-dir build -j $(JOBS) --output-on-failure

clean:
	rm -rf build
