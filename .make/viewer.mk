# The light paths viewer: its page, with the style sheet and the scripts put in, as the bytes of a C array.

VIEWER := src/analysis/paths/viewer

$(BUILD)/generated/paths_viewer.inc: $(wildcard $(VIEWER)/*) .make/viewer.awk
	@mkdir -p $(@D)
	$(call SAY,embed,$(VIEWER))awk -v folder=$(VIEWER) -f .make/viewer.awk $(VIEWER)/index.html >$@.html
	@od -An -v -tu1 $@.html | sed 's/[0-9][0-9]*/&,/g' >$@

# These compile the file that includes it.
$(BUILD)/obj/src/analysis/paths/html.o lint-warnings lint-tidy: $(BUILD)/generated/paths_viewer.inc
