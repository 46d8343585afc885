# Each target installs the Debian packages that it lacks. CMakePresets.json has the builds themselves.
JOBS ?= $(shell nproc)
PYTHON ?= $(firstword $(wildcard /usr/bin/python3) python3)
VENV := build/venv
PACKAGE_SOURCES := $(shell find include src cli cmake python -type f -not -name '*.pyc') CMakeLists.txt pyproject.toml

.PHONY: all run test python reference experiments bench fuzz dist portability clean

all:
	@scripts/install-packages build
	@grep -qs '^LOADSTONE_PYTHON:BOOL=OFF' build/CMakeCache.txt && test -f build/build.ninja || cmake --preset release
	@cmake --build build --target loadstone_cli -j $(JOBS)

run: all
	build/loadstone solve examples/gpus.csv --count 2 --prediction examples/gpus-yesterday.csv

test: python
	@scripts/install-packages build test
	cmake --preset test
	cmake --build build -j $(JOBS)
	ctest --test-dir build -j $(JOBS) --output-on-failure
	$(VENV)/bin/python -m pytest

# A virtual environment with the package, built as a wheel, and the development tools. The wheel is built in the same
# folder as the program, so that the library is compiled once.
python: $(VENV)/package.stamp

$(VENV)/tools.stamp: requirements-dev.txt
	@scripts/install-packages build python
	$(PYTHON) -m venv $(VENV)
	$(VENV)/bin/pip install --quiet -r requirements-dev.txt
	@touch $@

$(VENV)/package.stamp: $(VENV)/tools.stamp $(PACKAGE_SOURCES)
	rm -rf build/wheel
	CMAKE_BUILD_PARALLEL_LEVEL=$(JOBS) SKBUILD_BUILD_DIR=build $(VENV)/bin/pip wheel --quiet --no-deps --no-build-isolation -w build/wheel .
	$(VENV)/bin/pip install --quiet --no-deps --force-reinstall build/wheel/*.whl
	@touch $@

# The man page and the options in docs/command.md, from src/options/table.cpp.
reference: all
	scripts/write-reference build/loadstone

experiments: python
	$(VENV)/bin/python -m experiments $(if $(SCHEDULER),--scheduler $(SCHEDULER)) $(ARGS)

# make bench DATA=folder ARGS=--quick
bench: all $(VENV)/tools.stamp
	@scripts/install-packages bench
	$(VENV)/bin/python -m bench $(if $(DATA),--data $(DATA)) $(ARGS)

fuzz:
	@scripts/install-packages build lint
	cmake --preset fuzz
	cmake --build build/fuzz --target fuzzers -j $(JOBS)
	tests/fuzz/run $(or $(SECONDS),600)

# The sdist, the wheels and the static command. With NORMAL=build/loadstone, the last is timed against that build.
dist:
	@scripts/install-packages build dist
	CMAKE_BUILD_PARALLEL_LEVEL=$(JOBS) scripts/make-dist
	scripts/check-dist $(NORMAL)

# make portability ARGS="windows aarch64"
portability: all $(VENV)/tools.stamp
	@scripts/install-packages test portability
	scripts/check-portability $(ARGS)

clean:
	rm -rf build dist
