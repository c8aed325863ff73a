/* A BVH needs a device, of which a process can have only so many. So where they are scarce, a geometry has a
 * BVH only while someone holds it. Sharing one device among all scenes would take global state. */
#include "geometry/embree/bvh.h"
#include "geometry/embree/device.h"

bool ag_geometry_hold(ag_geometry *geometry, uint32_t threads, ag_error *err) {
    pthread_mutex_lock(&geometry->lock);
    const bool held = geometry->device || ag_bvh_build(geometry, threads, err);
    if (held)
        geometry->holders++;
    else
        ag_bvh_free(geometry);
    pthread_mutex_unlock(&geometry->lock);
    return held;
}

void ag_geometry_release(ag_geometry *geometry) {
    pthread_mutex_lock(&geometry->lock);
    if (--geometry->holders == 0 && ag_embree_devices_are_scarce())
        ag_bvh_free(geometry);
    pthread_mutex_unlock(&geometry->lock);
}
