PYTHON ?= python3
VENV ?= .venv
DATA ?= ../shared/data
BIN := $(VENV)/bin
MVN := $(BIN)/python tools/mvn.py -B --no-transfer-progress
PYTEST := $(BIN)/python -m pytest --numprocesses auto --maxprocesses 4 --dist worksteal

# The install compiles no bytecode, so Python has to keep what it compiles on first import.
unexport PYTHONDONTWRITEBYTECODE

.PHONY: table5 install test test-quick test-python test-java compile-new-jdk example docs lint lint-python lint-java format bench model

# Pass options on with ARGS, as in: make table5 ARGS="--data hapt.zip --fast"
table5: $(VENV)/.table5
	$(BIN)/python experiments/table5.py $(ARGS)

# The target table5 installs only what it needs. This adds what the other commands need.
install: $(VENV)/.installed

test: test-java test-python

# tests/conftest.py decides which tests are quick.
test-quick: $(VENV)/.dev
	$(PYTEST) -m quick --hypothesis-profile few $(ARGS)

test-python: $(VENV)/.dev
	$(PYTEST) $(ARGS)

test-java: $(VENV)/.maven
	$(MVN) -f java verify

# Newer compilers have more warnings, and every warning is an error. This compiles a copy of the
# sources with the JDK in NEW_JDK, so that it leaves the usual build alone.
compile-new-jdk: $(VENV)/.maven
	rm -rf build/new-jdk && mkdir -p build/new-jdk
	tar -c --exclude target java moa_ossl/models/everyday.model | tar -x -C build/new-jdk
	JAVA_HOME=$(NEW_JDK) $(MVN) -f build/new-jdk/java -q -DskipTests package

# Installs the jars into the local Maven repository, as a user would. Then it runs the ensemble's
# example, runs the recogniser's on a simulated table, and compiles Android's.
CLASSIFY := java/examples/recognizer/target
example: $(VENV)/.maven
	$(MVN) -f java -q -DskipTests install
	$(MVN) -f java/examples -q compile exec:java
	$(MVN) -f java/examples/recognizer -q package
	awk 'BEGIN { print "time,ax,ay,az,gx,gy,gz"; for (n = 0; n < 999; n++) print n/50 ",0,0,1,,," }' \
	  > $(CLASSIFY)/table.csv
	java --limit-modules java.base -jar $(CLASSIFY)/classify.jar $(CLASSIFY)/table.csv \
	  | grep -m 1 NOT_CARRIED
	test "$$(wc -c < $(CLASSIFY)/classify.jar)" -lt 3000000
	$(MVN) -f java/examples/android -q compile

# The manual, with the Python and the Java reference, in build/docs.
docs: $(VENV)/.docs $(VENV)/.maven
	$(BIN)/sphinx-build --quiet --fail-on-warning docs build/docs
	$(MVN) -f java/classifiers -q generate-sources javadoc:javadoc
	rm -rf build/docs/javadoc
	cp -R java/classifiers/target/reports/apidocs build/docs/javadoc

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
	$(BIN)/python benchmarks/study.py $(DATA)/harth-16.zip

model: $(VENV)/.installed
	$(BIN)/python tools/make_model.py $(DATA)

$(BIN)/python:
	$(PYTHON) -m venv $(VENV)

# The Java targets need none of the Python package's dependencies.
$(VENV)/.maven: | $(BIN)/python
	command -v mvn || $(BIN)/python -m pip install --quiet "jgo~=3.2"
	$(MVN) --version
	touch $@

$(VENV)/.table5: pyproject.toml tools/install.py | $(BIN)/python
	$(BIN)/python tools/install.py table5
	touch $@

$(VENV)/.installed: pyproject.toml | $(BIN)/python
	$(BIN)/python tools/install.py package
	touch $@ $(VENV)/.table5

$(VENV)/.dev $(VENV)/.bench $(VENV)/.docs: $(VENV)/.%: pyproject.toml | $(BIN)/python
	$(BIN)/python tools/install.py $*
	touch $@ $(VENV)/.installed $(VENV)/.table5 $(if $(filter dev,$*),$(VENV)/.docs)
