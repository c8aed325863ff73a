/* What mpirun, mpiexec and srun tell their processes through the environment. It needs no MPI. */
#ifndef AG_CLI_LAUNCHER_H
#define AG_CLI_LAUNCHER_H

typedef struct cli_launch {
    long processes;               /* At least so many were started together; 1 without a launcher. */
    const char *variable, *value; /* What says so, if there are several. */
} cli_launch;

cli_launch cli_launch_of_this_process(void);

#endif
