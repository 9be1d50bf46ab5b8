# `make` builds every result, and `make test` checks the project. Both first create .venv.
PYTHON ?= python3
export PATH := $(CURDIR)/.venv/bin:$(PATH)

.PHONY: all test lock

all: .venv/installed
	.venv/bin/snakemake $(ARGS)

test: .venv/installed
	.venv/bin/ruff check .
	.venv/bin/ruff format --check .
	.venv/bin/mypy
	OPENBLAS_NUM_THREADS=1 .venv/bin/pytest --numprocesses 2 --dist loadfile \
		--no-loadscope-reorder --durations 5

.venv/installed: requirements.lock pyproject.toml
	@$(PYTHON) -c 'import sys; sys.version_info >= (3, 11) or sys.exit("shadebook needs Python 3.11 or newer: make PYTHON=python3.12")'
	test -x .venv/bin/pip || $(PYTHON) -m venv .venv
	.venv/bin/python -m pip install --quiet --no-deps --no-compile --requirement requirements.lock
	.venv/bin/python -m pip install --quiet --no-deps --no-build-isolation --editable .
	@# On all cores, unlike pip. Under PYTHONDONTWRITEBYTECODE every job would parse these anew.
	.venv/bin/python -m compileall -qq -j 0 -x '/tests?/' .venv/lib lib >/dev/null 2>&1 || true
	touch $@

# After changing the dependencies in pyproject.toml. Needs uv. rfc3987-syntax is left out: jsonschema
# works without it, and would spend three seconds importing it in every job.
lock:
	uv pip compile pyproject.toml --extra dev --universal --python-version 3.11 \
		--no-emit-package rfc3987-syntax --no-header --no-annotate --output-file requirements.lock
