# `argali render --mpi`. Only the command links MPI, and only if one is installed; MPI=no leaves it out.

# The wrappers of Open MPI, and of MPICH and its descendants, all print their command line for -show.
MPICC ?= mpicc
MPI_COMMAND := $(if $(filter no,$(MPI)),,$(subst ",,$(shell $(MPICC) -show 2>/dev/null)))
MPI ?= $(if $(MPI_COMMAND),yes,no)

ifeq ($(MPI),yes)
COMMA := ,
AG_CPPFLAGS += -DAG_WITH_MPI $(patsubst -I%,-isystem %,$(filter -I%,$(MPI_COMMAND)))
MPI_LIBS := $(filter -L% -l% -Wl$(COMMA)%,$(subst -Xlinker ,-Wl$(COMMA),$(MPI_COMMAND)))
$(BUILD)/argali $(BUILD)/tests/argali-fault-injection mutant: private AG_LIBS += $(MPI_LIBS)
endif

# The one file that uses MPI is compiled again when the choice changes.
$(BUILD)/obj/src/cli/ranks.o: $(BUILD)/mpi-settings
ifneq ($(strip $(MPI) $(MPI_COMMAND)),$(file <$(BUILD)/mpi-settings))
$(BUILD)/mpi-settings: FORCE
endif
$(BUILD)/mpi-settings:
	@mkdir -p $(@D) && printf '%s\n' '$(subst ','\'',$(strip $(MPI) $(MPI_COMMAND)))' >$@
