/* The processes that mpirun started. Without cli_ranks_start there is one. */
#ifndef AG_CLI_RANKS_H
#define AG_CLI_RANKS_H

#include "cli/cli.h"

/* Fails if the command was built without MPI, if that allows no threads, or if it does not see all the
 * processes that were started. Follow it with cli_ranks_stop, also after a failure. */
bool cli_ranks_start(ag_cluster *cluster, ag_error *err);
void cli_ranks_stop(void);

/* All processes call it together, and get the lowest rank that passed a status other than 0, with that status
 * in *status. -1 if there is none. */
int cli_ranks_first_failure(int *status);

#endif
