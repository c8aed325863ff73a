#include "geometry/embree/device.h"

#include "base/threads.h"

#include <limits.h>
#include <pthread.h>
#include <stdio.h>
#include <unistd.h>

/* The slots of a TBB arena, one for each CPU of the process, that are to stay empty. */
static uint32_t spare_slots(uint32_t threads) {
    const uint32_t slots = ag_affinity_cpu_count(getpid()), wanted = threads ? threads : 1;
    return slots > wanted ? slots - wanted : 0;
}

/* Embree's setting `threads` would cap TBB in the whole process while the device lives. `user_threads` only
 * keeps TBB's workers out of so many slots of the device's own arena. The caller takes one of those. */
RTCDevice ag_embree_new_device(uint32_t threads) {
    char settings[64];
    (void)snprintf(settings, sizeof settings, "user_threads=%u,frequency_level=simd512",
                   spare_slots(threads) + 1);
    return rtcNewDevice(settings);
}

/* In Embree 3, only a joined commit runs in the device's arena. */
void ag_embree_commit(RTCScene scene, uint32_t threads) {
    if (spare_slots(threads) > 0)
        rtcJoinCommitScene(scene);
    else
        rtcCommitScene(scene);
}

/* glibc hands out the lowest free key. */
bool ag_embree_devices_are_scarce(void) {
    pthread_key_t key;
    if (pthread_key_create(&key, NULL) != 0)
        return true;
    pthread_key_delete(key);
    return key >= PTHREAD_KEYS_MAX / 2;
}
