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
