# The service under faults: a build of it whose jobs misbehave on demand, and the soak test.

FAULTY_PROGRAM := $(PROGRAM)-faulty
$(FAULTY_PROGRAM): $(BUILD)/server/main.o $(BUILD)/tests/faults/faults.o $(SERVER_ARCHIVES)
	@$(LINK) -Wl,--wrap=api_run $^ $(SERVER_LIBS) -o $@
$(addprefix check-http-,access cluster protocol recovery scheduling service): $(FAULTY_PROGRAM)
