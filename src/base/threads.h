/* Spreading work over threads. */
#ifndef AG_BASE_THREADS_H
#define AG_BASE_THREADS_H

#include <stddef.h>
#include <stdint.h>
#include <sys/types.h>

/* The CPUs in the affinity mask of a thread; 0 names the caller. At least 1. */
uint32_t ag_affinity_cpu_count(pid_t thread);
/* The CPUs that this process may use, by its affinity and its cgroup's quota. At least 1. */
uint32_t ag_usable_cpu_count(void);
/* The smallest CPU quota, rounded up, of the cgroups listed in the file `membership` and of their ancestors
 * in the tree at `root`. UINT32_MAX if there is none. */
uint32_t ag_cgroup_cpu_quota(const char *membership, const char *root);

/* `thread` is below the number of threads, and no two calls that run at once share it. */
typedef void ag_parallel_body(void *context, size_t index, uint32_t thread);

/* Calls `body` for each index below `count`, handing them out in order, and returns when all are done. The
 * caller is thread 0, and 0 threads means 1. If a thread cannot start, the others do its share. */
void ag_parallel_for(uint32_t threads, size_t count, ag_parallel_body *body, void *context);

#endif
