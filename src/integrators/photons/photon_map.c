/* A stable counting sort in two passes: each group sorts its own keys by partition, and then each partition
 * gathers its keys from all groups and sorts them by bucket. The photons themselves stay where they are. */
#include "integrators/photons/photon_map.h"

#include <stdlib.h>
#include <string.h>

enum { LEAST_BUCKET_BITS = 11 };

bool ag_photon_map_start(ag_photon_map *map, uint32_t paths) {
    *map = (ag_photon_map){.bucket_bits = LEAST_BUCKET_BITS};
    const uint32_t group_count = (paths + AG_PHOTON_GROUP_SIZE - 1) / AG_PHOTON_GROUP_SIZE;
    while (UINT32_C(1) << map->bucket_bits < 2 * paths)
        map->bucket_bits++;
    while (UINT32_C(8) << map->partition_bits <= ag_min_u32(group_count, 4 * AG_MAX_PARTITIONS))
        map->partition_bits++;
    map->groups = calloc(group_count, sizeof *map->groups);
    map->group_count = map->groups ? group_count : 0;
    map->starts = calloc(((size_t)1 << map->bucket_bits) + 1, sizeof *map->starts);
    return map->groups && map->starts;
}

static void free_entries(ag_photon_map *map) {
    for (int axis = 0; axis < 3; axis++)
        free(map->coordinates[axis]);
    free(map->handles);
}

void ag_photon_map_free(ag_photon_map *map) {
    for (ag_photon_group *group = map->groups; group != NULL && group < map->groups + map->group_count;
         group++) {
        free(group->photons);
        free(group->keys);
        ag_recorded_paths_free(&group->paths);
    }
    free(map->groups);
    free(map->starts);
    free_entries(map);
}

bool ag_photon_group_add(ag_photon_group *group, const ag_photon *photon, uint32_t bucket) {
    const size_t needed = group->count + 1;
    if ((needed > group->photon_capacity || needed > group->key_capacity) &&
        !(ag_reserve(&group->photons, &group->photon_capacity, needed, sizeof *group->photons) &&
          ag_reserve(&group->keys, &group->key_capacity, needed, sizeof *group->keys)))
        return false;
    group->keys[group->count] = (ag_photon_key){bucket, (uint32_t)group->count};
    group->photons[group->count++] = *photon;
    return true;
}

bool ag_photon_group_close(const ag_photon_map *map, ag_photon_group *group) {
    const uint32_t shift = map->bucket_bits - map->partition_bits;
    uint32_t *starts = group->partition_starts, next[AG_MAX_PARTITIONS];
    memset(starts, 0, sizeof group->partition_starts);
    if (group->count == 0)
        return true;
    ag_photon_key *sorted = malloc(group->key_capacity * sizeof *sorted);
    if (!sorted)
        return false;
    for (size_t i = 0; i < group->count; i++)
        starts[(group->keys[i].bucket >> shift) + 1]++;
    for (uint32_t partition = 0; partition < AG_MAX_PARTITIONS; partition++) {
        next[partition] = starts[partition];
        starts[partition + 1] += starts[partition];
    }
    for (size_t i = 0; i < group->count; i++)
        sorted[next[group->keys[i].bucket >> shift]++] = group->keys[i];
    free(group->keys);
    group->keys = sorted;
    return true;
}

static bool reserve_entries(ag_photon_map *map, size_t count) {
    if (count + AG_PHOTON_SLACK <= map->capacity)
        return true;
    free_entries(map);
    map->capacity = count + count / 8 + AG_PHOTON_SLACK;
    for (int axis = 0; axis < 3; axis++)
        map->coordinates[axis] = calloc(map->capacity, sizeof(float));
    map->handles = calloc(map->capacity, sizeof *map->handles);
    return map->coordinates[0] && map->coordinates[1] && map->coordinates[2] && map->handles;
}

/* Each bucket is filled from its end, with the last photon first, which leaves its start in `starts`. */
static void sort_partition(void *context, size_t partition, uint32_t thread) {
    (void)thread;
    const ag_photon_map *map = context;
    const size_t buckets = (size_t)1 << (map->bucket_bits - map->partition_bits);
    uint32_t *own = map->starts + partition * buckets, end = 0;
    memset(own, 0, buckets * sizeof *own);
    for (const ag_photon_group *group = map->groups; group < map->groups + map->group_count; group++) {
        end += group->partition_starts[partition];
        for (uint32_t i = group->partition_starts[partition]; i < group->partition_starts[partition + 1]; i++)
            map->starts[group->keys[i].bucket]++;
    }
    for (size_t bucket = 0; bucket < buckets; bucket++)
        own[bucket] = end += own[bucket];
    for (uint32_t index = map->group_count; index-- > 0;) {
        const ag_photon_group *group = &map->groups[index];
        for (uint32_t i = group->partition_starts[partition + 1]; i-- > group->partition_starts[partition];) {
            const ag_photon_key key = group->keys[i];
            const ag_vec3 position = group->photons[key.photon].position;
            const uint32_t entry = --map->starts[key.bucket];
            map->coordinates[0][entry] = position.x;
            map->coordinates[1][entry] = position.y;
            map->coordinates[2][entry] = position.z;
            map->handles[entry] = (ag_photon_handle){index, key.photon};
        }
    }
}

bool ag_photon_map_sort(ag_photon_map *map, const ag_parallel *parallel) {
    size_t count = 0;
    map->rays = (ag_ray_counts){0};
    for (const ag_photon_group *group = map->groups; group < map->groups + map->group_count; group++) {
        count += group->count;
        ag_ray_counts_add(&map->rays, &group->rays);
    }
    if (count > INT32_MAX || !reserve_entries(map, count))
        return false;
    map->starts[(size_t)1 << map->bucket_bits] = (uint32_t)count;
    return ag_parallel_run(parallel, (size_t)1 << map->partition_bits, sort_partition, map);
}
