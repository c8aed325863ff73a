# The libraries that others link, installing, and the Debian package.

PREFIX ?= /usr/local
BINDIR ?= $(PREFIX)/bin
LIBDIR ?= $(PREFIX)/lib
INCLUDEDIR ?= $(PREFIX)/include
DATADIR ?= $(PREFIX)/share

VERSION := $(shell sed -n 's/.*define AG_VERSION_[A-Z]* \([0-9]*\)$$/\1/p' include/argali/version.h | paste -sd .)
SONAME := libargali.so.$(firstword $(subst ., ,$(VERSION)))
SHARED_LIBRARY := libargali.so.$(VERSION)
# The manual page is made from --help. A cross build must name a command that runs here.
NATIVE_ARGALI ?= $(BUILD)/argali

$(BUILD)/$(SHARED_LIBRARY): $(LIB_OBJECTS)
	$(call SAY,link,$@)$(LINK) -shared -Wl,-soname,$(SONAME) $^ $(AG_LIBS) -o $@

# One object whose hidden symbols are made local, so that they cannot clash with a program's.
$(BUILD)/libargali.a: $(LIB_OBJECTS)
	$(call SAY,link,$@)$(CC) -r -nostdlib $^ -o $(BUILD)/libargali.o
	@$(OBJCOPY) --localize-hidden $(BUILD)/libargali.o
	@rm -f $@ && $(AR) qcs $@ $(BUILD)/libargali.o && rm $(BUILD)/libargali.o

$(BUILD)/argali.1: .make/packaging/manual.sh $(NATIVE_ARGALI)
	$(call SAY,write,$@)sh $< $(NATIVE_ARGALI) $(VERSION) >$@

EXAMPLES = $(shell find scenes -type f ! -name '*.py' ! -name '*.pyc')
MANUAL = $(wildcard README.md) LICENSE $(shell find docs third_party -type f ! -name '*.inc' ! -name '*.py*')

# Runs the shell code $(1) for each file that is copied, with $$mode, $$from and $$to set.
EACH_FILE = each() { mode=$$1 from=$$2 to="$(DESTDIR)$$3"; $(1); }; set -e; \
	each 755 $(BUILD)/argali "$(BINDIR)/argali"; \
	each 644 $(BUILD)/$(SHARED_LIBRARY) "$(LIBDIR)/$(SHARED_LIBRARY)"; \
	each 644 $(BUILD)/libargali.a "$(LIBDIR)/libargali.a"; \
	each 644 .make/packaging/argali.pc.in "$(LIBDIR)/pkgconfig/argali.pc"; \
	each 644 $(BUILD)/argali.1 "$(DATADIR)/man/man1/argali.1"; \
	each 644 .make/packaging/completion.bash "$(DATADIR)/bash-completion/completions/argali"; \
	for file in include/argali/*.h; do each 644 $$file "$(INCLUDEDIR)/$${file\#include/}"; done; \
	for file in $(EXAMPLES); do each 644 $$file "$(DATADIR)/argali/$$file"; done; \
	for file in $(MANUAL); do each 644 $$file "$(DATADIR)/doc/argali/$$file"; done
REFRESH_LINKER_CACHE = [ -n "$(DESTDIR)" ] || [ "$$(id -u)" != 0 ] || /sbin/ldconfig || true

.PHONY: libraries installables install uninstall deb
libraries: $(BUILD)/$(SHARED_LIBRARY) $(BUILD)/libargali.a ## Build the shared and the static library
installables: all libraries $(BUILD)/argali.1
test-programs: $(if $(filter tests/install,$(TEST_FOLDERS)),installables)

install: installables ## Install under PREFIX (/usr/local), below DESTDIR if that is set
	$(call SAY,install,$(DESTDIR)$(PREFIX))$(call EACH_FILE,install -D -m $$mode $$from "$$to")
	@ln -sf $(SHARED_LIBRARY) "$(DESTDIR)$(LIBDIR)/$(SONAME)"
	@ln -sf $(SONAME) "$(DESTDIR)$(LIBDIR)/libargali.so"
	@sed -i -e 's|@LIBDIR@|$(LIBDIR)|; s|@INCLUDEDIR@|$(INCLUDEDIR)|; /dir=/s| |\\ |g' \
		-e 's|@VERSION@|$(VERSION)|; s|@LIBS@|$(AG_LIBS)|' "$(DESTDIR)$(LIBDIR)/pkgconfig/argali.pc"
	@$(REFRESH_LINKER_CACHE)

uninstall: ## Remove what install put there
	$(call SAY,uninstall,$(DESTDIR)$(PREFIX))$(call EACH_FILE,rm -f "$$to")
	@rm -f "$(DESTDIR)$(LIBDIR)/$(SONAME)" "$(DESTDIR)$(LIBDIR)/libargali.so"
	@for folder in "$(INCLUDEDIR)" "$(DATADIR)" "$(DATADIR)/doc"; do \
		[ ! -d "$(DESTDIR)$$folder/argali" ] || find "$(DESTDIR)$$folder/argali" -type d -empty -delete; done
	@$(REFRESH_LINKER_CACHE)

DEB_FOLDER ?= $(BUILD)
deb: installables ## Build build/argali_VERSION_ARCH.deb
	@$(PACKAGES) check deb
	@rm -rf $(DEB_FOLDER)/deb
	@$(MAKE) -o installables install DESTDIR='$(abspath $(DEB_FOLDER))/deb/debian/argali' PREFIX=/usr \
		LIBDIR=/usr/lib/$$(dpkg-architecture -qDEB_HOST_MULTIARCH)
	@sh .make/packaging/deb.sh $(DEB_FOLDER)/deb $(VERSION)
	@rm -rf $(DEB_FOLDER)/deb
