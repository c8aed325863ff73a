# For the tests that show that other tests have power. Links $(MUTANT)/argali from a finished build, with the
# portable code compiled against the changed copy of the header $(MUTATED) that lies in $(MUTANT).

USERS_OF_MUTATED = $(foreach source,$(LANE_SOURCES),\
	$(if $(findstring src/$(MUTATED),$(file <$(BUILD)/obj/$(source:.c=.d))),$(source)))

.PHONY: mutant
mutant:
	$(CC) -I$(MUTANT) $(AG_CPPFLAGS) $(AG_CFLAGS) -w -O1 $(USERS_OF_MUTATED) \
		$(CLI_OBJECTS) $(BUILD)/libargali-internal.a $(AG_LIBS) -o $(MUTANT)/argali
