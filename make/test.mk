# Each tests/unit/*_test.c is a cmocka program, linked with the helpers beside it.

UNIT_SOURCES := $(sort $(wildcard tests/unit/*_test.c))
UNIT_HELPERS := $(filter-out $(UNIT_SOURCES),$(wildcard tests/unit/*.c))
UNIT_PROGRAMS := $(UNIT_SOURCES:tests/unit/%.c=$(BUILD)/tests/%)

$(BUILD)/tests/libhelpers.a: $(UNIT_HELPERS:%.c=$(BUILD)/obj/%.o)
	@mkdir -p $(@D) && rm -f $@
	$(AR) qcs $@ $^

$(BUILD)/tests/%_test: $(BUILD)/obj/tests/unit/%_test.o $(BUILD)/tests/libhelpers.a $(BUILD)/libargali-internal.a
	$(LINK) $^ -lcmocka $(AG_LIBS) -o $@

.PHONY: unit-programs
unit-programs: $(UNIT_PROGRAMS)
