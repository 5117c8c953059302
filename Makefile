# make            builds build/relguess          make test    runs the tests
# make run        starts the service             make lint    runs the linters
# The other targets are in mk/, a file for each. docs/development.md lists them all.

# SANITIZE=address,undefined or SANITIZE=thread builds into a folder of its own.
comma := ,
BUILD ?= build$(if $(SANITIZE),/$(subst $(comma),-,$(SANITIZE)))
VERSION := $(shell sed -n 's/^.define RG_VERSION "\(.*\)"/\1/p' core/relguess.h)
JOBS := $(shell nproc 2>/dev/null || echo 1)
ifeq ($(MAKELEVEL),0)
MAKEFLAGS += -j$(JOBS) --no-print-directory
endif

CFLAGS ?= $(if $(SANITIZE),-O1 -g,-O2 -g)
WARNINGS := -Wall -Wextra -Wshadow -Wstrict-prototypes -Wmissing-prototypes $(if $(WERROR),-Werror)
SANITIZER := $(if $(SANITIZE),-fsanitize=$(SANITIZE) -fno-sanitize-recover=all -fno-omit-frame-pointer)
# Field elements are untyped memory that each field reads its own way, hence no strict aliasing.
LANGUAGE := -std=c11 -D_GNU_SOURCE -fno-strict-aliasing -I. -isystem /usr/include/postgresql
COMPILE = $(CC) $(LANGUAGE) $(WARNINGS) $(SANITIZER) -fPIC -fvisibility=hidden -pthread $(CPPFLAGS) $(CFLAGS)
LINK = $(CC) $(SANITIZER) -pthread $(LDFLAGS)

CORE_LIBS := -lflint -lgmp -lm
API_LIBS := -ljansson $(CORE_LIBS)
SERVER_LIBS := -lmicrohttpd -lcurl -lsqlite3 -lpq -lnettle $(API_LIBS)
BUILD_PACKAGES := gcc libc6-dev libgmp-dev libflint-dev libjansson-dev libmicrohttpd-dev \
	libcurl4-openssl-dev libsqlite3-dev libpq-dev nettle-dev

sources = $(sort $(shell find $(1) -name '*.c'))
objects = $(patsubst %.c,$(BUILD)/%.o,$(1))
CORE_OBJECTS := $(call objects,$(call sources,core))
API_OBJECTS := $(call objects,$(call sources,api))
SERVER_OBJECTS := $(call objects,$(filter-out server/main.c,$(call sources,server)))
CORE_ARCHIVE := $(BUILD)/librelguess.a
API_ARCHIVES := $(BUILD)/libapi.a $(CORE_ARCHIVE)
SERVER_ARCHIVES := $(BUILD)/libserver.a $(API_ARCHIVES)
PROGRAM := $(BUILD)/relguess

.PHONY: all run clean build-packages
.DELETE_ON_ERROR:
.SECONDARY:
all: $(PROGRAM)

run: $(PROGRAM)
	$(PROGRAM) serve

clean:
	rm -rf build

build-packages:
	@scripts/ensure-packages $(BUILD_PACKAGES)

$(BUILD)/%.o: %.c | build-packages
	@mkdir -p $(@D)
	@echo "CC $<"
	@$(COMPILE) -MMD -MP -c $< -o $@

$(CORE_ARCHIVE): $(CORE_OBJECTS)
$(BUILD)/libapi.a: $(API_OBJECTS)
$(BUILD)/libserver.a: $(SERVER_OBJECTS)
$(BUILD)/%.a:
	@mkdir -p $(@D)
	@rm -f $@ && $(AR) qcs $@ $^

$(PROGRAM): $(BUILD)/server/main.o $(SERVER_ARCHIVES)
	@echo "LINK $@"
	@$(LINK) $^ $(SERVER_LIBS) -o $@

include $(sort $(wildcard mk/*.mk))
-include $(shell find $(addprefix $(BUILD)/,core api server tests) -name '*.d' 2>/dev/null)
