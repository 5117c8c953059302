# Each tests/LAYER/test_NAME.c is a cmocka program, and `make check-LAYER-NAME` runs it alone.
# The other C files in those folders are the tests' shared support.

TEST_LAYERS := core api http
TEST_SOURCES := $(wildcard $(TEST_LAYERS:%=tests/%/test_*.c))
SUPPORT_SOURCES := $(filter-out $(TEST_SOURCES),$(wildcard $(TEST_LAYERS:%=tests/%/*.c)))
CHECKS := $(subst /test_,-,$(TEST_SOURCES:tests/%.c=check-%))
TEST_PACKAGES := libcmocka-dev postgresql openssl curl python3

support = $(BUILD)/tests/$(1)/libsupport.a
$(foreach layer,$(TEST_LAYERS),$(eval \
	$(call support,$(layer)): $(call objects,$(filter tests/$(layer)/%,$(SUPPORT_SOURCES)))))

.PHONY: test sanitize test-packages
test: $(CHECKS)

sanitize:
	$(MAKE) SANITIZE=address,undefined test
	$(MAKE) SANITIZE=thread $(THREADED_CHECKS)
THREADED_CHECKS = $(filter check-http-% %threads,$(CHECKS))

test-packages: build-packages
	@scripts/ensure-packages $(TEST_PACKAGES)
$(call objects,$(TEST_SOURCES) $(SUPPORT_SOURCES)): | test-packages

$(BUILD)/tests/core/test_%: $(BUILD)/tests/core/test_%.o $(call support,core) $(CORE_ARCHIVE)
	@$(LINK) $^ -lcmocka $(CORE_LIBS) -o $@
$(BUILD)/tests/api/test_%: $(BUILD)/tests/api/test_%.o $(call support,api) $(call support,core) \
		$(API_ARCHIVES)
	@$(LINK) $^ -lcmocka $(API_LIBS) -o $@
$(BUILD)/tests/http/test_%: $(BUILD)/tests/http/test_%.o $(call support,http) $(SERVER_ARCHIVES)
	@$(LINK) $^ -lcmocka $(SERVER_LIBS) -o $@

# A program's output is held until it ends, so that programs that run together do not interleave.
run_check = RELGUESS_PROGRAM=$(abspath $(PROGRAM)) $< >$<.log 2>&1; status=$$?; cat $<.log; exit $$status
check-core-%: $(BUILD)/tests/core/test_%
	@$(run_check)
check-api-%: $(BUILD)/tests/api/test_%
	@$(run_check)
check-http-%: $(BUILD)/tests/http/test_% $(PROGRAM)
	@$(run_check)
