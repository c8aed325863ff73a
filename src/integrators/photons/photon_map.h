/* The light vertices of one sample index, sorted into the buckets of a hash grid.
 *
 * Photon paths are traced in groups on a fixed grid. A bucket holds its photons by group, and then in the
 * order in which they were stored, so a search adds them up alike on any number of threads. */
#ifndef AG_INTEGRATORS_PHOTONS_PHOTON_MAP_H
#define AG_INTEGRATORS_PHOTONS_PHOTON_MAP_H

#include "integrators/recorded_paths.h"
#include "integrators/shared_state.h"

enum {
    AG_PHOTON_GROUP_SIZE = 512, /* Paths. */
    AG_LEAST_PHOTON_PATHS = 256,
    AG_MAX_PHOTON_PATHS = 1 << 21,
    AG_MAX_PARTITIONS = 64, /* Runs of buckets that threads sort apart. */
    AG_PHOTON_SLACK = 16    /* A search reads whole vectors past the last photon. */
};

typedef struct ag_photon { /* Four rows. */
    ag_rgb power;
    float connect; /* This and `behind` are those of its ag_mis_vertex, for an area of 1. */
    ag_vec3 given;
    float behind;
    ag_vec3 normal;
    uint32_t tag; /* The scattering events before it in the low half; in the high one, the sheet that it lies
                     on. */
    ag_vec3 position;
    uint32_t parent; /* The node of the vertex before, in its group's paths. */
} ag_photon;

typedef struct ag_photon_key {
    uint32_t bucket, photon;
} ag_photon_key;

typedef struct ag_photon_group {
    ag_photon *photons;
    ag_photon_key *keys; /* One for each photon; by partition, once the group is closed. */
    size_t count, photon_capacity, key_capacity;
    uint32_t partition_starts[AG_MAX_PARTITIONS + 1];
    ag_recorded_paths paths; /* Empty unless the task records them. */
    ag_ray_counts rays;
} ag_photon_group;

typedef struct ag_photon_handle {
    uint32_t group, photon;
} ag_photon_handle;

typedef struct ag_photon_map {
    ag_photon_group *groups;
    uint32_t group_count;
    uint32_t bucket_bits, partition_bits;
    uint32_t *starts; /* Bucket b is the entries from starts[b] up to starts[b + 1] of the arrays below. */
    float *coordinates[3];
    ag_photon_handle *handles;
    size_t capacity;
    ag_ray_counts rays; /* Of all groups. */
} ag_photon_map;

/* All that return bool fail when memory runs out. */
bool ag_photon_map_start(ag_photon_map *map, uint32_t paths);
void ag_photon_map_free(ag_photon_map *map); /* Accepts {0}, and a map that failed. */

/* To fill a group, set its count to 0, add its photons, and close it. Threads may fill different groups at
 * once. */
bool ag_photon_group_add(ag_photon_group *group, const ag_photon *photon, uint32_t bucket);
bool ag_photon_group_close(const ag_photon_map *map, ag_photon_group *group);

/* Once every group is closed. Also false if it was interrupted. */
bool ag_photon_map_sort(ag_photon_map *map, const ag_parallel *parallel);

static inline const ag_photon *ag_photon_at(const ag_photon_map *map, ag_photon_handle handle) {
    return &map->groups[handle.group].photons[handle.photon];
}

#endif
