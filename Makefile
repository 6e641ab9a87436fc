PYTHON ?= python3
VENV ?= .venv
DATA ?= ../shared/data
BIN := $(VENV)/bin
MVN := $(BIN)/python tools/mvn.py -B --no-transfer-progress

.PHONY: table5 test test-python test-java example lint lint-python lint-java format bench model

# Pass options on with ARGS, as in: make table5 ARGS="--data hapt.zip --fast"
table5: $(VENV)/.installed
	$(BIN)/python experiments/table5.py $(ARGS)

test: test-java test-python

test-python: $(VENV)/.dev
	$(BIN)/python -m pytest --numprocesses auto --maxprocesses 4 --dist worksteal $(ARGS)

test-java: $(VENV)/.maven
	$(MVN) -f java verify

# Installs the jar into the local Maven repository, as a user would. Then it runs both examples,
# the shrunk one on a simulated table.
example: $(VENV)/.maven
	$(MVN) -f java -q -DskipTests install
	$(MVN) -f java/examples -q package exec:java
	awk 'BEGIN { print "time,ax,ay,az,gx,gy,gz"; for (n = 0; n < 999; n++) print n/50 ",0,0,1,,," }' \
	  > java/examples/target/table.csv
	java --limit-modules java.base -jar java/examples/target/classify.jar \
	  java/examples/target/table.csv | grep -m 1 NOT_CARRIED
	test "$$(wc -c < java/examples/target/classify.jar)" -lt 3000000

lint: lint-python lint-java

lint-python: $(VENV)/.dev
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy

lint-java: $(VENV)/.maven
	$(MVN) -f java -q spotless:check

format: $(VENV)/.dev
	$(BIN)/ruff check --fix-only .
	$(BIN)/ruff format .
	$(MVN) -f java -q spotless:apply

bench: $(VENV)/.bench
	$(BIN)/python benchmarks/speed.py $(ARGS)
	$(BIN)/python benchmarks/scaling.py $(ARGS)
	$(BIN)/python benchmarks/streaming.py $(ARGS)
	$(BIN)/python benchmarks/recognizer.py $(ARGS)
	$(BIN)/python benchmarks/live.py

model: $(VENV)/.installed
	$(BIN)/python tools/make_model.py $(DATA)

$(BIN)/python:
	$(PYTHON) -m venv $(VENV)

# The Java targets need none of the Python package's dependencies.
$(VENV)/.maven: | $(BIN)/python
	command -v mvn || $(BIN)/python -m pip install --quiet "jgo~=3.2"
	$(MVN) --version
	touch $@

$(VENV)/.installed: pyproject.toml | $(BIN)/python
	$(BIN)/python -m pip install --quiet --editable .
	touch $@

$(VENV)/.dev $(VENV)/.bench: $(VENV)/.%: pyproject.toml | $(BIN)/python
	$(BIN)/python -m pip install --quiet --editable ".[$*]"
	touch $@ $(VENV)/.installed
