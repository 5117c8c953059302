# `make lint FILES="a.c b.h"` checks only those files; `make format` rewrites the layout.

C_FILES := $(sort $(shell find core api server tests $(wildcard examples) -name node_modules -prune -o \
	\( -name '*.[ch]' -o -name '*.cpp' \) -print))
FILES ?= $(C_FILES)
TIDY_CHECKS := $(addprefix tidy/,$(filter %.c,$(FILES)))
# The analyzer's default of 225,000 steps a function would take a third of CI's time.
TIDY_FLAGS := $(LANGUAGE) -Icore -Xclang -analyzer-config -Xclang max-nodes=50000

.PHONY: lint lint-c lint-format lint-layers lint-packages format $(TIDY_CHECKS)
lint: lint-c
lint-c: lint-format lint-layers $(TIDY_CHECKS)

lint-packages: test-packages
	@scripts/ensure-packages clang-format clang-tidy

lint-format: lint-packages
	@clang-format --dry-run -Werror $(FILES)

format: lint-packages
	@clang-format -i $(FILES)

$(TIDY_CHECKS): tidy/%: lint-packages
	@echo "TIDY $*"
	@report=$$(clang-tidy --quiet $* -- $(TIDY_FLAGS) 2>&1) || { echo "$$report"; exit 1; }

# Includes run server -> api -> core, and the core neither prints nor exits.
lint-layers:
	@! grep -rnE '#include [<"](api/|server/|jansson|microhttpd|curl|sqlite|libpq)' core
	@! grep -rnE '#include [<"](server/|microhttpd|curl|sqlite|libpq)' api
	@! grep -rnE '\b(f?printf|f?puts|perror|_?exit)\([^,]*["0-9)]' core --include='*.c'
