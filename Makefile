# Each target sets up what it needs in .venv. To use an environment of your own as it is:
#     make test ENVIRONMENT=path/to/venv
PYTHON ?= python3
BIN := $(or $(ENVIRONMENT),.venv)/bin
INSTALL ?= $(BIN)/python -m pip install --quiet --disable-pip-version-check
extra = $(if $(ENVIRONMENT),,.venv/has-$(1))

.PHONY: demo test docs lint setup

demo: $(call extra,plot)
	$(BIN)/python examples/demo.py

test: $(call extra,test)
	OMP_NUM_THREADS=1 $(BIN)/python -m pytest -q -n auto --maxprocesses 4 --dist loadfile

docs: $(call extra,docs)
	$(BIN)/python -m sphinx --fail-on-warning --keep-going --fresh-env --quiet docs build/docs
	@echo "Open build/docs/index.html"

lint: $(call extra,lint)
	$(BIN)/ruff check . .ci
	$(BIN)/ruff format --check . .ci
	$(BIN)/mypy
	$(BIN)/lint-imports

setup: $(foreach name,test docs lint plot,$(call extra,$(name)))

.venv/has-%: pyproject.toml | .venv/bin/pip
	@echo "Installing skmemc[$*] into .venv"
	$(INSTALL) --editable ".[$*]"
	@touch $@

.venv/bin/pip:
	$(PYTHON) -m venv .venv
