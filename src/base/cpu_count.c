/* How many CPUs the process may use. */
#include "base/threads.h"

#include "base/limits.h"

#include <limits.h>
#include <sched.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

static uint32_t smaller(uint32_t a, uint32_t b) {
    return a < b ? a : b;
}

/* The file's first (0) or second (1) number; 0 if there is none, as for "max". */
static long long read_number(const char *folder, const char *name, int position) {
    char path[PATH_MAX], line[64];
    FILE *file = snprintf(path, sizeof path, "%s/%s", folder, name) < PATH_MAX ? fopen(path, "re") : NULL;
    if (!file)
        return 0;
    char *rest = fgets(line, sizeof line, file);
    fclose(file);
    long long value = 0;
    for (int i = 0; rest && i <= position; i++)
        value = strtoll(rest, &rest, 10);
    return value;
}

static uint32_t cpus_of(long long quota, long long period) {
    if (quota <= 0 || period <= 0 || quota / period >= UINT32_MAX)
        return UINT32_MAX;
    return (uint32_t)((quota - 1) / period + 1);
}

/* Tries the files of cgroup version 2, then of version 1. */
static uint32_t quota_in(const char *folder) {
    return smaller(
        cpus_of(read_number(folder, "cpu.max", 0), read_number(folder, "cpu.max", 1)),
        cpus_of(read_number(folder, "cpu.cfs_quota_us", 0), read_number(folder, "cpu.cfs_period_us", 0)));
}

/* A line reads "id:controllers:/path". Version 1 mounts a tree under its controllers' names; 2 has none. */
static uint32_t quota_of_membership(char *line, const char *root) {
    line[strcspn(line, "\n")] = '\0';
    strsep(&line, ":");
    const char *controllers = strsep(&line, ":");
    char folder[PATH_MAX];
    if (!line || snprintf(folder, sizeof folder, "%s/%s%s", root, controllers, line) >= PATH_MAX)
        return UINT32_MAX;
    uint32_t quota = quota_in(folder);
    for (char *slash; (slash = strrchr(folder + strlen(root) + 1, '/'));) {
        *slash = '\0';
        quota = smaller(quota, quota_in(folder));
    }
    return quota;
}

uint32_t ag_cgroup_cpu_quota(const char *membership, const char *root) {
    FILE *file = fopen(membership, "re");
    if (!file)
        return UINT32_MAX;
    uint32_t quota = UINT32_MAX;
    for (char line[PATH_MAX]; fgets(line, sizeof line, file);)
        quota = smaller(quota, quota_of_membership(line, root));
    fclose(file);
    return quota;
}

uint32_t ag_affinity_cpu_count(pid_t thread) {
    cpu_set_t allowed[AG_MAX_THREADS / CPU_SETSIZE];
    const long count = sched_getaffinity(thread, sizeof allowed, allowed) == 0
                           ? CPU_COUNT_S(sizeof allowed, allowed)
                           : sysconf(_SC_NPROCESSORS_ONLN);
    return count < 1 ? 1 : smaller((uint32_t)count, AG_MAX_THREADS);
}

uint32_t ag_usable_cpu_count(void) {
    return smaller(ag_affinity_cpu_count(0), ag_cgroup_cpu_quota("/proc/self/cgroup", "/sys/fs/cgroup"));
}
