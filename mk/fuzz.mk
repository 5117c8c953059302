# `make fuzz` runs each target of tests/fuzz under libFuzzer for FUZZ_SECONDS; `make fuzz-file` runs
# one. What they learn, their logs and any input that fails are kept in build/fuzz.

FUZZ_SECONDS ?= 600
FUZZ_BUILD := build/fuzz
FUZZ_RUNS := $(addprefix fuzz-,$(notdir $(wildcard tests/fuzz/corpus/*)))

.PHONY: fuzz fuzz-program $(FUZZ_RUNS)
fuzz: $(FUZZ_RUNS)

fuzz-program: build-packages
	@scripts/ensure-packages clang libclang-rt-dev
	@$(MAKE) CC=clang BUILD=$(FUZZ_BUILD) SANITIZE=fuzzer-no-link,address,undefined $(FUZZ_BUILD)/fuzzer

$(BUILD)/fuzzer: $(call objects,tests/fuzz/entry.c tests/fuzz/targets.c tests/api/bare_job.c) $(API_ARCHIVES)
	@$(LINK) -fsanitize=fuzzer $^ $(API_LIBS) -o $@

$(FUZZ_RUNS): fuzz-%: fuzz-program
	@mkdir -p $(FUZZ_BUILD)/corpus/$*
	@FUZZ_TARGET=$* $(FUZZ_BUILD)/fuzzer -max_total_time=$(FUZZ_SECONDS) -max_len=1024 -timeout=60 \
		-dict=tests/fuzz/words.dict -artifact_prefix=$(FUZZ_BUILD)/$*- \
		$(FUZZ_BUILD)/corpus/$* tests/fuzz/corpus/$* >$(FUZZ_BUILD)/$*.log 2>&1 \
		|| { grep -v '^#[0-9]' $(FUZZ_BUILD)/$*.log | tail -n 60; exit 1; }
	@echo "$*: $$(tail -n 1 $(FUZZ_BUILD)/$*.log)"

$(BUILD)/tests/api/test_corpus: $(BUILD)/tests/api/test_corpus.o $(BUILD)/tests/fuzz/targets.o \
		$(BUILD)/tests/api/libsupport.a $(BUILD)/tests/core/libsupport.a $(API_ARCHIVES)
	@$(LINK) $^ -lcmocka $(API_LIBS) -o $@
