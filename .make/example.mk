# The programs in docs/library.md, which the tests run. They are its blocks of C, in this order.

MANUAL_PROGRAMS := library builder

$(BUILD)/generated/%-example.c: docs/library.md
	@mkdir -p $(@D) && awk -v wanted=$* 'BEGIN { split("$(MANUAL_PROGRAMS)", names) } /^```$$/ { inside = 0 } inside; \
		/^```c$$/ { inside = names[++count] == wanted }' $< >$@

$(MANUAL_PROGRAMS:%=$(BUILD)/tests/%-example): $(BUILD)/tests/%: $(BUILD)/generated/%.c $(BUILD)/libargali-internal.a
	@mkdir -p $(@D)
	$(call SAY,link,$@)$(LINK) -std=c11 $(WARNINGS) -Iinclude $^ $(AG_LIBS) -o $@

test-programs: $(MANUAL_PROGRAMS:%=$(BUILD)/tests/%-example)
