# Every target sets up what it needs in .venv, and fails if the engine does not compile.
PYTHON ?= python3
BIN := $(CURDIR)/.venv/bin
export DEAP_ENLU_REQUIRE_ENGINE := 1
# Bytecode is written for what is imported, which takes a minute less than for all that is installed.
unexport PYTHONDONTWRITEBYTECODE

SOURCES := $(shell find deap_enlu -name '*.px[di]' -o -name '*.pyx' -o -name '*.hpp')
COMPILED := setup.py setup.cfg $(SOURCES) $(wildcard $(SOURCES:.pxd=.py))

.PHONY: run test pytest nbval docs site bench data notebooks sanitize test-install \
	test-clang test-platforms clean

run: .venv/plot.installed
	$(BIN)/python examples/steady_nsga2.py
	$(BIN)/python examples/accelerate.py

test: .venv/test.installed
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(MAKE) --jobs=2 $(if $(filter output-sync,$(.FEATURES)),--output-sync) pytest nbval site

pytest: .venv/test.installed
	$(BIN)/pytest --numprocesses=2 --dist=worksteal

nbval: .venv/test.installed
	PATH="$(BIN):$$PATH" $(BIN)/pytest --nbval --nbval-current-env \
		--nbval-sanitize-with notebooks/sanitize.cfg notebooks

# `make test` has the tools already, and must not install while its tests run.
docs: .venv/docs.installed
site: .venv/test.installed
docs site:
	NO_MKDOCS_2_WARNING=1 $(BIN)/mkdocs build
	@echo "The manual is at build/site/index.html"

bench: .venv/bench.installed
	$(BIN)/python -m tests.benchmarks

data: .venv/notebooks.installed
	$(BIN)/python -m deap_enlu.experiments

notebooks: .venv/notebooks.installed
	PATH="$(BIN):$$PATH" $(BIN)/jupyter lab $(JUPYTER_FLAGS) notebooks

sanitize: .venv/test.installed
	bash tests/sanitize.sh $(BIN)/python

test-install:
	bash tests/install.sh $(PYTHON)

test-clang: .venv/test.installed .venv/zig
	bash tests/platforms/clang.sh $(BIN)/python

test-platforms: .venv/test.installed .venv/zig
	for platform in macos windows newest_python oldest_libraries; do \
		bash tests/platforms/$$platform.sh $(BIN)/python || exit; done

clean:
	rm -rf .venv build dist output *.egg-info deap_enlu/_build.txt $(shell find deap_enlu -name '*.so')

.venv/bin/python:
	$(PYTHON) -m venv .venv

# Zig brings Clang and libc++, for any target and without root.
.venv/zig: | .venv/bin/python
	$(BIN)/python -m pip install --quiet "ziglang>=0.15"
	touch $@

.venv/%.installed: $(COMPILED) | .venv/bin/python
	$(BIN)/python -m pip install --quiet --no-compile --editable ".[$*]"
	touch $@
