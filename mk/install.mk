# `make install` and `make uninstall` take PREFIX and DESTDIR, or each folder by itself.

PREFIX ?= /usr/local
BINDIR ?= $(PREFIX)/bin
LIBDIR ?= $(PREFIX)/lib
INCLUDEDIR ?= $(PREFIX)/include
MANDIR ?= $(PREFIX)/share/man
OBJCOPY ?= objcopy

SONAME := librelguess.so.$(firstword $(subst ., ,$(VERSION)))
SHARED_LIBRARY := $(BUILD)/lib/librelguess.so.$(VERSION)
STATIC_LIBRARY := $(BUILD)/lib/librelguess.a

.PHONY: library install uninstall check-install
library: $(SHARED_LIBRARY) $(STATIC_LIBRARY)

$(SHARED_LIBRARY): $(CORE_OBJECTS)
	@mkdir -p $(@D)
	@echo "LINK $@"
	@$(LINK) -shared -Wl,-soname,$(SONAME) -Wl,--no-undefined $^ $(CORE_LIBS) -o $@

# One object in which all but the public names are local, so that none clashes with a user's.
$(STATIC_LIBRARY): $(CORE_OBJECTS)
	@mkdir -p $(@D)
	@$(CC) -r -nostdlib $^ -o $(@D)/relguess.o
	@$(OBJCOPY) --localize-hidden $(@D)/relguess.o
	@rm -f $@ && $(AR) qcs $@ $(@D)/relguess.o

install: $(PROGRAM) library
	install -d "$(DESTDIR)$(BINDIR)" "$(DESTDIR)$(LIBDIR)/pkgconfig" "$(DESTDIR)$(INCLUDEDIR)" \
		"$(DESTDIR)$(MANDIR)/man1"
	install -m 755 $(PROGRAM) "$(DESTDIR)$(BINDIR)"
	install -m 644 docs/relguess.1 "$(DESTDIR)$(MANDIR)/man1"
	install -m 644 core/relguess.h "$(DESTDIR)$(INCLUDEDIR)"
	install -m 644 $(SHARED_LIBRARY) $(STATIC_LIBRARY) "$(DESTDIR)$(LIBDIR)"
	ln -sf $(notdir $(SHARED_LIBRARY)) "$(DESTDIR)$(LIBDIR)/$(SONAME)"
	ln -sf $(SONAME) "$(DESTDIR)$(LIBDIR)/librelguess.so"
	sed -e 's|@LIBDIR@|$(LIBDIR)|' -e 's|@INCLUDEDIR@|$(INCLUDEDIR)|' -e 's|@VERSION@|$(VERSION)|' \
		mk/relguess.pc.in >"$(DESTDIR)$(LIBDIR)/pkgconfig/relguess.pc"
	chmod 644 "$(DESTDIR)$(LIBDIR)/pkgconfig/relguess.pc"
	@if [ -z "$(DESTDIR)" ] && [ "$$(id -u)" = 0 ]; then ldconfig || true; fi

uninstall:
	rm -f "$(DESTDIR)$(BINDIR)/relguess" "$(DESTDIR)$(MANDIR)/man1/relguess.1" \
		"$(DESTDIR)$(INCLUDEDIR)/relguess.h" "$(DESTDIR)$(LIBDIR)/pkgconfig/relguess.pc" \
		$(foreach name,librelguess.a librelguess.so $(SONAME) $(notdir $(SHARED_LIBRARY)), \
			"$(DESTDIR)$(LIBDIR)/$(name)")

check-install: $(PROGRAM) library
	@scripts/ensure-packages pkgconf groff-base
	@MAKE="$(MAKE)" CC="$(CC)" tests/install/run

ifeq ($(SANITIZE),)
test: check-install
endif
