# make sample                install everything, and plan the sample export
# make plan                  plan the transit example
# make plan MODEL=my.yaml    plan your own model; the files go to build/
# make -j scenarios          solve all of a model's scenarios, and compare them
# make budgets               plan with 70%, 100% and 130% of the budget, or with BUDGETS=80%,90%
# make hedge                 one plan for all of a model's futures, with the regret in each
# make old-job JOB=dir/job   run job.deck, job.runs and job.report, the three decks of 1972
# make test                  lint, type-check and test
# make quick                 the same in under a minute, with a sample of the tests
# make bench                 time bbcav2 against SCIP

MODEL  ?= genlcp/examples/transit.yaml
JOB    ?= fixtures/old-job/job
BUILD  ?= build
PYTHON ?= python3
VENV   ?= .venv
GENLCP_FLAGS ?=
BBCAV2_FLAGS ?=
BUDGETS ?= 70%,100%,130%

BIN := $(VENV)/bin
nothing :=
NAME := $(basename $(notdir $(subst $(nothing) ,_,$(MODEL))))

.DEFAULT_GOAL := plan
.PHONY: sample quick lint browsers plan budgets scenarios compare hedge regret old-job test bench clean FORCE
.SECONDARY:
.DELETE_ON_ERROR:

sample: $(VENV)/installed
	@mkdir -p $(BUILD)
	@cp docs/manager/export.csv $(BUILD)/export.csv
	$(BIN)/fleetplan $(BUILD)/export.csv
	@echo
	$(BIN)/fleetplan $(BUILD)/export-model.xlsx --savings
	@echo
	@echo "To type fleetplan by itself in this terminal, first run: . $(BIN)/activate"

plan: $(BUILD)/$(NAME).txt $(BUILD)/$(NAME).html
	@cat $<
	@echo "With charts: $(BUILD)/$(NAME).html"

# Two models may share a name, so the matrix depends on what MODEL holds, and not on its date.
$(BUILD)/$(NAME).inputs: FORCE
	@mkdir -p $(@D)
	@{ find -L '$(MODEL)' -type f -exec cksum {} + 2>&1 | sort; echo $(GENLCP_FLAGS) : $(BBCAV2_FLAGS); \
	   find genlcp bbcav2 repgen common -name "*.py" -exec cksum {} + | sort | cksum; } > $@.new
	@cmp -s $@.new $@ && rm $@.new || mv $@.new $@

%.mps: %.inputs $(VENV)/installed
	$(BIN)/genlcp '$(MODEL)' $(GENLCP_FLAGS) -o $@

%.sol.json: %.mps
	$(BIN)/bbcav2 $< $(BBCAV2_FLAGS) -o $@

%.txt: %.sol.json
	$(BIN)/repgen $< -o $@

%.html: %.sol.json
	$(BIN)/repgen $< -o $@

# A solution for each share of the model's budget, and what each buys.
budgets: $(BUILD)/$(NAME).mps
	$(BIN)/bbcav2 $< $(BBCAV2_FLAGS) --budgets '$(BUDGETS)' -o $(<:.mps=.budgets.sol.json)
	$(BIN)/repgen $(<:.mps=.budgets.sol.json) -o $(<:.mps=.budgets.html)
	$(BIN)/repgen $(<:.mps=.budgets.sol.json) -o $(<:.mps=.budgets.xlsx)
	@$(BIN)/repgen $(<:.mps=.budgets.sol.json) | sed -n '/^The plans side by side/,$$p'

# The scenarios are known only once genlcp is installed, so a second make solves them. Their files are numbered.
scenarios: $(VENV)/installed
	@names=$$($(BIN)/genlcp '$(MODEL)' --list-scenarios) || exit; \
	 [ -n "$$names" ] || { echo "$(MODEL) has no scenarios." >&2; exit 2; }; \
	 $(MAKE) --no-print-directory compare NUMBERS="$$(echo "$$names" | awk '{printf "%d ", NR}')"

SOLVED = $(NUMBERS:%=$(BUILD)/$(NAME).scenario-%.sol.json)

# A scenario with no plan (exit 3) has said why, and is left out of the comparison.
$(SOLVED): $(BUILD)/$(NAME).scenario-%.sol.json: $(BUILD)/$(NAME).inputs $(VENV)/installed
	@rm -f $@
	$(BIN)/genlcp '$(MODEL)' $(GENLCP_FLAGS) -q -o $(@:.sol.json=.mps) \
	  --scenario "$$($(BIN)/genlcp '$(MODEL)' --list-scenarios | sed -n $*p)"
	$(BIN)/bbcav2 $(@:.sol.json=.mps) $(BBCAV2_FLAGS) -q || [ $$? = 3 ]

EXISTING = $$(for file in $^; do [ ! -f $$file ] || echo $$file; done)

compare: $(SOLVED)
	$(BIN)/repgen $(EXISTING) -o $(BUILD)/$(NAME).scenarios.html
	@$(BIN)/repgen $(EXISTING) | sed -n '/^The plans side by side/,$$p'

# The hedged plan; each future alone; and each future after the commitments of the likeliest, which is the first.
hedge: $(VENV)/installed
	@names=$$($(BIN)/genlcp '$(MODEL)' --list-futures -q) || exit; \
	 $(MAKE) --no-print-directory regret NUMBERS="$$(echo "$$names" | awk '{printf "%d ", NR}')"

HEDGED = $(BUILD)/$(NAME).hedged
ALONE = $(NUMBERS:%=$(BUILD)/$(NAME).future-%.sol.json)
COMMITTED = $(NUMBERS:%=$(BUILD)/$(NAME).committed-%.sol.json)
FUTURE = $(BIN)/genlcp '$(MODEL)' $(GENLCP_FLAGS) -q -o $(@:.sol.json=.mps) \
  --scenario "$$($(BIN)/genlcp '$(MODEL)' --list-futures -q | sed -n $*p)"

$(HEDGED).mps: $(BUILD)/$(NAME).inputs $(VENV)/installed
	$(BIN)/genlcp '$(MODEL)' $(GENLCP_FLAGS) --hedge -o $@

$(ALONE): $(BUILD)/$(NAME).future-%.sol.json: $(BUILD)/$(NAME).inputs $(VENV)/installed
	@$(FUTURE)
	$(BIN)/bbcav2 $(@:.sol.json=.mps) $(BBCAV2_FLAGS) -q

$(COMMITTED): $(BUILD)/$(NAME).committed-%.sol.json: $(firstword $(ALONE))
	@$(FUTURE) --commit $<
	$(BIN)/bbcav2 $(@:.sol.json=.mps) $(BBCAV2_FLAGS) -q --always-write || [ $$? = 3 ]

regret: $(HEDGED).sol.json $(ALONE) $(COMMITTED)
	@$(BIN)/repgen $^ -q -o $(HEDGED).html
	@$(BIN)/repgen $^
	@echo "With charts: $(HEDGED).html"

# An old job: its GENLCP deck and curves, its parameter deck, and its REPGEN deck.
old-job: $(BUILD)/$(notdir $(JOB)).old.txt
	@cat $<

$(BUILD)/$(notdir $(JOB)).old.txt: $(VENV)/installed FORCE
	$(BIN)/genlcp $(JOB).deck $(addprefix --curves ,$(wildcard $(JOB).curves.*)) --keep-all \
	  -o $(@:.txt=.tape9) --listing $(@:.txt=.listing)
	$(BIN)/bbcav2 $(@:.txt=.tape9) --runs $(JOB).runs $(BBCAV2_FLAGS)
	$(BIN)/repgen $(@:.txt=.sol.json) --deck $(JOB).report -o $@

test: lint browsers
	$(BIN)/pytest -q -n auto

quick: lint
	$(BIN)/pytest -q -n auto --quick

lint: $(VENV)/installed-dev
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy

browsers: $(VENV)/installed-dev
	@sh tests/install-browsers.sh $(VENV)/browsers

bench: $(VENV)/installed-bench
	$(BIN)/python -m compileall -q genlcp bbcav2 repgen common
	$(BIN)/python -m benchmarks $(BENCH_FLAGS)

NEW_ENOUGH = -c 'import sys; sys.exit(sys.version_info < (3, 11))' 2>/dev/null

# An environment that an older Python made, or that was left half made, is made again.
define environment
	@$(BIN)/python $(NEW_ENOUGH) && [ -x $(BIN)/pip ] || { \
	   $(PYTHON) $(NEW_ENOUGH) || { echo "This needs Python 3.11 or later, and $(PYTHON) is not that." \
	     "Name one, as in: make PYTHON=python3.12" >&2; exit 2; }; \
	   $(PYTHON) -m venv $(if $(wildcard $(VENV)/pyvenv.cfg),--clear) $(VENV); }
endef

$(VENV)/installed: pyproject.toml
	$(environment)
	$(BIN)/pip install --quiet --disable-pip-version-check -e .
	@touch $@

$(VENV)/installed-%: pyproject.toml
	$(environment)
	$(BIN)/pip install --quiet --disable-pip-version-check -e '.[$*]'
	@touch $@ $(VENV)/installed

clean:
	rm -rf $(BUILD)
