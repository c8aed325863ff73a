# `argali render --mpi`. Only the command links MPI, and only if Open MPI is installed; MPI=no leaves it out.

MPI ?= $(if $(shell mpicc --showme:version 2>/dev/null),yes,no)

ifeq ($(MPI),yes)
AG_CPPFLAGS += -DAG_WITH_MPI $(addprefix -isystem ,$(shell mpicc --showme:incdirs))
$(BUILD)/argali $(BUILD)/tests/argali-fault-injection mutant: private AG_LIBS += $(shell mpicc --showme:link)
endif

# The one file that uses MPI is compiled again when the choice changes.
$(BUILD)/obj/src/cli/ranks.o: $(BUILD)/mpi-$(MPI)
ifeq ($(wildcard $(BUILD)/mpi-$(MPI)),)
$(BUILD)/mpi-$(MPI): FORCE
endif
$(BUILD)/mpi-$(MPI):
	@mkdir -p $(@D) && rm -f $(BUILD)/mpi-* && touch $@
