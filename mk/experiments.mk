# `make experiments` rewrites the counts and plots that docs/experiments.md shows.

EXPERIMENTS := $(BUILD)/tests/experiments/experiments
EXPERIMENTS_OUTPUT ?= docs/experiments

$(EXPERIMENTS): $(call objects,$(wildcard tests/experiments/*.c)) $(CORE_ARCHIVE)
	@$(LINK) $^ $(CORE_LIBS) -o $@

.PHONY: experiments
experiments: $(EXPERIMENTS)
	@mkdir -p $(EXPERIMENTS_OUTPUT)
	@$(EXPERIMENTS) $(EXPERIMENTS_OUTPUT)
