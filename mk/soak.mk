# The service under faults: a build of it whose jobs misbehave on demand, and the soak test.

FAULTY_PROGRAM := $(PROGRAM)-faulty
$(FAULTY_PROGRAM): $(BUILD)/server/main.o $(BUILD)/tests/faults/faults.o $(SERVER_ARCHIVES)
	@$(LINK) -Wl,--wrap=api_run $^ $(SERVER_LIBS) -o $@
$(addprefix check-http-,access cluster protocol recovery scheduling service): $(FAULTY_PROGRAM)

SOAK_JOBS ?= 10000
SOAK_SEED ?= 1
SOAK := $(BUILD)/tests/soak/soak
SOAK_OBJECTS := $(call objects,$(call sources,tests/soak))
$(SOAK_OBJECTS): | test-packages
$(SOAK): $(SOAK_OBJECTS) $(BUILD)/tests/http/libsupport.a $(SERVER_ARCHIVES)
	@$(LINK) $^ -lcmocka $(SERVER_LIBS) -o $@

.PHONY: soak soak-short
soak-short: SOAK_JOBS := 400
soak soak-short: $(SOAK) $(PROGRAM)
	@RELGUESS_PROGRAM=$(abspath $(PROGRAM)) $(SOAK) $(SOAK_JOBS) $(SOAK_SEED)
