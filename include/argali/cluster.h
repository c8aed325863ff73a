/* Sharing one render among processes. The library needs only a way to pass messages; the command uses MPI.
 *
 * Every process makes the same scene and render, and calls ag_render_run. Rank 0 hands out work as the others
 * ask for it. It alone resumes, gets true progress and ends up with the picture, which it may read in its
 * callback but from no other thread. Any process's callback can cancel, and all get the same outcome. */
#ifndef ARGALI_CLUSTER_H
#define ARGALI_CLUSTER_H

#include <argali/error.h>

#ifdef __cplusplus
extern "C" {
#endif

/* The functions are called on the thread that called ag_render_run. They cannot fail: if the connection does,
 * end the processes. Messages from one process to another must keep their order. A film travels in pieces,
 * so they are seldom larger than a few megabytes. */
typedef struct ag_cluster {
    size_t size;
    uint32_t rank, count; /* This process, from 0, and how many there are. */
    void *user;
    /* May wait until the message is received. */
    void (*send)(void *user, uint32_t to, const void *message, size_t size);
    /* Gives a message that has arrived, in memory from malloc, or NULL without waiting. */
    void *(*receive)(void *user, uint32_t *from, size_t *size);
} ag_cluster;

#ifdef __cplusplus
}
#endif

#endif
