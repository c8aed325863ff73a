#include "cli/ranks.h"

#ifndef AG_WITH_MPI

bool cli_ranks_start(ag_cluster *cluster, ag_error *err) {
    (void)cluster;
    return cli_fail(
        err, "",
        "this argali was built without MPI; install libopenmpi-dev or libmpich-dev, and run make again");
}

void cli_ranks_stop(void) {}

int cli_ranks_first_failure(int *status) {
    return *status ? 0 : -1;
}

#else

#include "cli/launcher.h"

#include <limits.h>
#include <mpi.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <time.h>

/* MPI counts in ints, so a large message goes as its size and then its pieces. Errors end the job. */
enum { TAG_WHOLE, TAG_SIZE, TAG_PIECE, SMALL_BYTES = 1 << 16 };

static int own_rank = -1;

static int piece_size(size_t left) {
    return left < INT_MAX ? (int)left : INT_MAX;
}

static void send_message(void *user, uint32_t to, const void *message, size_t size) {
    (void)user;
    if (size <= SMALL_BYTES) {
        MPI_Send(message, (int)size, MPI_BYTE, (int)to, TAG_WHOLE, MPI_COMM_WORLD);
        return;
    }
    MPI_Send(&(uint64_t){size}, 1, MPI_UINT64_T, (int)to, TAG_SIZE, MPI_COMM_WORLD);
    for (size_t sent = 0; sent < size; sent += INT_MAX)
        MPI_Send((const char *)message + sent, piece_size(size - sent), MPI_BYTE, (int)to, TAG_PIECE,
                 MPI_COMM_WORLD);
}

/* The first probe may only move an arrived message to where the second finds it. */
static bool probe(MPI_Status *status) {
    int arrived = 0;
    for (int attempt = 0; attempt < 2 && !arrived; attempt++)
        MPI_Iprobe(MPI_ANY_SOURCE, MPI_ANY_TAG, MPI_COMM_WORLD, &arrived, status);
    return arrived;
}

static void *receive_message(void *user, uint32_t *from, size_t *size) {
    (void)user;
    MPI_Status status;
    if (!probe(&status))
        return NULL;
    const int source = status.MPI_SOURCE, tag = status.MPI_TAG == TAG_WHOLE ? TAG_WHOLE : TAG_PIECE;
    int count = 0;
    MPI_Get_count(&status, MPI_BYTE, &count);
    uint64_t total = (uint64_t)count;
    if (tag == TAG_PIECE)
        MPI_Recv(&total, 1, MPI_UINT64_T, source, TAG_SIZE, MPI_COMM_WORLD, MPI_STATUS_IGNORE);
    char *message = malloc(total);
    if (!message)
        MPI_Abort(MPI_COMM_WORLD, cli_say(CLI_FAILURE, "rank %d is out of memory", own_rank));
    for (size_t got = 0; message && got < total; got += INT_MAX)
        MPI_Recv(message + got, piece_size(total - got), MPI_BYTE, source, tag, MPI_COMM_WORLD,
                 MPI_STATUS_IGNORE);
    *from = (uint32_t)source;
    *size = total;
    return message;
}

/* Under a launcher that it cannot talk to, an MPI makes each process a world of its own. */
static bool check_world(int count, ag_error *err) {
    const cli_launch launch = cli_launch_of_this_process();
    if (launch.processes <= count)
        return true;
    char library[MPI_MAX_LIBRARY_VERSION_STRING] = "", message[sizeof err->message];
    MPI_Get_library_version(library, &(int){0});
    library[strcspn(library, ",\n")] = '\0';
    for (char *tab = library; (tab = strchr(tab, '\t'));)
        *tab = ' ';
    snprintf(message, sizeof message,
             "the processes that were started do not see each other: %s is %.20s, but MPI has %d; use a "
             "launcher that fits this build's MPI (%.60s)",
             launch.variable, launch.value, count, library);
    return cli_fail(err, "", message);
}

bool cli_ranks_start(ag_cluster *cluster, ag_error *err) {
    int support = 0, count = 0;
    if (MPI_Init_thread(NULL, NULL, MPI_THREAD_FUNNELED, &support) != MPI_SUCCESS)
        return cli_fail(err, "", "MPI does not start");
    MPI_Comm_rank(MPI_COMM_WORLD, &own_rank);
    MPI_Comm_size(MPI_COMM_WORLD, &count);
    *cluster = (ag_cluster){.size = sizeof *cluster,
                            .rank = (uint32_t)own_rank,
                            .count = (uint32_t)count,
                            .send = send_message,
                            .receive = receive_message};
    if (support < MPI_THREAD_FUNNELED)
        return cli_fail(err, "", "this MPI allows no threads; rendering needs MPI_THREAD_FUNNELED");
    return check_world(count, err);
}

void cli_ranks_stop(void) {
    if (own_rank >= 0)
        MPI_Finalize();
    own_rank = -1;
}

int cli_ranks_first_failure(int *status) {
    if (own_rank < 0)
        return *status ? 0 : -1;
    /* MINLOC keeps the second number of the pair whose first is least. */
    const int ours[2] = {*status ? own_rank : INT_MAX, *status};
    int first[2];
    MPI_Request request;
    MPI_Iallreduce(ours, first, 1, MPI_2INT, MPI_MINLOC, MPI_COMM_WORLD, &request);
    /* A blocking call would spin on the CPUs that slower ranks need. */
    for (int done = 0; MPI_Test(&request, &done, MPI_STATUS_IGNORE) == MPI_SUCCESS && !done;)
        nanosleep(&(struct timespec){.tv_nsec = 1000000}, NULL);
    *status = first[1];
    return first[0] == INT_MAX ? -1 : first[0];
}

#endif
