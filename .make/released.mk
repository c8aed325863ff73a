# The program of tests/released, linked to the shared library. `released-client` sees only the headers of version
# 1.0.0, as a program that was built then; `rebuilt-client` is the same source with today's headers.

CLIENTS := $(BUILD)/tests/released-client $(BUILD)/tests/rebuilt-client
CLIENT_SOURCES := $(wildcard tests/released/client/*.c)
RELEASED_INCLUDE := tests/released/frozen/include

# The name under which a program of that version looks for the library.
$(BUILD)/tests/libargali.so.1: $(BUILD)/$(SHARED_LIBRARY)
	@mkdir -p $(@D) && ln -sf ../$(SHARED_LIBRARY) $@

$(BUILD)/tests/released-client: private CLIENT_INCLUDE := $(RELEASED_INCLUDE)
$(BUILD)/tests/released-client: $(wildcard $(RELEASED_INCLUDE)/argali/*.h)
$(BUILD)/tests/rebuilt-client: private CLIENT_INCLUDE := include
$(BUILD)/tests/rebuilt-client: $(wildcard include/argali/*.h)

# An rpath of the old kind comes before LD_LIBRARY_PATH, which may lead to an installed library.
$(CLIENTS): $(wildcard tests/released/client/*.[ch]) $(BUILD)/tests/libargali.so.1
	$(call SAY,link,$@)$(LINK) -std=c11 -D_GNU_SOURCE $(WARNINGS) -I$(CLIENT_INCLUDE) $(CLIENT_SOURCES) \
		$(BUILD)/tests/libargali.so.1 -Wl,--disable-new-dtags,-rpath,'$$ORIGIN' -lm -pthread -o $@

test-programs: $(CLIENTS)
