PYTHON ?= python3
BIN := .venv/bin
NODE_BIN := .venv/node/node_modules/.bin
# The tests start many Pythons. Each should reuse the bytecode of the last, and keep to one core.
PYTEST := PYTHONDONTWRITEBYTECODE= OPENBLAS_NUM_THREADS=1 $(BIN)/python -m pytest -n 2 --dist worksteal
SOURCE := app.py components data model

.PHONY: run test test-slow lint bench calibrate lock

run: .venv/runs
	$(BIN)/python app.py $(ARGS)

test: lint
	$(PYTEST) -m "not slow" $(ARGS)

test-slow: .venv/browser .venv/hosting
	$(PYTEST) -m slow $(ARGS)

# mypy and import-linter read the source as the wheel lays it out, under one package name.
lint: .venv/browser
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	rm -rf .venv/typed && mkdir -p .venv/typed/tribolium_lab
	cp -Rp $(SOURCE) .venv/typed/tribolium_lab
	cp -p tribolium_lab.py .venv/typed/tribolium_lab/__init__.py
	cd .venv/typed && ../bin/mypy --config-file ../../pyproject.toml --cache-dir ../mypy tribolium_lab
	cd .venv/typed && ../bin/lint-imports ../../pyproject.toml --no-cache --no-logo
	$(NODE_BIN)/eslint assets/scripts
	$(NODE_BIN)/tsc --checkJs -p tsconfig.json

bench: .venv/browser .venv/rival/ready
	$(BIN)/python -m benchmarks $(ARGS)

calibrate: .venv/tests
	$(BIN)/python -m benchmarks calibration

# The newest versions that requirements.txt allows, for the Dockerfile's Python and system.
lock: .venv/uv/ready
	.venv/uv/bin/uv pip compile --quiet --upgrade --python-version 3.11 --python-platform linux \
		--custom-compile-command "make lock" --annotation-style line \
		--output-file requirements.lock requirements.txt

$(BIN)/python:
	$(PYTHON) -m venv .venv

.venv/runs: requirements.txt | $(BIN)/python
	$(BIN)/python -m pip install -q -r requirements.txt
	touch $@

.venv/tests: requirements-dev.txt .venv/runs
	$(BIN)/python -m pip install -q -r requirements-dev.txt
	touch $@

# pynamicalsys is GPL and only a yardstick, so it stays out of the product's environment.
.venv/rival/ready: Makefile | $(BIN)/python
	$(PYTHON) -m venv .venv/rival
	.venv/rival/bin/python -m pip install -q pynamicalsys==1.7.0 cachetools propcache
	touch $@

.venv/uv/ready: | $(BIN)/python
	$(PYTHON) -m venv .venv/uv
	.venv/uv/bin/python -m pip install -q uv
	touch $@

.venv/browser .venv/hosting: tests/install-tools.sh .venv/tests
	sh tests/install-tools.sh $(@F)
	touch $@
