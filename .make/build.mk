# The library and the command.

CFLAGS ?= -O2 -g1
OBJCOPY ?= $(shell $(CC) -print-prog-name=objcopy)

# Instruction sets that get their own copy of the *.simd.c files, beside the portable one.
MACHINE := $(shell $(CC) -dumpmachine 2>/dev/null)
KERNELS ?= $(if $(filter x86_64%,$(MACHINE)),avx2 avx512)
KERNEL_FLAGS_avx2 := -DAG_LANES=8 -mavx2 -mfma -mbmi -mbmi2 -mpopcnt
KERNEL_FLAGS_avx512 := -DAG_LANES=16 -mavx512f -mavx512dq -mavx512bw -mavx512vl -mfma -mbmi -mbmi2 -mpopcnt
# GCC copies structs in 16-byte pieces, which stalls the next load of a whole vector. From version 12 on it can
# be told not to.
WHOLE_MOVES = -mmove-max=$(1) -mstore-max=$(1) -mstringop-strategy=vector_loop
HAS_WHOLE_MOVES := $(shell $(CC) $(call WHOLE_MOVES,256) -E -x c /dev/null >/dev/null 2>&1 && echo yes)
TUNING_avx2 := $(if $(HAS_WHOLE_MOVES),$(call WHOLE_MOVES,256))
TUNING_avx512 := $(if $(HAS_WHOLE_MOVES),$(call WHOLE_MOVES,512))

WARNINGS := -Wall -Wextra -Wconversion -Wshadow -Wstrict-prototypes -Wmissing-prototypes -Wvla
# OpenEXR's headers include each other, and Imath's, without naming their folders.
EXR_FLAGS := $(shell pkg-config --cflags --libs OpenEXR 2>/dev/null || echo -I/usr/include/OpenEXR -I/usr/include/Imath)
EXR_INCLUDES := $(patsubst -I%,-isystem %,$(filter -I%,$(EXR_FLAGS)))
AG_CPPFLAGS := -Iinclude -Isrc -I$(BUILD)/generated $(EXR_INCLUDES) -D_GNU_SOURCE $(KERNELS:%=-DAG_WITH_%)
AG_CFLAGS := -std=c11 -pthread -fPIC -fvisibility=hidden -fno-math-errno $(WARNINGS)
EMBREE := embree$(shell $(CC) $(CPPFLAGS) -E -include embree4/rtcore.h -x c /dev/null >/dev/null 2>&1 && echo 4 || echo 3)
AG_LIBS := -l$(EMBREE) -lcjson $(filter -L%,$(EXR_FLAGS)) -lOpenEXRCore -lOpenEXR -lpng -lwebp -lmeshoptimizer -lz -lm -pthread

COMPILE = $(CC) $(AG_CPPFLAGS) $(CPPFLAGS) $(AG_CFLAGS) $(CFLAGS) -MMD -MP
LINK = $(CC) $(CFLAGS) $(LDFLAGS)

SOURCES := $(sort $(shell find src -name '*.c'))
CLI_SOURCES := $(filter src/cli/%,$(SOURCES))
LIB_SOURCES := $(filter-out src/cli/%,$(SOURCES))
LANE_SOURCES := $(filter %.simd.c,$(SOURCES))
CLI_OBJECTS := $(CLI_SOURCES:%.c=$(BUILD)/obj/%.o)
LIB_OBJECTS := $(LIB_SOURCES:%.c=$(BUILD)/obj/%.o) $(KERNELS:%=$(BUILD)/obj/kernels-%.o)

.PHONY: all
all: $(BUILD)/argali ## Build the command

# Everything is compiled again when the settings change. That is also when the packages are checked.
SETTINGS := $(CC) $(CPPFLAGS) $(CFLAGS) $(LDFLAGS) $(KERNELS) $(EMBREE)
ifneq ($(SETTINGS),$(file <$(BUILD)/settings))
$(BUILD)/settings: FORCE
endif
$(BUILD)/settings:
	@$(PACKAGES) check build
	@mkdir -p $(@D) && printf '%s\n' '$(subst ','\'',$(SETTINGS))' >$@

$(BUILD)/obj/%.o: %.c $(BUILD)/settings
	@mkdir -p $(@D)
	$(call SAY,compile,$<)$(COMPILE) -c $< -o $@

# An instruction set's objects are joined, and all their symbols but one made local, so the copies can keep
# the same names.
define KERNEL_RULES
$(BUILD)/obj-$(1)/%.o: %.c $(BUILD)/settings
	@mkdir -p $$(@D)
	$$(call SAY,compile,$$< for $(1))$$(COMPILE) $$(KERNEL_FLAGS_$(1)) $$(TUNING_$(1)) \
		-ffp-contract=fast -c $$< -o $$@

$(BUILD)/obj/kernels-$(1).o: $(LANE_SOURCES:%.c=$(BUILD)/obj-$(1)/%.o)
	@mkdir -p $$(@D)
	$$(call SAY,link,$$@)$$(CC) -r -nostdlib $$^ -o $$@
	@$$(OBJCOPY) --keep-global-symbol=ag_kernels_$(1) $$@
endef
$(foreach kernel,$(KERNELS),$(eval $(call KERNEL_RULES,$(kernel))))

# The whole library with its inner symbols, for the command and the tests.
$(BUILD)/libargali-internal.a: $(LIB_OBJECTS)
	@rm -f $@
	@$(AR) qcs $@ $^

$(BUILD)/argali: $(CLI_OBJECTS) $(BUILD)/libargali-internal.a
	$(call SAY,link,$@)$(LINK) $^ $(AG_LIBS) -o $@

-include $(shell find $(BUILD)/obj $(KERNELS:%=$(BUILD)/obj-%) -name '*.d' 2>/dev/null)
