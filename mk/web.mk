# The page and openapi.yaml are built into the program. The folders are prerequisites too, so that
# removing a file rebuilds the table.

PAGE_FOLDERS := $(shell find server/web/page -type d)
WEB_FILES := openapi.yaml $(sort $(shell find server/web/page -type f \
	\( -name '*.html' -o -name '*.js' -o -name '*.css' -o -name '*.svg' \)))

$(BUILD)/generated/web_files.c: server/web/embed $(WEB_FILES) $(PAGE_FOLDERS)
	@mkdir -p $(@D)
	@server/web/embed $(WEB_FILES) >$@

$(BUILD)/generated/web_files.o: $(BUILD)/generated/web_files.c server/web/files.h | build-packages
	@echo "CC $<"
	@$(COMPILE) -c $< -o $@

$(BUILD)/libserver.a: $(BUILD)/generated/web_files.o

# Node only checks things: `make lint-web`, `make format-web` and `make test-web`.

NODE_TOOLS := node_modules/.package-lock.json
NODE_BIN := node_modules/.bin
API_TYPES := build/web/api.d.ts
WEB_SOURCES := server/web/page tests/browser tests/contract eslint.config.js
NODE_TEST = RELGUESS_PROGRAM=$(abspath $(PROGRAM)) node --test --test-reporter=spec

.PHONY: lint-web lint-openapi lint-js lint-types format-web test-web test-contract test-browser \
	screenshot node-packages browser-packages
lint: lint-web
lint-web: lint-openapi lint-js lint-types
test-web: test-contract test-browser

node-packages:
	@command -v node >/dev/null && command -v npm >/dev/null || scripts/ensure-packages nodejs npm

browser-packages: node-packages
	@[ -n "$$RELGUESS_CHROMIUM" ] || command -v chromium >/dev/null || scripts/ensure-packages chromium
	@command -v Singular >/dev/null || scripts/ensure-packages singular-ui singular-modules singular-data
	@scripts/ensure-packages curl fonts-lmodern

$(NODE_TOOLS): package-lock.json | node-packages
	npm ci --loglevel=error
	@touch $@

$(API_TYPES): openapi.yaml $(NODE_TOOLS)
	@$(NODE_BIN)/openapi-typescript $< -o $@ >/dev/null

lint-openapi: $(NODE_TOOLS)
	@echo "LINT openapi.yaml"
	@report=$$(REDOCLY_TELEMETRY=off REDOCLY_SUPPRESS_UPDATE_NOTICE=true \
		$(NODE_BIN)/redocly lint openapi.yaml 2>&1) || { echo "$$report"; exit 1; }

lint-js: $(NODE_TOOLS)
	@echo "LINT $(WEB_SOURCES)"
	@$(NODE_BIN)/prettier --log-level warn --check $(WEB_SOURCES)
	@$(NODE_BIN)/eslint --max-warnings 0 $(WEB_SOURCES)

lint-types: $(API_TYPES)
	@echo "TSC server/web"
	@$(NODE_BIN)/tsc -p server/web

format-web: $(NODE_TOOLS)
	@$(NODE_BIN)/prettier --log-level warn --write $(WEB_SOURCES)

# The type check is what holds the generated client to the description.
test-contract: $(PROGRAM) lint-types
	@$(NODE_TEST) $(wildcard tests/contract/*.test.js)

test-browser: $(PROGRAM) $(NODE_TOOLS) browser-packages
	@$(NODE_TEST) $(wildcard tests/browser/*.test.js)

screenshot: $(PROGRAM) $(NODE_TOOLS) browser-packages
	@RELGUESS_PROGRAM=$(abspath $(PROGRAM)) node tests/browser/screenshot.js docs/page.png
