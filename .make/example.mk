# The program in docs/library.md, which the tests run.

$(BUILD)/generated/library-example.c: docs/library.md
	@mkdir -p $(@D) && awk '/^```$$/ && inside { exit } inside; /^```c$$/ { inside = 1 }' $< >$@

$(BUILD)/tests/library-example: $(BUILD)/generated/library-example.c $(BUILD)/libargali-internal.a
	@mkdir -p $(@D)
	$(call SAY,link,$@)$(LINK) -std=c11 $(WARNINGS) -Iinclude $^ $(AG_LIBS) -o $@

test-programs: $(BUILD)/tests/library-example
