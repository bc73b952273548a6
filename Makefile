# Every target sets up what it needs in .venv, from only Python 3.11+, make and a C++20 compiler.

# On Windows, make needs a POSIX shell, such as that of Git.
ifeq ($(OS),Windows_NT)
PYTHON ?= py
BIN := .venv/Scripts
else
PYTHON ?= python3
BIN := .venv/bin
endif
CLANG ?= $(if $(shell command -v clang++-16),clang++-16,clang++)

# Without build isolation, build/ can be reused, and only the C++ that changed is compiled again.
INSTALL := $(BIN)/python -m pip install --quiet --disable-pip-version-check --no-build-isolation
EDITABLE := $(INSTALL) --config-settings=build-dir=build/release --editable

CPP := $(shell find cpp -name '*.h' -o -name '*.cpp')

# A second build of the package goes into build/TARGET/site. Python's -S keeps out the editable
# install, whose import hook would load the ordinary core.
ASIDE = $(INSTALL) --no-deps --upgrade --target build/$@/site --config-settings=build-dir=build/$@/core
ASIDE_PATH = PYTHONPATH="$(CURDIR)/build/$@/site:$$($(BIN)/python -c 'import site; print(site.getsitepackages()[0])')"
CORE_TESTS := $(addprefix tests/,bounds checker geometry paper reduce heuristics solver dp io/test_write.py)

.PHONY: help demo dev test lint clang format bench fuzz sanitize lowest clean
.PHONY: wheels test-wheels test-windows test-arm

help: ## List the targets
	@awk -F ':.*## ' '/^[a-z-]+:.*## / { printf "make %-13s %s\n", $$1, $$2 }' Makefile

demo: .venv/core.stamp ## Solve a generated network, and draw it in demo.png
	$(BIN)/cyclepack generate --points 400 --degree 5 --seed 1 -o demo.csv
	$(BIN)/cyclepack solve demo.csv --radius 1 --plot demo.png
	@echo "The picture is demo.png. To use the command: source $(BIN)/activate"

dev: .venv/dev.stamp ## Only set up .venv, with the tools for development

test: .venv/dev.stamp ## Run the tests, on all cores
	$(BIN)/python -m pytest --numprocesses auto --dist worksteal $(ARGS)

lint: .venv/dev.stamp ## Check style, layout and types
	$(BIN)/ruff check
	$(BIN)/ruff format --check
	$(BIN)/mypy
	$(BIN)/clang-format --dry-run --Werror $(CPP)

# Without optimisation it is built in a fraction of the time, and still runs these tests quickly.
clang: .venv/dev.stamp ## Build with clang and libc++, allow no warning, and try that core
	CXX=$(CLANG) CXXFLAGS=-stdlib=libc++ $(ASIDE) \
	    --config-settings=cmake.build-type=None \
	    --config-settings=cmake.define.CYCLEPACK_STRICT=ON .
	$(ASIDE_PATH) $(BIN)/python -S -m pytest --quiet tests/test_release_1_0.py tests/geometry/test_blocked.py

format: .venv/dev.stamp ## Lay out the code
	$(BIN)/ruff check --select I --fix
	$(BIN)/ruff format
	$(BIN)/clang-format -i $(CPP)

bench: .venv/dev.stamp ## Run the benchmark, beside CP-SAT and HiGHS
	$(BIN)/python -m benchmarks.run $(ARGS)

fuzz: .venv/dev.stamp ## Feed the parsers mutated files, for a bounded time
	$(BIN)/python -m fuzz.run $(ARGS)

# Python itself is not instrumented, so the runtimes are preloaded, and what it keeps until exit is
# no leak.
sanitize: .venv/dev.stamp ## Run the core's tests under AddressSanitizer and UBSan (Linux, GCC)
	$(ASIDE) \
	    --config-settings=cmake.build-type=RelWithDebInfo \
	    --config-settings=cmake.define.CYCLEPACK_SANITIZE=ON \
	    --config-settings=install.strip=false .
	$(ASIDE_PATH) \
	LD_PRELOAD="$$($(CXX) -print-file-name=libasan.so) $$($(CXX) -print-file-name=libstdc++.so)" \
	ASAN_OPTIONS=detect_leaks=0 UBSAN_OPTIONS=print_stacktrace=1 \
	    $(BIN)/python -S -m pytest --capture=sys $(CORE_TESTS) $(ARGS)

# uv, unlike pip, can pick the lowest version that each of our own requirements allows.
lowest: .venv/tools.stamp ## Run the tests on the lowest declared versions of the libraries
	$(INSTALL) uv
	$(BIN)/uv venv --quiet --clear --python $(BIN)/python build/lowest
	$(BIN)/uv pip install --quiet --python build/lowest --resolution lowest-direct ".[dask,geo]"
	$(BIN)/uv pip freeze --python build/lowest | grep == > build/lowest/versions.txt
	$(BIN)/uv pip install --quiet --python build/lowest --constraints build/lowest/versions.txt \
	    --requirements pyproject.toml --extra test goatd highspy ortools pytest-xdist
	build/lowest/bin/python -m pytest --numprocesses auto $(ARGS)

wheels: ## Build the wheels for Linux, Arm and Windows into dist/ (on x86-64 Linux)
	$(PYTHON) -m wheels.build $(ARGS)

test-windows: ## Run tests under wine, against the Windows wheel
	$(PYTHON) -m wheels.build windows
	$(PYTHON) -m wheels.check windows -- $(ARGS)

test-arm: ## Run a few tests under qemu, against the Arm wheel
	$(PYTHON) -m wheels.build arm
	$(PYTHON) -m wheels.check arm -- $(ARGS)

test-wheels: ## Build and try all wheels, and compare their answers
	$(PYTHON) -m wheels.build
	$(PYTHON) -m wheels.check

clean: ## Remove the environment, the builds and the demo's files
	rm -rf .venv build dist demo.csv demo.png

.venv/tools.stamp:
	@$(PYTHON) -c 'import sys; sys.version_info >= (3, 11) or sys.exit("Python 3.11 or later is needed: make PYTHON=python3.11 ...")'
	$(PYTHON) -m venv .venv
	$(INSTALL) "scikit-build-core>=0.11" "nanobind>=2.4" cmake ninja
	@touch $@

# The folders of cpp/ are listed too, so that removing a file counts as a change.
# An editable install compiles no bytecode, which would slow the command's start.
.venv/core.stamp: .venv/tools.stamp pyproject.toml CMakeLists.txt $(shell find cpp)
	@echo "Installing the libraries and compiling the core; the first time takes a few minutes."
	$(EDITABLE) ".[geo]"
	@$(BIN)/python -m compileall -q src
	@touch $@

.venv/dev.stamp: pyproject.toml | .venv/core.stamp
	$(EDITABLE) ".[dev]"
	@touch $@
