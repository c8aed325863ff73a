#include "cli/launcher.h"

#include "cli/cli.h"

#include <limits.h>
#include <stdlib.h>

typedef enum clue_kind { ALL_PROCESSES, SOME_PROCESSES, OWN_RANK } clue_kind;

/* The first that counts all processes decides, since mpirun itself starts its daemons with srun, one for each
 * node. SLURM_NTASKS is no clue: a job script, which is one process, has it too. */
static const struct {
    const char *variable;
    clue_kind kind;
} CLUES[] = {{"OMPI_COMM_WORLD_SIZE", ALL_PROCESSES}, /* Open MPI */
             {"PMI_SIZE", ALL_PROCESSES},             /* Hydra, the launcher of MPICH; srun --mpi=pmi2 */
             {"MV2_COMM_WORLD_SIZE", ALL_PROCESSES},  /* MVAPICH's mpirun_rsh */
             {"SLURM_STEP_NUM_TASKS", ALL_PROCESSES}, /* srun */
             {"MPI_LOCALNRANKS", SOME_PROCESSES},     /* Hydra with -pmi-port */
             {"PMI_ID", OWN_RANK},                    /* The same. */
             {"PMIX_RANK", OWN_RANK},                 /* PMIx keeps the count out of the environment. */
             {"PMI_RANK", OWN_RANK},
             {"SLURM_PROCID", OWN_RANK}};

cli_launch cli_launch_of_this_process(void) {
    cli_launch launch = {.processes = 1};
    for (size_t i = 0; i < CLI_COUNT_OF(CLUES); i++) {
        const char *value = getenv(CLUES[i].variable);
        char *end = NULL;
        const long number = value ? strtol(value, &end, 10) : -1;
        if (number < 0 || number >= INT_MAX || end == value || *end != '\0')
            continue;
        const long processes = number + (CLUES[i].kind == OWN_RANK);
        if (processes > launch.processes)
            launch = (cli_launch){processes, CLUES[i].variable, value};
        if (CLUES[i].kind == ALL_PROCESSES)
            break;
    }
    return launch;
}
