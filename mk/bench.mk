# `make bench` times relguess beside its peers; `make bench ROWS="order-1k simplex"` runs the rows
# whose names start so. See docs/performance.md.

BENCH_PACKAGES := g++ libntl-dev fflas-ffpack libgivaro-dev libopenblas-dev pari-gp singular wrk
BENCH_OBJECTS := $(call objects,$(wildcard tests/bench/*.c)) \
	$(patsubst %.cpp,$(BUILD)/%.o,$(wildcard tests/bench/*.cpp))
BENCH := $(BUILD)/tests/bench/bench

.PHONY: bench bench-packages
bench-packages: build-packages
	@scripts/ensure-packages $(BENCH_PACKAGES)

# FFLAS-FFPACK is templates, so it is as fast as it is compiled here: it gets the whole CPU.
$(BUILD)/tests/bench/%.o: tests/bench/%.cpp tests/bench/peers.h | bench-packages
	@mkdir -p $(@D)
	@echo "CXX $<"
	@$(CXX) -O2 -march=native -Wall -Wextra -I. -c $< -o $@

$(BENCH): $(BENCH_OBJECTS) $(CORE_ARCHIVE)
	@$(CXX) $(SANITIZER) -pthread $(LDFLAGS) $^ -lntl -lgivaro -lgmpxx -lopenblas -lcurl $(API_LIBS) -o $@

# OpenBLAS chooses its own kernel, whatever the environment says, and the heading names it.
bench: $(BENCH) $(if $(ROWS),$(if $(filter http%,$(ROWS)),$(PROGRAM)),$(PROGRAM))
	@cd $(dir $(BENCH)) && env -u OPENBLAS_CORETYPE -u OPENBLAS_L2_SIZE OPENBLAS_NUM_THREADS=1 \
		RELGUESS_PROGRAM=$(abspath $(PROGRAM)) ./bench $(ROWS)
