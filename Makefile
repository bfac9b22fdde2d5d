PYTHON ?= python3
BIN := .venv/bin

# Lets each of the tests' processes have one core, and not compile the same Python files again.
TESTING := OMP_NUM_THREADS=1 OPENBLAS_NUM_THREADS=1 PYTHONDONTWRITEBYTECODE=
SPREAD := -n auto --dist worksteal

.PHONY: demo test quick optimised pytest lint types bench wheel lowest

demo: .venv/installed
	$(BIN)/mobench run demo

# The type check runs beside the tests, at a low priority: they leave a core idle now and then.
test: lint
	$(MAKE) --no-print-directory --jobs 2 --keep-going types pytest

pytest: .venv/installed-dev
	$(TESTING) $(BIN)/pytest $(SPREAD)

# The tests of compiled code again, with every loop compiled and optimised as a user's is.
COMPILED := algorithms annealing compiling evolution modelling problems search
optimised: .venv/installed-dev
	NUMBA_OPT=3 $(TESTING) $(BIN)/pytest $(SPREAD) $(addprefix tests/,$(COMPILED))

# The cheap tests, which tests/quick.py lists.
quick: lint
	$(TESTING) $(BIN)/pytest $(SPREAD) --quick

lint: .venv/installed-dev
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .

# mypy and the import rules cannot follow the folder mapping, so they read an assembled copy.
types: .venv/installed-dev
	rm -rf build/typed && mkdir -p build/typed
	cp -r mobench build/typed/ && cp -r problems algorithms studies build/typed/mobench/
	cd build/typed && nice -n 19 ../../$(BIN)/mypy --strict --config-file ../../pyproject.toml --cache-dir ../../.mypy_cache mobench
	cd build/typed && ../../$(BIN)/lint-imports --no-cache --no-logo ../../pyproject.toml

# Some sections, or fewer rounds: make bench BENCH="peers mill --rounds 2"
bench: .venv/installed-peers
	$(BIN)/python -m benchmarks.speed $(BENCH)

$(BIN)/python:
	@$(PYTHON) -c 'import sys; sys.exit(sys.version_info < (3, 11) and "mobench needs Python 3.11 or later: try make PYTHON=python3.12")'
	$(PYTHON) -m venv .venv

.venv/installed: pyproject.toml | $(BIN)/python
	$(BIN)/python -m pip install --quiet --disable-pip-version-check -e .
	touch $@

.venv/installed-dev: pyproject.toml | $(BIN)/python
	$(BIN)/python -m pip install --quiet --disable-pip-version-check -e '.[dev]'
	touch $@ .venv/installed

.venv/installed-peers: pyproject.toml | $(BIN)/python
	$(BIN)/python -m pip install --quiet --disable-pip-version-check -e '.[peers]'
	touch $@ .venv/installed

# Installs a wheel into a new environment, and runs the demo away from the checkout.
wheel: .venv/installed-dev
	rm -rf build/wheel dist && $(BIN)/python -m build --outdir dist >/dev/null
	$(PYTHON) -m venv build/wheel
	build/wheel/bin/python -m pip install --quiet --disable-pip-version-check dist/*.whl
	cd build/wheel && bin/mobench run demo

# Each lower bound as an exact version, so that pip refuses one that cannot be met and does not
# quietly take a later one. import-linter is left out because it needs a newer rich.
define LOWEST
import sys, tomllib
if sys.version_info[:2] != (3, 11):
    sys.exit("The lower bounds are those of Python 3.11: try make lowest PYTHON=python3.11")
with open("pyproject.toml", "rb") as file:
    project = tomllib.load(file)["project"]
extras = project["optional-dependencies"]
tools = [tool for tool in extras.pop("dev") if not tool.startswith("import-linter")]
needs = sum(extras.values(), project["dependencies"])
if unbounded := [need for need in needs if ">=" not in need]:
    sys.exit(f"pyproject.toml has no lower bound for {unbounded}")
print(*(need.replace(">=", "==") for need in needs), *tools, sep="\n")
endef

# Runs the demo and the tests with every direct dependency at its lower bound.
lowest: export LOWEST := $(LOWEST)
lowest:
	rm -rf build/lowest && $(PYTHON) -m venv build/lowest
	build/lowest/bin/python -c "$$LOWEST" > build/lowest/bounds.txt
	build/lowest/bin/python -m pip install --quiet --disable-pip-version-check --only-binary :all: --no-binary odfpy -r build/lowest/bounds.txt -e .
	cd build/lowest && bin/mobench run demo
	$(TESTING) build/lowest/bin/pytest $(SPREAD)
